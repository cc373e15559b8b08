namespace ShiftRules.Tests.CommandLine;

public class MaxCutCommandTests
{
    [Fact]
    public async Task ReportsBoundsACutAndCounts()
    {
        var json = await Cli.JsonAsync("maxcut", Paths.InRepository("examples/petersen.txt"), "--layers", "3");
        string[] fields =
        [
            "vertices",
            "edges",
            "bestCut",
            "bounds.edges",
            "bounds.laplacian",
            "bounds.sdp",
            "bounds.tightSdp",
            "bounds.best",
        ];
        Close.Equal([10, 15, 12, 15, 12.5, 12.5, 12, 12], fields.Select(field => json.Number(field)), 1e-6);
        Assert.Equal(
            (6 * (12 + 10), 6 * (15 + 10)),
            (json.Number("evaluations.sdp.gradient"), json.Number("evaluations.decomposition.gradient"))
        );
    }

    [Fact]
    public async Task NamesTheCutByTheFilesOwnLabels()
    {
        using var scratch = new Scratch();
        var run = await Cli.RunAsync(
            "maxcut",
            scratch.Write("g.txt", "ann bob 1.5\nbob eve -0.7071067811865476\nann eve 3.141592653589793\n")
        );
        var output = run.Output.ReplaceLineEndings("\n");
        Assert.Contains(
            "Best cut found: 4.641592654, which is the maximum\nOne side: bob eve\n",
            output,
            StringComparison.Ordinal
        );
        Assert.Contains("no common divisor", run.Output, StringComparison.Ordinal);
    }

    [SharedFact]
    public async Task G14GetsItsSdpBound()
    {
        var json = await Cli.JsonAsync("maxcut", Paths.Shared("inputs/graphs/G14.txt"));
        Assert.InRange(json.Number("bounds.sdp"), 3191.5, 3191.6);
        Assert.InRange(json.Number("bestCut"), 3030, 3064);
        Assert.False(json.Field("bounds").TryGetProperty("tightSdp", out _));
        Assert.Contains("30 vertices", json.Texts("notes")[0], StringComparison.Ordinal);
    }
}
