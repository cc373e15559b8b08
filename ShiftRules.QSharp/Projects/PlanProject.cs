using ShiftRules.Circuits;
using ShiftRules.Plans;
using ShiftRules.Storage;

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

    /// <summary>The name of a circuit's file without its ending, which is also its namespace.</summary>
    public static string NameOf(int position, int circuits, string planId) =>
        $"Circuit{CircuitFormat.NumberOf(position, circuits)}_{planId}";

    /// <summary>Every file of the project, the circuits' first, by its path from the project's folder.</summary>
    public static IEnumerable<(string Path, string Text)> Files(
        IReadOnlyList<ShotRequest> circuits,
        string planId,
        CancellationToken cancellationToken
    )
    {
        var project = new PlanProject();
        var countingLines = new List<string>();
        foreach (var (position, circuit) in circuits.Index())
        {
            var name = NameOf(position, circuits.Count, planId);
            var path = $"src/{name}.qs";
            countingLines.Add(Invariant($"tables += [Counts(\"{path}\", {name}.Run, {circuit.Shots})];"));
            yield return (path, project.CircuitText(circuit, cancellationToken));
        }

        yield return ("src/Experiments.qs", project._experiments.ToString());
        yield return ("src/Gates.qs", project._gates.ToString());
        yield return ("src/Main.qs", MainText(countingLines));
        yield return ("src/Shots.qs", QdkFiles.Text("Shots.qs"));
        yield return ("qsharp.json", $$"""{ "dependencies": { "{{Library}}": { "path": "{{Library}}" } } }""" + "\n");
        yield return ($"{Library}/qsharp.json", "{}\n");
        foreach (var source in KernelSource.Library)
        {
            yield return ($"{Library}/src/{source.Name}", source.Text);
        }
    }

    private static string MainText(List<string> countingLines)
    {
        var main = new QSharpWriter(
            "// Save what Main prints, and combine it with the plan. Its bit strings run left to right.",
            "import Shots.Counts, Shots.PrintObject;"
        );
        main.AddOperation(
            "Simulates each circuit with its shots, and prints the counts as JSON.",
            "Main() : Unit",
            ["mutable tables = [];", .. countingLines, "PrintObject(tables);"]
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
        return new ExperimentOperations(lowered, applyGates, _experiments).Write();
    }

    /// <summary>Writes the operation that applies a range of a circuit's gates, and returns its name.</summary>
    private string WriteGates(SynthesizedCircuit circuit)
    {
        var body = circuit
            .Gates.Index()
            .Where(gate => !gate.Item.IsEmpty)
            .SelectMany(gate =>
                QSharpWriter.Block(
                    Invariant($"if first <= {gate.Index + 1} and {gate.Index + 1} <= last"),
                    QSharpGates.Lines(gate.Item)
                )
            );
        return _gates.Share(
            "ApplyGates",
            "Applies the gates from `first` to `last`, counting from 1. Those whose angles are zero are left out.",
            "(first : Int, last : Int, qubits : Qubit[]) : Unit is Adj",
            body
        );
    }

    private string MeasuringCall(Measurement measurement)
    {
        if (!measurement.Cliffords.IsEmpty)
        {
            var diagonalizer = WriteDiagonalizer(measurement);
            return $"MeasureAfter({diagonalizer}, {KernelSource.PaulisAndTargets(measurement.Basis)}, qubits)";
        }

        var factors = measurement.Basis.Factors();
        var basis = KernelSource.Array(factors, factor => $"Pauli{factor.Pauli}");
        return $"MeasureInBasis({basis}, {KernelSource.Array(factors, factor => QSharpGates.Qubit(factor.Qubit))})";
    }

    private string WriteDiagonalizer(Measurement measurement) =>
        _experiments.Share(
            "Diagonalize",
            "Makes a group of commuting words agree qubit by qubit, so that one circuit measures them all.",
            "(qubits : Qubit[]) : Unit",
            LoweredExperiment.Cliffords(measurement).Select(QSharpGates.Statement)
        );
}
