using ShiftRules.Azure;
using ShiftRules.Tests.Azure.Rig;

namespace ShiftRules.Tests.Azure;

/// <summary>One circuit is tried before a provider gets all the jobs.</summary>
public sealed class TrialTests
{
    private static readonly object Rejection = new { code = "InvalidInputData", message = "Unknown gate." };

    /// <summary>Room for three of the counting circuits on <see cref="Bench.Paid"/>, and not for four.</summary>
    private static readonly AzureBackendOptions ThreeJobs = new() { MaxCost = 78 };

    [Theory]
    [InlineData(Bench.Paid, "ionq.simulator")]
    [InlineData("quantinuum.qpu.h2-2", "quantinuum.sim.h2-2sc")]
    [InlineData("quantinuum.sim.helios-1e", "quantinuum.sim.helios-1sc")]
    [InlineData("rigetti.qpu.cepheus-1-108q", "rigetti.sim.qvm")]
    public async Task ACircuitThatTheCheckerRejectsNeverReachesTheTarget(string target, string checker)
    {
        await using var bench = await Bench.StartAsync();
        bench.Provider.Failure = _ => Rejection;
        for (var process = 0; process < 2; process++)
        {
            var error = await Assert.ThrowsAsync<RunException>(() =>
                bench.RunAsync(Bench.Counting(3), target, ThreeJobs)
            );
            Assert.Contains($"on {checker} ended as Failed: InvalidInputData: Unknown gate.", error.Message);
            Assert.Equal(checker, Assert.Single(bench.Provider.Trials.Values).Target);
            Assert.Empty(bench.Provider.Jobs);
        }

        bench.Provider.Failure = _ => null;
        Bench.AssertCounting(3, await bench.RunAsync(Bench.Counting(3), target, new() { RetryFailed = true }));
        Assert.Equal(2, bench.Provider.Trials.Count);
        Assert.Equal(3, bench.Provider.Creations);
    }

    [Theory]
    [InlineData("is not offered")]
    [InlineData("is too narrow")]
    [InlineData("refuses the job")]
    [InlineData("passes the circuit")]
    public async Task RejectedJobsGoAloneAndDoNotUseUpTheLimit(string checker)
    {
        await using var bench = await Bench.StartAsync();
        bench.Provider.Offers = id => id == Bench.Paid || checker != "is not offered";
        bench.Provider.Qubits = id => id != Bench.Paid && checker == "is too narrow" ? 2 : null;
        bench.Server.Intercept = async (request, serve) =>
        {
            var isTrial = request.IsJobPut && (string?)request.Body!["target"] != Bench.Paid;
            return isTrial && checker == "refuses the job" ? Answer.Error(403, "Forbidden") : await serve();
        };
        bench.Provider.Failure = job => job.Target == Bench.Paid ? Rejection : null;
        var retry = ThreeJobs with { RetryFailed = true };
        for (var process = 1; process <= 2; process++)
        {
            await Assert.ThrowsAsync<RunException>(() => bench.RunAsync(Bench.Counting(3), Bench.Paid, retry));
            Assert.Equal(process, bench.Provider.Creations);
        }

        bench.Provider.Failure = _ => null;
        Bench.AssertCounting(3, await bench.RunAsync(Bench.Counting(3), Bench.Paid, retry));
        Assert.Equal(5, bench.Provider.Creations);
        Assert.Equal(checker == "passes the circuit" ? 1 : 0, bench.Provider.Trials.Count);
    }

    [Fact]
    public async Task AFailedJobThatWasBilledCountsTowardsTheLimit()
    {
        await using var bench = await Bench.StartAsync();
        bench.Provider.Failure = _ => Rejection;
        bench.Provider.CostEstimate = _ => new { currencyCode = "USD", estimatedTotal = 25.8 };
        var options = ThreeJobs with { SkipTrial = true, RetryFailed = true };

        await Assert.ThrowsAsync<RunException>(() => bench.RunAsync(Bench.Counting(3), Bench.Paid, options));
        var error = await Assert.ThrowsAsync<InputException>(() =>
            bench.RunAsync(Bench.Counting(3), Bench.Paid, options)
        );

        Assert.Contains("cost limit", error.Message);
        Assert.Equal(1, bench.Provider.Creations);
    }

    [Fact]
    public async Task AFailedJobCountsWhereTheProviderSendsNoBillsAtAll()
    {
        await using var bench = await Bench.StartAsync();
        bench.Provider.Failure = job => job.Number == 2 ? Rejection : null;
        bench.Provider.CostEstimate = _ => null;
        var retry = ThreeJobs with { RetryFailed = true };

        await Assert.ThrowsAsync<RunException>(() => bench.RunAsync(Bench.Counting(3), Bench.Paid, retry));
        await Assert.ThrowsAsync<InputException>(() => bench.RunAsync(Bench.Counting(3), Bench.Paid, retry));

        Assert.Equal(3, bench.Provider.Creations);
    }

    [Theory]
    [InlineData(false, 1)]
    [InlineData(true, 5)]
    public async Task OnAFreeTargetOneJobGoesAloneUnlessTheTrialIsSkipped(bool skipTrial, int jobs)
    {
        await using var bench = await Bench.StartAsync();
        bench.Provider.Failure = _ => Rejection;

        await Assert.ThrowsAsync<RunException>(() =>
            bench.RunAsync(Bench.Counting(5), options: new() { SkipTrial = skipTrial })
        );

        Assert.Equal(jobs, bench.Provider.Creations);
        Assert.Empty(bench.Provider.Trials);
    }

    [Fact]
    public async Task TheWidestCircuitIsTriedAndOnlyOnceInARun()
    {
        await using var bench = await Bench.StartAsync();
        for (var batches = 1; batches <= 2; batches++)
        {
            await using var backend = bench.Open(Bench.Paid, new() { MaxCost = 200 });
            for (var batch = 0; batch < batches; batch++)
            {
                await backend.SampleAsync([Bench.Giving("1"), Bench.Giving("1011")], null, default);
            }
        }

        var trial = Assert.Single(bench.Provider.Trials.Values);
        Assert.Equal(["1011"], QirMachine.Run(trial.Qir!, "ENTRYPOINT__main").Keys);
        Assert.Equal(4, bench.Provider.Creations);
    }

    [Theory]
    [InlineData("--retry all", 2)]
    [InlineData("--skip-trial", 1)]
    public async Task TheToolGoesOnAfterAFailedTrialWithinTheSameLimit(string options, int trials)
    {
        await using var bench = await Bench.StartAsync();
        bench.Provider.Failure = _ => Rejection;
        var failed = await bench.ToolAsync([
            .. AzureCommandTests.Grad(bench, Bench.Paid),
            "--yes",
            "--max-cost",
            "105",
        ]);
        Assert.Equal(1, failed.ExitCode);
        Assert.Matches("(?s)Unknown gate.*add --skip-trial.*--retry all", failed.Error);

        bench.Provider.Failure = _ => null;
        Assert.Equal(0, (await bench.ToolAsync(["resume", bench.Run, .. options.Split(' ')])).ExitCode);
        Assert.Equal(trials, bench.Provider.Trials.Count);
        Assert.Equal(4, bench.Provider.Creations);
    }

    [Fact]
    public async Task AWaitingTrialCanBeCancelled()
    {
        await using var bench = await Bench.StartAsync();
        using var stop = new CancellationTokenSource();
        bench.StopAtTheFirstPoll(stop);
        await using var backend = bench.Open(Bench.Paid, ThreeJobs);
        await Assert.ThrowsAnyAsync<OperationCanceledException>(() =>
            backend.SampleAsync(Bench.Counting(3), null, stop.Token)
        );

        Assert.Equal(1, await backend.CancelAsync());
        Assert.Equal("Cancelled", Assert.Single(bench.Provider.Trials.Values).Status);
    }
}
