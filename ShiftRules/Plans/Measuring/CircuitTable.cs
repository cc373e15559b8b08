namespace ShiftRules.Plans.Measuring;

/// <summary>The circuits of a plan, numbered in a row: first those of the first evaluation, and so on.</summary>
internal sealed class CircuitTable
{
    private readonly ImmutableArray<MeasurementCircuit> _circuits;

    /// <summary>The number of each evaluation's first circuit, and then the count of them all.</summary>
    private readonly int[] _firstCircuits;

    /// <param name="byEvaluation">The circuits of each evaluation.</param>
    public CircuitTable(ImmutableArray<ImmutableArray<MeasurementCircuit>> byEvaluation)
    {
        CheckCount(byEvaluation.Sum(circuits => (long)circuits.Length));
        ByEvaluation = byEvaluation;
        _circuits = [.. byEvaluation.SelectMany(circuits => circuits)];
        Owners = [.. byEvaluation.SelectMany((circuits, e) => Enumerable.Repeat(e, circuits.Length))];
        _firstCircuits = new int[byEvaluation.Length + 1];
        for (var e = 0; e < byEvaluation.Length; e++)
        {
            _firstCircuits[e + 1] = _firstCircuits[e] + byEvaluation[e].Length;
        }
    }

    public ImmutableArray<ImmutableArray<MeasurementCircuit>> ByEvaluation { get; }

    /// <summary>The evaluation that each circuit belongs to.</summary>
    public ImmutableArray<int> Owners { get; }

    public int Count => _circuits.Length;

    public MeasurementCircuit this[int circuit] => _circuits[circuit];

    /// <summary>Works out the gates and the bit masks of each distinct readout, once.</summary>
    public static CircuitTable Of(ImmutableArray<Readout> readouts)
    {
        CheckCount(Readout.CountCircuits(readouts));
        var compiled = readouts.Distinct().ToDictionary(readout => readout, ReadoutCompiler.Compile);
        return new([.. readouts.Select(readout => compiled[readout])]);
    }

    /// <summary>The numbers of an evaluation's circuits: from First up to but not including End.</summary>
    public (int First, int End) RangeOf(int evaluation) => (_firstCircuits[evaluation], _firstCircuits[evaluation + 1]);

    private static void CheckCount(long circuits) =>
        Limits.Check(circuits, Limits.Circuits, "circuits in one sampled plan");
}
