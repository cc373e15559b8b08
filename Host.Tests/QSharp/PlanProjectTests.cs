using System.Text.Json;
using ShiftRules.Circuits;
using ShiftRules.Derivatives;
using ShiftRules.Paulis;
using ShiftRules.Plans;
using ShiftRules.QSharp;

namespace ShiftRules.Tests.QSharp;

public class PlanProjectTests
{
    private const string Id = "0a";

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
        var entry = $"@EntryPoint() operation Go() : Unit {{ {string.Join('\n', calls)} }}";

        var compiled = CompiledGates.Compile(CompiledGates.With(Load(Requests), "Entry.qs", entry));

        Assert.Equal(Requests.Length, compiled.Count);
        foreach (var (request, gates) in Requests.Zip(compiled))
        {
            CompiledGates.AssertHardwareGets(gates, request);
        }
    }

    [Fact]
    public void ItOpensInTheEditorWithNoLintAndIsFormatted()
    {
        var files = PlanProject
            .Files(Requests, Id, default)
            .ToDictionary(file => "/plan/" + file.Path, file => file.Text);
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
        var files = PlanProject.Files([request], Id, default).ToDictionary(file => file.Path, file => file.Text);

        Assert.Contains(
            "ApplyShifted(Variant1, [0.0], 0, 0.5, qubits);",
            files["src/Circuit1_0a.qs"],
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
        var entry = "@EntryPoint() operation Go() : Result[] { Circuit1_0a.Run() }";
        Assert.Equal(
            QirCompiler.Compile(request),
            QdkEngine.Shared.Compile(CompiledGates.With(Load([request]), "Entry.qs", entry), "base", null, default)
        );
    }

    [Theory]
    [InlineData("grad", "gradient", "auto")]
    [InlineData("metric", "metric", "auto")]
    [InlineData("metric", "metric", "projective")]
    public async Task WhatMainPrintsCombinesToTheResult(string command, string field, string method)
    {
        using var scratch = new Scratch();
        var problem = scratch.Write(
            "problem.json",
            """
            {"qubits": 2, "parameters": {"a": 0.9, "b": 0.5}, "observable": "Z0 + 0.5 X1", "gates": [
              {"gate": "ry", "qubits": [0], "angle": "a"}, {"gate": "cx", "qubits": [0, 1]},
              {"gate": "ry", "qubits": [1], "angle": "a + b"}]}
            """
        );
        var folder = scratch.PathOf("plan");
        var exact = Numbers((await Cli.JsonAsync(command, problem)).Field(field));
        string[] saving = ["--shots", "1500", "--seed", "1", "--save-plan", folder, "--circuit-format", "qsharp"];
        await Cli.JsonAsync([command, problem, "--method", method, .. saving]);

        var printed = "";
        void Keep(JsonElement message) => printed = message.Field("message").GetString()!;
        QdkEngine.Shared.Run(new QSharpProject(folder).Program, "Main.Main()", Keep, [1], default);
        var counts = scratch.Write("counts.json", printed);
        var combined = await Cli.JsonAsync("combine", folder, "--counts", counts, "--bit-order", "left-to-right");

        var largestError = Numbers(combined.Field("standardError")).Max();
        Assert.InRange(largestError, 0.001, 0.1);
        Close.Equal(exact, Numbers(combined.Field(field)), 4 * largestError);
    }

    [Fact]
    public async Task APlanFromAFileIsRefusedUnderNoise()
    {
        using var scratch = new Scratch();
        SavedPlan.Save(
            Expectation.Plan(Samples.Hea(2, 1), options: new() { Shots = 100 }),
            scratch.Folder,
            QSharpFormats.Project
        );
        var plan = (Plan<Estimate>)SavedPlan.Load(scratch.Folder).Plan;
        var error = await Assert.ThrowsAsync<InputException>(() => plan.RunAsync(new QSharpSimulator(new(0.1, 0, 0))));
        Assert.Contains("plan it again", error.Message, StringComparison.Ordinal);
    }

    private static double[] Numbers(JsonElement json) =>
        json.ValueKind == JsonValueKind.Array ? [.. json.EnumerateArray().SelectMany(Numbers)] : [json.GetDouble()];

    private static string CircuitName(int position) => PlanProject.NameOf(position, Requests.Length, Id);

    private static QdkProgram Load(ShotRequest[] requests)
    {
        using var scratch = new Scratch();
        foreach (var (path, text) in PlanProject.Files(requests, Id, default))
        {
            scratch.Write(path, text);
        }

        return new QSharpProject(scratch.Folder).Program;
    }
}
