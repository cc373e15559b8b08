using ShiftRules.Circuits;
using ShiftRules.Paulis;
using ShiftRules.Plans;
using ShiftRules.QSharp;

namespace ShiftRules.Tests.QSharp;

public class PlanProjectTests
{
    private static readonly ShotRequest[] Requests =
    [
        .. from protocol in Enum.GetValues<Protocol>()
        from seed in Enumerable.Range(0, 7)
        select RandomExperiments.Request(seed, protocol, 10, hard: seed == 6),
    ];

    [Fact]
    public void EveryKindOfCircuitCompilesToTheGatesThatHardwareGets()
    {
        var calls = Requests.Select((_, position) => $"let _ = {CircuitName(position)}.Run(); Marker.NextCircuit();");
        var entry = new SourceFile("Entry.qs", $"@EntryPoint() operation Go() : Unit {{ {string.Join('\n', calls)} }}");

        var compiled = CompiledGates.Compile(Load(Requests).With(entry));

        Assert.Equal(Requests.Length, compiled.Count);
        foreach (var (request, gates) in Requests.Zip(compiled))
        {
            CompiledGates.AssertHardwareGets(gates, request);
        }
    }

    [Fact]
    public void ItOpensInTheEditorWithNoLintAndIsFormatted()
    {
        var files = PlanProject.Files(Requests, default).ToDictionary(file => "/plan/" + file.Name, file => file.Text);
        string[] opened = ["Main", "Gates", "Experiments", "Shots", CircuitName(1), CircuitName(16), CircuitName(23)];
        var (problems, _) = QSharpEditor.Inspect(files, path => opened.Any(name => path == $"/plan/src/{name}.qs"));
        Assert.True(problems.Length == 0, string.Join('\n', problems));
    }

    [Fact]
    public void UnderTheBaseProfileACircuitIsTheSameTextAsItsQirAndCallsTheLibraryByName()
    {
        Gate[] gates =
        [
            Gate.Named("x", [0]),
            Gate.Named("cry", [0, 2], 0.2),
            Gate.Named("double-excitation", [0, 1, 2, 3], 0.4),
        ];
        var shift = new Shift(new([(2, gates[2].Terms[0].Generator)]), 0.5);
        var experiment = new Experiment(new Circuit(4, [], gates).Bind([]), shift);
        var request = new ShotRequest(experiment, new(PauliWord.Of((1, Pauli.X), (3, Pauli.Y))), 10, 0);
        var files = PlanProject.Files([request], default).ToDictionary(file => file.Name, file => file.Text);

        Assert.Contains(
            "ApplyShifted(Variant1, [0.0], 0, 0.5, qubits);",
            files["src/Circuit1.qs"],
            StringComparison.Ordinal
        );
        Assert.Contains(
            "ApplyDoubleExcitation(0.4 + x[0], [qubits[0], ",
            files["src/Experiments.qs"],
            StringComparison.Ordinal
        );
        Assert.Contains(
            "ApplyControlledRotation(PauliY, 0.2, qubits[0], qubits[2]);",
            files["src/Gates.qs"],
            StringComparison.Ordinal
        );
        var entry = new SourceFile("Entry.qs", "@EntryPoint() operation Go() : Result[] { Circuit1.Run() }");
        Assert.Equal(
            QirCompiler.Compile(request),
            QdkEngine.Shared.Compile(Load([request]).With(entry), "base", null, default)
        );
    }

    private static string CircuitName(int position) =>
        Path.GetFileNameWithoutExtension(PlanProject.PathOf(position, Requests.Length));

    private static QdkProgram Load(ShotRequest[] requests)
    {
        var sources = PlanProject
            .Files(requests, default)
            .Where(file => file.Name.EndsWith(".qs", StringComparison.Ordinal))
            .ToLookup(
                file => file.Name.StartsWith("src/", StringComparison.Ordinal),
                file => file with { Name = Path.GetFileName(file.Name) }
            );
        var root = new Package([.. sources[true]])
        {
            Dependencies = ImmutableDictionary<string, string>.Empty.Add("QuantumKernels", "library"),
        };
        return new(root)
        {
            Packages = ImmutableDictionary<string, Package>.Empty.Add("library", new([.. sources[false]])),
        };
    }
}
