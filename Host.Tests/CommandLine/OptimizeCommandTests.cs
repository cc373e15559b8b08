using System.Text.Json;
using ShiftRules.Host;
using ShiftRules.Tests.Optimizers;

namespace ShiftRules.Tests.CommandLine;

public class OptimizeCommandTests
{
    private static readonly string H2 = Paths.InRepository("examples/h2.json");
    private static readonly string[] Petersen =
    [
        "--graph",
        Paths.InRepository("examples/petersen.txt"),
        "--layers",
        "1",
    ];

    /// <summary>
    /// Adam on the hydrogen molecule with 100,000 shots and the seed 1, interrupted as version 1 wrote it.
    /// </summary>
    private static readonly string Frozen = Paths.InRepository("Host.Tests/Optimizers/Checkpoints/1-adam-shots.jsonl");

    [Fact]
    public async Task MaximisesAGraphAndItsOutputIsAStart()
    {
        using var scratch = new Scratch();
        var json = await Cli.JsonAsync(["optimize", .. Petersen, "--plot", scratch.PathOf("history.svg")]);
        Assert.Equal(Runs.PetersenMaximum, json.Number("value"), 1e-9);
        Assert.Equal(json.Number("cost.circuits"), json.Field("history").EnumerateArray().Last().Number("circuits"));
        Assert.Contains(
            "circuits spent",
            await File.ReadAllTextAsync(scratch.PathOf("history.svg")),
            StringComparison.Ordinal
        );
        var best = scratch.Write("best.json", json.GetRawText());
        Assert.Equal(
            json.Number("value"),
            (await Cli.JsonAsync(["value", .. Petersen, "--at", best])).Number("value"),
            1e-12
        );
    }

    [Fact]
    public async Task MinimisesUnlessToldOtherwise()
    {
        Assert.Equal(-1.137270, (await Cli.JsonAsync("optimize", H2)).Number("value"), 1e-6);
        Assert.True((await Cli.JsonAsync("optimize", H2, "--maximize")).Number("value") > 0);
        Assert.Contains(
            "Stopped after 1 sweep, the most allowed",
            (await Cli.RunAsync("optimize", H2, "--steps", "1")).Output,
            StringComparison.Ordinal
        );
    }

    [Theory]
    [InlineData("--optimizer", "adam", "--steps", "4")]
    [InlineData("--optimizer", "rotosolve", "--budget", "20")]
    [InlineData("--optimizer", "rotosolve", "--budget", "27")]
    [InlineData("--optimizer", "natural", "--shots", "50000")]
    public async Task ADryRunGivesTheCostOfTheRun(params string[] options)
    {
        var dry = await Cli.JsonAsync(["optimize", H2, "--dry-run", "--seed", "1", .. options]);
        var real = await Cli.JsonAsync(["optimize", H2, "--seed", "1", .. options]);
        Assert.False(dry.TryGetProperty("value", out _));
        Assert.Equal(dry.Number("cost.shots"), real.Number("cost.shots"));
        Assert.Equal(
            dry.Number("cost.circuits"),
            real.Number("cost.circuits"),
            options.Contains("--shots") ? 0.2 * dry.Number("cost.circuits") : 0
        );
    }

    [Theory]
    [InlineData("only to descent", "--learning-rate", "0.1")]
    [InlineData("only to qad", "--model", "extended")]
    [InlineData("rescale it", "--observable", "1e-200 Z0")]
    [InlineData("too few shots", "--shots", "5")]
    [InlineData("budget of 2 circuits", "--budget", "2")]
    [InlineData(".png or .svg", "--plot", "history.gif")]
    public async Task RefusesWhatCannotWork(string words, params string[] options) =>
        Assert.Contains(words, await Cli.RefusedAsync(["optimize", H2, .. options]), StringComparison.Ordinal);

    [Fact]
    public async Task AnInterruptedRunResumesToTheSameAnswer()
    {
        using var scratch = new Scratch();
        using var interrupt = new CancellationTokenSource();
        var problem = scratch.Write("h2.json", await File.ReadAllTextAsync(H2));
        var path = scratch.PathOf("run.jsonl");
        string[] command =
        [
            "optimize",
            problem,
            "--optimizer",
            "adam",
            "--steps",
            "60",
            "--shots",
            "1e6",
            "--seed",
            "4",
        ];
        var whole = await Cli.JsonAsync(command);
        var running = Task.Run(() =>
            Cli.RunAsync(
                [.. command, "--checkpoint", path],
                new Dictionary<string, string>(),
                cancellationToken: interrupt.Token
            )
        );
        SpinWait.SpinUntil(() => File.Exists(path) || running.IsCompleted);
        await interrupt.CancelAsync();
        var broken = await running;
        var resumable =
            broken.ExitCode == Tool.Interrupted && broken.Error.Contains("shiftrules resume", StringComparison.Ordinal);
        Assert.True(broken.ExitCode == Tool.Done || resumable, broken.ToString());

        File.Delete(problem);
        AssertSame(whole, await Cli.JsonAsync("resume", path));
        AssertSame(whole, await Cli.JsonAsync("resume", path));
        Assert.Contains("no jobs to cancel", await Cli.RefusedAsync("cancel", path), StringComparison.Ordinal);
    }

    [Fact]
    public async Task AnExactRunGoesOnWithMoreSteps()
    {
        using var scratch = new Scratch();
        string[] command = ["optimize", .. Petersen, "--optimizer", "descent"];
        await Cli.JsonAsync([.. command, "--steps", "2", "--checkpoint", scratch.PathOf("run")]);
        AssertSame(
            await Cli.JsonAsync(command),
            await Cli.JsonAsync([.. command, "--checkpoint", scratch.PathOf("run")])
        );
        Assert.Contains(
            "another problem",
            await Cli.RefusedAsync("optimize", H2, "--checkpoint", scratch.PathOf("run")),
            StringComparison.Ordinal
        );
    }

    [Fact]
    public async Task TheFirstCheckpointFormatStillResumes()
    {
        using var scratch = new Scratch();
        var json = await Cli.JsonAsync("resume", scratch.Write("run.jsonl", await File.ReadAllTextAsync(Frozen)));
        Assert.Equal(100_000, json.Number("cost.shots"));
        Assert.Equal(-1.137270, json.Number("value"), 0.01);
    }

    [Theory]
    [InlineData("\"version\":1,\"arguments\"", "\"version\":2,\"arguments\"", "found the version 2")]
    [InlineData("\"version\":1,\"fingerprint\"", "\"version\":7,\"fingerprint\"", "found the version 7")]
    [InlineData("\"history\":[", "\"history\":", "damaged")]
    [InlineData("\"values\":[", "\"values\":[1,", "do not fit")]
    [InlineData("\"move\":0", "\"move\":9", "do not fit")]
    public async Task ADamagedCheckpointIsRefusedAndLeftAlone(string old, string replacement, string words)
    {
        using var scratch = new Scratch();
        var text = (await File.ReadAllTextAsync(Frozen)).Replace(old, replacement, StringComparison.Ordinal);
        var path = scratch.Write("run.jsonl", text);
        Assert.Contains(words, await Cli.RefusedAsync("resume", path), StringComparison.Ordinal);
        Assert.Equal(text, await File.ReadAllTextAsync(path));
    }

    [Theory]
    [InlineData("2*a")]
    [InlineData("sin(a)")]
    public async Task ACheckpointOfAnotherAngleIsRefused(string angle)
    {
        using var scratch = new Scratch();
        string[] Command(string text) =>
            [
                "optimize",
                "--checkpoint",
                scratch.PathOf("run.jsonl"),
                "--at",
                "0",
                "--observable",
                "Z0",
                scratch.Write(
                    "problem.json",
                    $$"""{"qubits": 1, "gates": [{"gate": "rx", "qubits": [0], "angle": "{{text}}"}]}"""
                ),
            ];

        Assert.Equal(-1, (await Cli.JsonAsync(Command("a"))).Number("value"), 1e-9);
        Assert.Contains("checkpoint", await Cli.RefusedAsync(Command(angle)), StringComparison.Ordinal);
    }

    [Fact]
    public async Task AnotherFileIsNeverOverwrittenByACheckpoint()
    {
        using var scratch = new Scratch();
        await Cli.RefusedAsync("optimize", H2, "--checkpoint", scratch.Write("notes.txt", "mine"));
        Assert.Equal("mine", await File.ReadAllTextAsync(scratch.PathOf("notes.txt")));
    }

    private static void AssertSame(JsonElement expected, JsonElement actual) =>
        Assert.All(["value", "values", "history", "cost"], field =>
            Assert.Equal(expected.Field(field).GetRawText(), actual.Field(field).GetRawText())
        );
}
