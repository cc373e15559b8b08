using ShiftRules.Circuits;
using ShiftRules.Spectra;

namespace ShiftRules.Plans.Merging;

/// <summary>Collects the pieces that are read from one setting of the circuit.</summary>
/// <param name="table">The plan's changes.</param>
/// <param name="bits">The capacity of a set of terms.</param>
internal sealed class MergedExperiment(ChangeTable table, int bits)
{
    private readonly HashSet<int> _changes = [];
    private readonly List<int> _pieces = [];

    /// <summary>The pieces' numbers.</summary>
    public IReadOnlyList<int> Pieces => _pieces;

    /// <summary>The terms of all the pieces.</summary>
    public BitSet Terms { get; } = new(bits);

    /// <summary>How many gates it splits.</summary>
    public int Splits => _changes.Count(change => table.Changes[change].Split is not null);

    public void Add(int piece, UpToTwo changes, BitSet terms)
    {
        _pieces.Add(piece);
        Terms.Add(terms);
        foreach (var change in (ReadOnlySpan<int>)[changes.First, changes.Second])
        {
            if (change != UpToTwo.None)
            {
                _changes.Add(change);
            }
        }
    }

    /// <summary>
    /// The experiment with all the changes. An experiment holds at most one split, so with more it gets a circuit of
    /// its own, in which the changes are plain gates.
    /// </summary>
    public Experiment ToExperiment()
    {
        var changes = _changes.Order().Select(change => table.Changes[change]).ToList();
        var shifted = new Experiment(table.Circuit, [.. changes.SelectMany(change => change.Shifts)]);
        var splits = changes.Select(change => change.Split).OfType<Split>().ToDictionary(split => split.Gate);
        if (splits.Count <= 1)
        {
            return shifted with { Split = splits.Values.SingleOrDefault() };
        }

        var qubits = table.Circuit.Qubits;
        List<BoundGate> Opened(BoundGate gate, int position) =>
            splits.TryGetValue(position, out var split)
                ? new Experiment(new(qubits, [gate])) { Split = split with { Gate = 0 } }
                    .Lower()
                    .Gates
                : [gate];
        return new(new BoundCircuit(qubits, [.. shifted.Lower().Gates.SelectMany(Opened)]));
    }
}
