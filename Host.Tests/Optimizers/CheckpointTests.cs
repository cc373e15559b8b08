using System.Text.Json;
using ShiftRules.Formats;
using ShiftRules.Optimizers;
using ShiftRules.Plans;
using ShiftRules.Simulation;

namespace ShiftRules.Tests.Optimizers;

/// <summary>
/// The files in Checkpoints/ are runs on examples/h2.json that the tool wrote when it was interrupted. Each name begins
/// with the checkpoint's version. They are never rewritten.
/// </summary>
public class CheckpointTests
{
    private const double GroundEnergy = -1.137270;

    private static readonly string Folder = Paths.InRepository("Host.Tests/Optimizers/Checkpoints");
    private static readonly string Hydrogen = Paths.InRepository("examples/h2.json");

    public static TheoryData<string> Frozen =>
        [.. Directory.GetFiles(Folder).Select(path => Path.GetFileName(path)).Order(StringComparer.Ordinal)];

    [Theory]
    [MemberData(nameof(Frozen))]
    public async Task AFrozenCheckpointOpensWholeAndResumes(string name)
    {
        using var scratch = new Scratch();
        var checkpoint = Checkpoint.Parse(StateOf(name));
        Assert.Equal(StateOf(name), checkpoint.ToJson());

        var json = await Cli.JsonAsync("resume", scratch.Write(name, TextOf(name)));

        var history = json.Field("history").EnumerateArray().Select(entry => entry.Number("value"));
        Assert.Equal(checkpoint.History.Select(entry => entry.Value), history.Take(checkpoint.History.Count));
        Assert.True(json.Number("cost.circuits") > checkpoint.Cost.Circuits);
        Assert.Equal(GroundEnergy, json.Number("value"), 0.01);
    }

    [Fact]
    public async Task VersionOneResumesFromCSharpWithTheOptionsThatItDidNotStore()
    {
        var options = new PlanOptions { Shots = 1_000_000, Grouping = Grouping.Qubitwise };
        var optimization = Optimization.Plan(ProblemFile.Read(Hydrogen), options: options);
        var stored = Checkpoint.Parse(StateOf("1-rotosolve-grouping.jsonl"));
        var later = new Checkpoints();

        var result = await optimization.RunAsync(new LocalSimulator(1), later, stored);

        Assert.Equal(1_000_000, result.Value.Cost.Shots);
        Assert.Equal(GroundEnergy, result.Value.Values[0], 0.01);
        Assert.Equal(Grouping.Qubitwise, Checkpoint.Parse(later[0].ToJson()).State.Planning!.Grouping);
    }

    [Theory]
    [InlineData("found --grouping qubitwise, expected --grouping auto", "--grouping", "qubitwise")]
    [InlineData("found --prefer shots, expected no --prefer", "--prefer", "shots")]
    [InlineData("found --max-circuits 50, expected no --max-circuits", "--max-circuits", "50")]
    [InlineData("other problem, start or options", "--tolerance", "0.001")]
    [InlineData("other problem, start or options", "--precision", "0.01")]
    [InlineData("other problem, start or options", "--maximize")]
    [InlineData("other noise", "--backend", "qsharp", "--noise", "0.01")]
    public async Task AChangedOptionIsRefusedAndTheFileIsLeftAlone(string words, params string[] options)
    {
        using var scratch = new Scratch();
        var path = scratch.PathOf("run.jsonl");
        string[] command = ["optimize", Hydrogen, "--shots", "10000", "--seed", "1", "--checkpoint", path];
        await Cli.JsonAsync(command);
        var text = await File.ReadAllTextAsync(path);

        Assert.Contains(words, await Cli.RefusedAsync([.. command, .. options]), StringComparison.Ordinal);
        Assert.Equal(text, await File.ReadAllTextAsync(path));
    }

    [Fact]
    public async Task AnOldFileIsHeldToTheGroupingOfItsCommand()
    {
        using var scratch = new Scratch();
        var path = scratch.Write("run.jsonl", TextOf("1-rotosolve-grouping.jsonl"));
        var seed = Invariant($"{Checkpoint.Parse(StateOf("1-rotosolve-grouping.jsonl")).State.Seed}");
        string[] command = ["optimize", Hydrogen, "--shots", "1e6", "--seed", seed, "--checkpoint", path];

        Assert.Contains("expected --grouping qubitwise", await Cli.RefusedAsync(command), StringComparison.Ordinal);
        var result = await Cli.JsonAsync([.. command, "--grouping", "qubitwise"]);

        Assert.StartsWith("""{"format":2}""", await File.ReadAllTextAsync(path), StringComparison.Ordinal);
        Assert.Equal(result.Numbers("values"), (await Cli.JsonAsync("resume", path)).Numbers("values"));
    }

    [Theory]
    [MemberData(nameof(Runs.All), MemberType = typeof(Runs))]
    public async Task ARunThatIsPushedResumesFromTheStartOfAnyMove(Optimizer optimizer)
    {
        var optimization = Optimization.Plan(
            Traps.All["plateau below the mean"].Problem,
            settings: new()
            {
                Optimizer = optimizer,
                Steps = optimizer == Optimizer.Adam ? 14 : 7,
                Convergence = 0.5,
            },
            options: new() { Precision = 0.02, Seed = 1 }
        );
        var whole = new Checkpoints { optimization.Start };
        await optimization.RunAsync(new LocalSimulator(1), whole);
        Assert.NotNull(whole[^1].State.LastPush);

        foreach (var checkpoint in whole.SkipLast(1))
        {
            var rest = new Checkpoints();
            await optimization.RunAsync(new LocalSimulator(1), rest, Checkpoint.Parse(checkpoint.ToJson()));
            Assert.Equal(whole[^1].ToJson(), rest[^1].ToJson());
        }
    }

    [Fact]
    public void VersionTwoMustHoldItsOptions()
    {
        var fields = JsonSerializer.Deserialize<Dictionary<string, JsonElement>>(StateOf("2-descent-pushed.jsonl"))!;
        Assert.True(fields.Remove("planning"));
        var error = Assert.Throws<InputException>(() => Checkpoint.Parse(JsonSerializer.Serialize(fields)));
        Assert.Contains("damaged", error.Message, StringComparison.Ordinal);
    }

    private static string TextOf(string name) => File.ReadAllText(Path.Combine(Folder, name));

    /// <summary>
    /// The checkpoint is the last line of a file of format 1, and is inside the last record of a journal.
    /// </summary>
    private static string StateOf(string name)
    {
        var lastLine = JsonElement.Parse(TextOf(name).TrimEnd().Split('\n')[^1]);
        return (lastLine.TryGetProperty("record", out var record) ? record.Field("checkpoint") : lastLine).GetRawText();
    }
}
