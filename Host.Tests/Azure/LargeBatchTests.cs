using ShiftRules.Tests.Azure.Rig;

namespace ShiftRules.Tests.Azure;

public sealed class LargeBatchTests
{
    [Fact]
    public async Task AThousandJobsTakeFewConnectionsAndArePolledByThePage()
    {
        await using var bench = await Bench.StartAsync();
        bench.Provider.IsNewer = true;
        int Pages() => bench.Server.Requests.Count(request => request.Route == "jobs");
        bench.Provider.IsQueued = job => job.Number % 2 == 0 && Pages() <= 10;
        Bench.AssertCounting(1000, await bench.RunAsync(Bench.Counting(1000), options: new() { SkipTrial = true }));
        Assert.Equal(1000, bench.Provider.Creations);
        Assert.InRange(bench.Server.Connections.Count, 1, 8);
        Assert.Equal(20, Pages());
        Assert.Equal(1000, bench.Server.Requests.Count(request => request.IsJobGet));
        Assert.InRange(new FileInfo(bench.Journal).Length, 1, 1000 * 500);
    }
}
