using System.Globalization;
using System.Text;
using ShiftRules.Circuits;
using ShiftRules.Paulis;
using ShiftRules.Plans;

namespace ShiftRules.QSharp;

/// <summary>
/// Q# statements that hand experiments to the kernels as data. They hold only numbers and our own names.
/// </summary>
/// <param name="noise">The noise that the experiments run under, if any.</param>
internal sealed class KernelSource(PauliNoise? noise = null)
{
    private readonly StringBuilder _statements = new($"let kinds = {EncodedCalls.KindsLiteral};\n");
    private readonly Dictionary<object, string> _names = new(ReferenceEqualityComparer.Instance);

    /// <summary>For each circuit, the position of each gate's first call, and then the number of calls.</summary>
    private readonly Dictionary<SynthesizedCircuit, int[]> _firstCalls = [];

    /// <summary>The sources of QuantumKernels.</summary>
    public static ImmutableArray<SourceFile> Library { get; } = Embedded("library/");

    /// <summary>QuantumKernels and the kernels that run data through it, as one package.</summary>
    public static QdkProgram Kernels { get; } = new(new Package([.. Library, .. Embedded("kernels/")]));

    /// <summary>The number of characters so far.</summary>
    public int Length => _statements.Length;

    /// <summary>A <c>Double</c> literal that reads back exactly.</summary>
    public static string Number(double value)
    {
        var text = Invariant($"{value:R}");
        return text.AsSpan().ContainsAny('.', 'E') ? text : text + ".0";
    }

    public static string Integer(int value) => value.ToString(CultureInfo.InvariantCulture);

    public static string Array<T>(IEnumerable<T> items, Func<T, string> write) =>
        $"[{string.Join(", ", items.Select(write))}]";

    /// <summary>A word's Paulis and its targets, as two arguments.</summary>
    public static string PaulisAndTargets(PauliWord word)
    {
        var factors = word.Factors();
        return $"{Array(factors, factor => $"Pauli{factor.Pauli}")}, {Array(factors, factor => Integer(factor.Qubit))}";
    }

    /// <summary>A word as an array with a Pauli for each qubit.</summary>
    public static string DensePaulis(PauliWord word, int qubits) =>
        Array(Enumerable.Range(0, qubits), qubit => $"Pauli{word[qubit]}");

    public void Add(string statement) => _statements.Append(statement).Append('\n');

    /// <summary>The name of an <c>Experiment</c>. It and its circuit are each written out once.</summary>
    public string Experiment(Experiment experiment, double tolerance, CancellationToken cancellationToken) =>
        Name(experiment, () =>
            Experiment(ExperimentLowering.Lower(experiment, tolerance, noise is not null, cancellationToken))
        );

    /// <summary>A <c>Readout</c>, with its basis or with the Clifford gates alone.</summary>
    public string Readout(Measurement measurement, bool withBasis = true)
    {
        var cliffords = Name(measurement, () =>
            EncodedCalls.Write(LoweredExperiment.Cliffords(measurement).Select(GateCall.Of))
        );
        return $"Readout({cliffords}, {PaulisAndTargets(withBasis ? measurement.Basis : PauliWord.Identity)})";
    }

    /// <summary>The source of the entry point <c>Entry.Run</c>, whose body is the statements.</summary>
    public SourceFile ToEntry(string returnType = "Unit")
    {
        var entryPoint = $"@EntryPoint()\noperation Run() : {returnType} {{\n{_statements}}}\n";
        return new("Entry.qs", "import Batch.*, Calls.*, Experiments.*;\n" + entryPoint);
    }

    private static ImmutableArray<SourceFile> Embedded(string folder) =>
        [
            .. QdkFiles
                .Names.Where(name => name.StartsWith(folder, StringComparison.Ordinal))
                .Select(name => new SourceFile(name[folder.Length..], QdkFiles.Text(name))),
        ];

    private static string ProtocolName(Protocol protocol) =>
        protocol switch
        {
            Protocol.Expectation => "expectation",
            Protocol.Overlap => "overlap",
            Protocol.HadamardTest => "hadamard",
            Protocol.Projective => "projective",
            _ => throw new ArgumentOutOfRangeException(nameof(protocol)),
        };

    private static string Split(LoweredSplit split)
    {
        var parts = new[] { split.Before, split.Inserted, split.After }.Select(calls => EncodedCalls.Write(calls));
        return $"Split({Number(split.Time)}, {string.Join(", ", parts)})";
    }

    private string Experiment(LoweredExperiment lowered)
    {
        var experiment = lowered.Experiment;
        var firstCalls = FirstCalls(lowered.Circuit);
        string Piece(CircuitPiece piece) =>
            Invariant($"Piece({firstCalls[piece.Start]}, {firstCalls[piece.Stop]}, {EncodedCalls.Write(piece.Calls)})");

        string[] fields =
        [
            $"\"{ProtocolName(experiment.Protocol)}\"",
            Name(lowered.Circuit, () => EncodedCalls.Write(lowered.Circuit.Gates.SelectMany(calls => calls))),
            Integer(firstCalls[lowered.Length]),
            Array(experiment.Shifts, shift => Number(shift.Amount)),
            Array(lowered.Head, Piece),
            lowered.Split is null ? "[]" : $"[{Split(lowered.Split)}]",
            Array(lowered.Tail, Piece),
            lowered.Probe.IsIdentity ? "[]" : DensePaulis(lowered.Probe, experiment.Qubits),
            $"Noise({Number(noise?.X ?? 0)}, {Number(noise?.Y ?? 0)}, {Number(noise?.Z ?? 0)})",
        ];
        return $"Experiment({string.Join(", ", fields)})";
    }

    private int[] FirstCalls(SynthesizedCircuit circuit)
    {
        if (!_firstCalls.TryGetValue(circuit, out var firstCalls))
        {
            firstCalls = new int[circuit.Gates.Length + 1];
            foreach (var (gate, calls) in circuit.Gates.Index())
            {
                firstCalls[gate + 1] = firstCalls[gate] + calls.Length;
            }

            _firstCalls[circuit] = firstCalls;
        }

        return firstCalls;
    }

    /// <summary>The variable that holds a value. The first time, a statement binds it.</summary>
    private string Name(object value, Func<string> write)
    {
        if (!_names.TryGetValue(value, out var name))
        {
            var text = write();
            name = Invariant($"v{_names.Count}");
            _names[value] = name;
            Add($"let {name} = {text};");
        }

        return name;
    }
}
