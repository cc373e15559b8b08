using System.Globalization;
using System.Text;
using ShiftRules.Circuits;
using ShiftRules.Paulis;
using ShiftRules.Plans;

namespace ShiftRules.QSharp;

/// <summary>Q# statements that call the kernels on lowered experiments. They hold only numbers and our own names.</summary>
internal sealed class KernelSource
{
    private static readonly Dictionary<string, int> Codes = NativeGate
        .Kinds.Index()
        .ToDictionary(kind => kind.Item.Name, kind => kind.Index);
    private readonly StringBuilder _statements = new(
        $"let kinds = {Array(NativeGate.Kinds, kind => Kind(kind.Name, kind.Arity))};\n"
    );
    private readonly Dictionary<object, string> _names = new(ReferenceEqualityComparer.Instance);

    /// <summary>QuantumKernels and Batch.qs, as one package.</summary>
    public static QdkProgram Kernels { get; } =
        new(
            new Package([
                .. QdkFiles
                    .Names.Where(name => name.StartsWith("kernels/", StringComparison.Ordinal))
                    .Select(name => new SourceFile(name["kernels/".Length..], QdkFiles.Text(name))),
            ])
        );

    /// <summary>The number of characters so far.</summary>
    public int Length => _statements.Length;

    /// <summary>A <c>Double</c> literal that reads back exactly.</summary>
    public static string Number(double value) =>
        Invariant($"{value:R}") is var text && text.AsSpan().ContainsAny('.', 'E') ? text : text + ".0";

    public static string Array<T>(IEnumerable<T> items, Func<T, string> write) =>
        $"[{string.Join(", ", items.Select(write))}]";

    public void Add(string statement) => _statements.Append(statement).Append('\n');

    /// <summary>The two arguments that say what the kernels prepare: the circuit, which is written out once, and the experiment.</summary>
    public string Arguments(LoweredExperiment lowered)
    {
        var protocol = lowered.Experiment.Protocol switch
        {
            Protocol.Expectation => "expectation",
            Protocol.Overlap => "overlap",
            Protocol.HadamardTest => "hadamard",
            _ => "projective",
        };
        string Changes() =>
            Array(lowered.Changes, change =>
                Invariant($"Change({change.Start}, {change.Stop}, {Steps(change.Steps)})")
            );
        var experiment = Name(lowered, () =>
            Invariant(
                $"Experiment(\"{protocol}\", {lowered.Length}, {Changes()}, {lowered.ProbeAt}, {Word(lowered.Probe)})"
            )
        );
        return $"{Name(lowered.Circuit, () => Steps(lowered.Circuit.Steps))}, {experiment}";
    }

    /// <summary>A <c>Readout</c>, with its basis or with the Clifford gates alone.</summary>
    public string Readout(Measurement measurement, bool withBasis = true) =>
        $"Readout({Name(measurement, () => Steps([.. LoweredExperiment.Cliffords(measurement)]))}, {Word(withBasis ? measurement.Basis : PauliWord.Identity)})";

    /// <summary>The kernels, with the statements as the body of the entry point <c>Entry.Run</c>.</summary>
    public QdkProgram ToProgram(string returnType = "Unit") =>
        Kernels.With(
            new(
                "Entry.qs",
                $"import Batch.*, Experiments.*;\n@EntryPoint()\noperation Run() : {returnType} {{\n{_statements}}}\n"
            )
        );

    private static string Integer(int value) => value.ToString(CultureInfo.InvariantCulture);

    private static string Kind(string name, int arity) =>
        Invariant($"(\"{name}\", {arity}, {(new NativeGate(name, []).IsRotation ? "true" : "false")})");

    private static string Word(PauliWord word) =>
        $"Word({Array(word.Factors(), factor => $"Pauli{factor.Pauli}")}, {Array(word.Factors(), factor => Integer(factor.Qubit))})";

    private static string Steps(ImmutableArray<NativeGate> steps)
    {
        var codesAndQubits = Array(steps.SelectMany(step => step.Qubits.Prepend(Codes[step.Name])), Integer);
        var angles = Array(steps.Where(step => step.IsRotation), step => Number(step.Angle));
        return $"Steps(kinds, {codesAndQubits}, {angles})";
    }

    private string Name(object value, Func<string> write)
    {
        if (!_names.TryGetValue(value, out var name))
        {
            _names[value] = name = Invariant($"v{_names.Count}");
            Add($"let {name} = {write()};");
        }

        return name;
    }
}
