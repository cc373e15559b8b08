using ShiftRules.Circuits;
using ShiftRules.Plans;

namespace ShiftRules.QSharp;

/// <summary>
/// A plan's circuits as a Q# project for people: a file and an operation for each circuit, which calls QuantumKernels
/// by name. What circuits share is written once. It needs no V8.
/// </summary>
internal sealed class PlanProject
{
    private const string Library = "QuantumKernels";

    private readonly QSharpWriter _gates = new(
        "// The problem's own gates, with their angles filled in.",
        $"import {Library}.*;"
    );

    private readonly QSharpWriter _experiments = new(
        "// What each experiment changes in the problem's circuit, and the gates that come before a measurement.",
        $"import Gates.*, {Library}.*;"
    );

    private readonly Dictionary<BoundCircuit, string> _gateOperations = [];
    private readonly Dictionary<Experiment, List<string>> _preparations = [];
    private readonly Dictionary<Measurement, string> _diagonalizers = [];

    /// <summary>The path of a circuit's file in the project. Its name is also the circuit's namespace.</summary>
    public static string PathOf(int position, int circuits)
    {
        var digits = KernelSource.Integer(circuits).Length;
        return $"src/Circuit{KernelSource.Integer(position + 1).PadLeft(digits, '0')}.qs";
    }

    /// <summary>Every file of the project, by its path from the project's folder.</summary>
    public static IEnumerable<SourceFile> Files(
        IReadOnlyList<ShotRequest> requests,
        CancellationToken cancellationToken
    )
    {
        var project = new PlanProject();
        foreach (var (position, request) in requests.Index())
        {
            yield return new(PathOf(position, requests.Count), project.CircuitText(request, cancellationToken));
        }

        yield return new("src/Experiments.qs", project._experiments.ToString());
        yield return new("src/Gates.qs", project._gates.ToString());
        yield return new("src/Main.qs", MainText(requests));
        yield return new("src/Shots.qs", QdkFiles.Text("Shots.qs"));
        yield return new(
            "qsharp.json",
            $$"""{ "dependencies": { "{{Library}}": { "path": "{{Library}}" } } }""" + "\n"
        );
        yield return new($"{Library}/qsharp.json", "{}\n");
        foreach (var source in KernelSource.Library)
        {
            yield return new($"{Library}/src/{source.Name}", source.Text);
        }
    }

    private static string MainText(IReadOnlyList<ShotRequest> requests)
    {
        var body = new List<string> { "mutable tables = [];" };
        foreach (var (position, request) in requests.Index())
        {
            var circuit = Path.GetFileNameWithoutExtension(PathOf(position, requests.Count));
            body.Add(Invariant($"tables += [Counts({circuit}.Run, {request.Shots})];"));
        }

        body.Add("PrintList(tables);");
        var main = new QSharpWriter(
            "// Save what Main prints as counts.json, and then run this in the project's folder:",
            "//     shiftrules combine . --counts counts.json --bit-order left-to-right",
            "import Shots.Counts, Shots.PrintList;"
        );
        main.AddOperation(
            "Simulates each circuit with its shots, and prints the counts as JSON.",
            "Main() : Unit",
            body
        );
        return main.ToString();
    }

    private string CircuitText(ShotRequest request, CancellationToken cancellationToken)
    {
        var probed = request.Experiment.Protocol == Protocol.Projective ? " + [probed]" : "";
        List<string> body =
        [
            Invariant($"use qubits = Qubit[{request.Qubits}];"),
            .. _preparations.GetOrAdd(request.Experiment, _ => WriteExperiment(request, cancellationToken)),
            $"let results = {MeasuringCall(request.Measurement)};",
            "Shots.Release(qubits);",
            "results" + probed,
        ];
        var file = new QSharpWriter($"import Experiments.*, Gates.*, {Library}.*;");
        file.AddOperation(
            Invariant(
                $"One shot of {request.Shots}. Element j of the result is character j of a bit string, from the left."
            ),
            "Run() : Result[]",
            body
        );
        return file.ToString();
    }

    private List<string> WriteExperiment(ShotRequest request, CancellationToken cancellationToken)
    {
        var lowered = ExperimentLowering.Lower(
            request.Experiment,
            request.GateTolerance,
            isNoisy: false,
            cancellationToken
        );
        var applyGates = _gateOperations.GetOrAdd(request.Experiment.Circuit, _ => WriteGates(lowered.Circuit));
        return new ExperimentOperations(lowered, _preparations.Count + 1, applyGates, _experiments).Write();
    }

    /// <summary>Writes the operation that applies a range of a circuit's gates, and returns its name.</summary>
    private string WriteGates(SynthesizedCircuit circuit)
    {
        var name = _gateOperations.Count == 0 ? "ApplyGates" : Invariant($"ApplyGates{_gateOperations.Count + 1}");
        var body = circuit
            .Gates.Index()
            .Where(gate => !gate.Item.IsEmpty)
            .SelectMany(gate =>
                QSharpWriter.Block(
                    Invariant($"if first <= {gate.Index + 1} and {gate.Index + 1} <= last"),
                    QSharpGates.Lines(gate.Item)
                )
            );
        _gates.AddOperation(
            "Applies the gates from `first` to `last`, counting from 1. Those whose angles are zero are left out.",
            $"{name}(first : Int, last : Int, qubits : Qubit[]) : Unit is Adj",
            body
        );
        return name;
    }

    private string MeasuringCall(Measurement measurement)
    {
        if (!measurement.Cliffords.IsEmpty)
        {
            var diagonalizer = _diagonalizers.GetOrAdd(measurement, WriteDiagonalizer);
            return $"MeasureAfter({diagonalizer}, {KernelSource.PaulisAndTargets(measurement.Basis)}, qubits)";
        }

        var factors = measurement.Basis.Factors();
        var basis = KernelSource.Array(factors, factor => $"Pauli{factor.Pauli}");
        return $"MeasureInBasis({basis}, {KernelSource.Array(factors, factor => QSharpGates.Qubit(factor.Qubit))})";
    }

    private string WriteDiagonalizer(Measurement measurement)
    {
        var name = Invariant($"Diagonalize{_diagonalizers.Count + 1}");
        _experiments.AddOperation(
            "Makes a group of commuting words agree qubit by qubit, so that one circuit measures them all.",
            $"{name}(qubits : Qubit[]) : Unit",
            LoweredExperiment.Cliffords(measurement).Select(QSharpGates.Statement)
        );
        return name;
    }
}
