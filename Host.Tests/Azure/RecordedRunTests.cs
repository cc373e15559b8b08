using System.Text.Json;
using System.Text.Json.Nodes;
using ShiftRules.Tests.Azure.Rig;

namespace ShiftRules.Tests.Azure;

/// <summary>Resumes journals that a released tool wrote. RecordedRuns/README.md describes the files.</summary>
public sealed class RecordedRunTests
{
    private static readonly string Folder = Paths.InRepository("Host.Tests/Azure/RecordedRuns");

    public static TheoryData<string> Runs =>
        [
            .. Directory
                .GetFiles(Folder, "*.json", SearchOption.AllDirectories)
                .Select(path => Path.ChangeExtension(Path.GetRelativePath(Folder, path), null))
                .Order(StringComparer.Ordinal),
        ];

    [Theory]
    [MemberData(nameof(Runs))]
    public async Task AFinishedRunGivesItsResultWithNoWorkspace(string run)
    {
        using var scratch = new Scratch();
        var journal = scratch.Write("run.jsonl", Text(run, "finished.jsonl"));

        var resumed = await Cli.JsonAsync("resume", journal);

        Recorded.AssertHolds(Recording(run).Field("result"), resumed, run);
        Assert.Equal(Text(run, "finished.jsonl"), await File.ReadAllTextAsync(journal));
    }

    [Theory]
    [MemberData(nameof(Runs))]
    public async Task AStoppedRunBuysOnlyWhatIsMissingAndEndsAsItDid(string run)
    {
        await using var bench = await Bench.StartAsync();
        await File.WriteAllTextAsync(bench.Journal, Text(run, "stopped.jsonl"));
        var counts = CountsByJob(run);
        var jobsAtTheStop = Recording(run).Texts("jobsAtTheStop");
        bench.Provider.RecordedOutput = job => Output(counts[job.Id]);
        foreach (var id in jobsAtTheStop)
        {
            bench.Provider.Jobs[id!] = new(id!, 0, new JsonObject { ["name"] = "sent before the stop" });
        }

        var resumed = (await bench.ToolAsync("resume", bench.Journal, "--json")).Json();

        Recorded.AssertHolds(ResultAfterTheStop(run), resumed, run);
        Assert.InRange(jobsAtTheStop.Length, 1, counts.Count - 1);
        Assert.Equal(counts.Count - jobsAtTheStop.Length, bench.Provider.Creations);
        Assert.Equal(counts.Keys.Order(), bench.Provider.Jobs.Keys.Order());
    }

    private static string Text(string run, string ending) => File.ReadAllText(Path.Combine(Folder, $"{run}.{ending}"));

    private static JsonElement Recording(string run) => JsonElement.Parse(Text(run, "json"));

    /// <summary>
    /// The recorded result. In the projective metric, two jobs that were still to be sent now reset the probed qubit
    /// and may flip it. Each of their shots costs a reset of 0.001 eHQC and a one-qubit gate of 0.0002 eHQC more.
    /// </summary>
    private static JsonElement ResultAfterTheStop(string run)
    {
        var result = JsonNode.Parse(Recording(run).Field("result").GetRawText())!;
        if (Path.GetFileName(run) == "projective-metric")
        {
            var price = result["cost"]!["price"]!;
            price["amount"] = (decimal)price["amount"]! + ((2408 + 2397) * (0.001m + 0.0002m));
        }

        return JsonSerializer.SerializeToElement(result);
    }

    /// <summary>The counts that each job of the finished run gave.</summary>
    private static Dictionary<string, JsonElement> CountsByJob(string run) =>
        Text(run, "finished.jsonl")
            .Split('\n', StringSplitOptions.RemoveEmptyEntries)
            .Skip(1)
            .Select(line => JsonElement.Parse(line).Field("record"))
            .Where(record => record.Field("type").GetString() == "result")
            .ToDictionary(record => record.Field("id").GetString()!, record => record.Field("counts"));

    private static object Output(JsonElement counts) =>
        Provider.V2(
            counts
                .EnumerateObject()
                .Select(entry => ((object)entry.Name.Select(bit => bit - '0').ToArray(), entry.Value.GetInt64()))
        );
}
