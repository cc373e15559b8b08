using ShiftRules.Tests.Azure.Rig;

namespace ShiftRules.Tests.Azure;

/// <summary>What is checked before anything is sent.</summary>
public sealed class BudgetTests
{
    private const string ByTime = "rigetti.qpu.cepheus-1-108q";

    [Theory]
    [InlineData(null, "found no MaxCost")]
    [InlineData(77, "would pass the cost limit of USD 77.00")]
    [InlineData(-1, "expected an amount from 0")]
    public async Task APaidBatchNeedsALimitThatCoversAllOfIt(int? limit, string message)
    {
        await using var bench = await Bench.StartAsync();
        var error = await Assert.ThrowsAsync<InputException>(() =>
            bench.RunAsync(Bench.Counting(3), Bench.Paid, new() { MaxCost = limit })
        );
        Assert.Contains(message, error.Message);
        Assert.Empty(bench.Server.Requests);
        Assert.False(File.Exists(bench.Journal));
    }

    [Fact]
    public async Task TheLimitHoldsAcrossBatchesAndResumes()
    {
        await using var bench = await Bench.StartAsync();
        async Task ThreeStepsAsync(decimal? limit)
        {
            await using var backend = bench.Open(Bench.Paid, new() { MaxCost = limit });
            for (var step = 0; step < 3; step++)
            {
                Bench.AssertCounting(2, await backend.SampleAsync(Bench.Counting(2), null, default));
            }
        }

        await Assert.ThrowsAsync<InputException>(() => ThreeStepsAsync(130));
        await Assert.ThrowsAsync<InputException>(() => ThreeStepsAsync(null));
        Assert.Equal(4, bench.Provider.Creations);
        await ThreeStepsAsync(160);
        Assert.Equal(6, bench.Provider.Creations);
    }

    [Theory]
    [InlineData(0.1, 5)]
    [InlineData(0.5, 1)]
    public async Task WhereTimeIsBilledTheFirstBillDecidesOnTheRest(double bill, int jobs)
    {
        await using var bench = await Bench.StartAsync();
        bench.Provider.Bill = _ => bill;
        var error = await Record.ExceptionAsync(() => bench.RunAsync(Bench.Counting(5), ByTime, new() { MaxCost = 2 }));
        Assert.Equal(jobs, bench.Provider.Creations);
        Assert.Equal(jobs == 1, error is InputException);
    }

    [Fact]
    public async Task ARequestOverTheShotCapIsSplitAndEachPartPaidFor()
    {
        await using var bench = await Bench.StartAsync();
        await using var backend = bench.Open(Bench.Paid, new() { MaxCost = 100 });
        Assert.Equal(
            "1: 25001",
            Bench.Text((await backend.SampleAsync([Bench.Giving("1", 25_001)], null, default))[0])
        );
        Assert.Equal([8333, 8334, 8334], bench.Provider.Jobs.Values.Select(job => job.Shots).Order());
        Assert.Equal(new((3 * 25.7899m) + (25_001 * 0.0001645m), "USD"), backend.Spent);
        Assert.All(bench.Provider.Jobs.Values, job =>
            Assert.False((bool)job.Order["inputParams"]!["error-mitigation"]!["debias"]!)
        );
    }

    [Theory]
    [InlineData(Bench.Free, 31, 100, "needs 31 qubits")]
    [InlineData(Bench.Free, 1, Limits.Shots, "too many jobs")]
    [InlineData("quantinuum.sim.h2-1sc", 1, 100, "syntax checker")]
    public async Task OneCircuitThatDoesNotFitStopsTheWholeBatch(string target, int qubits, long shots, string message)
    {
        await using var bench = await Bench.StartAsync();
        var error = await Assert.ThrowsAsync<InputException>(() =>
            bench.RunAsync([.. Bench.Counting(2), Bench.Giving(new('1', qubits), shots)], target)
        );
        Assert.Contains(message, error.Message);
        Assert.Empty(bench.Server.Requests);
    }

    [Fact]
    public async Task AnUnavailableTargetGetsNoJob()
    {
        await using var bench = await Bench.StartAsync();
        bench.Provider.Availability = "Unavailable";
        await AssertError.SaysAsync<RunException>("unavailable", () => bench.RunAsync(Bench.Counting(1)));
        Assert.Equal("providerStatus", Assert.Single(bench.Server.Requests).Route);
    }
}
