using System.Collections.Concurrent;
using ShiftRules.Azure;
using ShiftRules.Tests.Azure.Rig;

namespace ShiftRules.Tests.Azure;

/// <summary>Whatever happens to the process, the network or the service, each job is created exactly once.</summary>
public sealed class FaultTests
{
    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task ARunStoppedAtAnyRequestResumes(bool requestArrives)
    {
        var wasStopped = true;
        for (var step = 1; wasStopped; step++)
        {
            await using var bench = await Bench.StartAsync();
            using var stop = new CancellationTokenSource();
            bench.Server.Intercept = async (request, serve) =>
            {
                if (request.Number != step || request.Route.EndsWith(":close", StringComparison.Ordinal))
                {
                    return await serve();
                }

                if (requestArrives)
                {
                    await serve();
                }

                await stop.CancelAsync();
                return Answer.Dropped;
            };
            await using (var backend = bench.Open(connections: 1))
            {
                var error = await Record.ExceptionAsync(() => backend.SampleAsync(Bench.Counting(2), null, stop.Token));
                wasStopped = error is OperationCanceledException;
            }

            Bench.AssertCounting(2, await bench.RunAsync(Bench.Counting(2)));
            Assert.Equal(2, bench.Provider.Creations);
            Assert.True(wasStopped || step > 8);
        }
    }

    [Fact]
    public async Task AJournalCutAnywhereResumes()
    {
        await using var bench = await Bench.StartAsync();
        var options = new AzureBackendOptions { MaxCost = 60 };
        await bench.RunAsync(Bench.Counting(2), Bench.Paid, options);
        var whole = File.ReadAllBytes(bench.Journal);

        // Each line after the run's own record is cut in its middle and at its end.
        var lineEnds = Enumerable.Range(0, whole.Length).Where(position => whole[position] == '\n').Skip(2);
        foreach (var end in lineEnds.SelectMany(lineEnd => new[] { lineEnd - 20, lineEnd + 1 }))
        {
            File.WriteAllBytes(bench.Journal, whole[..end]);
            Bench.AssertCounting(2, await bench.RunAsync(Bench.Counting(2), Bench.Paid, options));
            using var journal = RunJournal.Open(bench.Journal);
            Assert.InRange(journal.Ledger.Spent, 2 * 25.7899m, 52);
        }

        Assert.Equal(2, bench.Provider.Creations);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    public async Task ThrottlingErrorsDropsAndExpiredLinksAreOutlasted(int seed)
    {
        await using var bench = await Bench.StartAsync();
        bench.Provider.IsNewer = seed == 2;
        var links = 0;
        bench.Provider.LinkLife = () =>
        {
            var link = Interlocked.Increment(ref links);
            var isExpired = link < 12 && link % 3 == 0;
            return TimeSpan.FromHours(isExpired ? -1 : 1);
        };

        // Half the requests meet a fault, but none after a route's sixth try, so that the retries suffice.
        const int noFault = 9;
        var random = new Random(seed);
        int[] dice = [.. Enumerable.Range(0, 1000).Select(_ => random.Next(10))];
        var triesByRoute = new ConcurrentDictionary<string, int>();
        int Roll(Request request)
        {
            var tries = triesByRoute.AddOrUpdate(request.Route, 1, (_, count) => count + 1);
            return tries > 6 ? noFault : dice[request.Number % dice.Length];
        }

        bench.Server.Intercept = async (request, serve) =>
            Roll(request) switch
            {
                0 => new(429, RetryAfter: 0),
                1 => Answer.Error(503, "Busy"),
                2 => Answer.Dropped,
                3 => await serve() with { Status = 500 },
                4 => await serve() with { Status = 0 },
                _ => await serve(),
            };
        Bench.AssertCounting(20, await bench.RunAsync(Bench.Counting(20)));
        Assert.Equal(20, bench.Provider.Creations);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(400)]
    [InlineData(409)]
    [InlineData(504)]
    public async Task AJobThatArrivedIsNotSentAgainWhateverTheAnswer(int status)
    {
        await using var bench = await Bench.StartAsync();
        bench.Server.Intercept = async (request, serve) =>
            request.IsJobPut ? await serve() with { Status = status } : await serve();
        Bench.AssertCounting(3, await bench.RunAsync(Bench.Counting(3)));
        Assert.Equal(3, bench.Provider.Creations);
    }

    [Fact]
    public async Task AnOutageEndsTheProcessButNotTheRun()
    {
        await using var bench = await Bench.StartAsync();
        bench.Server.Intercept = async (request, serve) => request.IsJobGet ? Answer.Error(503, "Down") : await serve();
        await AssertError.SaysAsync<RunException>("HTTP 503, Down", () => bench.RunAsync(Bench.Counting(2)));
        bench.Server.Intercept = (_, serve) => serve();
        Bench.AssertCounting(2, await bench.RunAsync(Bench.Counting(2)));
        Assert.Equal(2, bench.Provider.Creations);
    }

    [Fact]
    public async Task AFailedJobIsReportedAndRetriedAlone()
    {
        await using var bench = await Bench.StartAsync();
        bench.Provider.Failure = job =>
            job.Number == 2 ? new { code = "ProviderTimeout", message = "Please submit it again." } : null;
        for (var process = 0; process < 2; process++)
        {
            var error = await Assert.ThrowsAsync<RunException>(() => bench.RunAsync(Bench.Counting(4)));
            var failed = bench.Provider.Jobs.Values.Single(job => job.Number == 2);
            Assert.Equal(
                $"job {failed.Id} on {Bench.Free} ended as Failed: ProviderTimeout: Please submit it again.",
                error.Message
            );
            Assert.Equal(4, bench.Provider.Creations);
        }

        Bench.AssertCounting(4, await bench.RunAsync(Bench.Counting(4), options: new() { RetryFailed = true }));
        Assert.Equal(5, bench.Provider.Creations);
        Assert.Equal(5, bench.Provider.Jobs.Count);
    }

    [Fact]
    public async Task AJobThatWasDeletedIsNotBoughtAgainUnasked()
    {
        await using var bench = await Bench.StartAsync();
        await bench.AbandonAsync(Bench.Counting(1));
        bench.Provider.Jobs.Clear();
        await AssertError.SaysAsync<RunException>("no longer in the workspace", () =>
            bench.RunAsync(Bench.Counting(1))
        );
        Assert.Equal(1, bench.Provider.Creations);
    }

    [Fact]
    public async Task AJobWhoseOutputIsGoneCanBeRetried()
    {
        await using var bench = await Bench.StartAsync();
        await bench.AbandonAsync(Bench.Counting(1));
        bench.Provider.Jobs.Values.Single().Status = "Succeeded";
        await AssertError.SaysAsync<RunException>("not in the workspace's storage", () =>
            bench.RunAsync(Bench.Counting(1))
        );
        Bench.AssertCounting(1, await bench.RunAsync(Bench.Counting(1), options: new() { RetryFailed = true }));
    }

    [Fact]
    public async Task JobsArePolledSinglyWhereTheyCannotBeListed()
    {
        await using var bench = await Bench.StartAsync();
        bench.Server.Intercept = async (request, serve) =>
            request.Route == "jobs" ? Answer.Error(400, "InvalidFilter") : await serve();
        Bench.AssertCounting(18, await bench.RunAsync(Bench.Counting(18)));
        Assert.Contains(bench.Server.Requests, request => request.Route == "jobs");
    }

    [Fact]
    public async Task CancellingStopsWhatIsPendingAndNeverDeletes()
    {
        await using var bench = await Bench.StartAsync();
        await bench.AbandonAsync(Bench.Counting(3), staysQueued: true);
        bench.Provider.IsQueued = job => job.Number > 1;
        await using (var backend = bench.Open())
        {
            Assert.Equal(2, await backend.CancelAsync());
            Assert.Equal(0, await backend.CancelAsync());
        }

        await AssertError.SaysAsync<RunException>("ended as Cancelled", () => bench.RunAsync(Bench.Counting(3)));
        Assert.DoesNotContain(bench.Server.Requests, request => request.Method == "DELETE");
        Assert.Equal(3, bench.Provider.Creations);
    }

    [Fact]
    public async Task OneSessionServesTheRunUntilItTimesOut()
    {
        await using var bench = await Bench.StartAsync();
        await using (var backend = bench.Open())
        {
            await backend.SampleAsync(Bench.Counting(2), null, default);
            await backend.SampleAsync(Bench.Counting(2), null, default);
            bench.Provider.Sessions[Assert.Single(bench.Provider.Sessions).Key] = "TimedOut";
            Bench.AssertCounting(5, await backend.SampleAsync(Bench.Counting(5), null, default));
        }

        Assert.Equal(["Succeeded", "TimedOut"], bench.Provider.Sessions.Values.Order());
        Assert.Equal(9, bench.Provider.Creations);
    }

    [Fact]
    public async Task KeysAndSignaturesStayOutOfErrorsAndTheJournal()
    {
        await using var bench = await Bench.StartAsync();
        bench.Provider.LinkLife = () => TimeSpan.FromHours(-1);
        var expired = await Assert.ThrowsAsync<RunException>(() => bench.RunAsync(Bench.Counting(1)));
        bench.Provider.LinkLife = () => TimeSpan.FromHours(1);
        bench.Server.Intercept = async (request, serve) =>
            request.IsJobPut
                ? Answer.Error(400, "Quota", $"{request.Body!["containerUri"]} {LoopbackServer.Key}")
                : await serve();
        var echoed = await Assert.ThrowsAsync<RunException>(() => bench.RunAsync(Bench.Counting(1)));
        Assert.Contains("HTTP 403", expired.Message);
        Assert.Contains("sig=REDACTED", echoed.Message);
        Assert.DoesNotMatch(
            $"sig=(?!REDACTED)|{LoopbackServer.Key}",
            $"{expired}{echoed}{File.ReadAllText(bench.Journal)}{bench.Server.Workspace}"
        );
    }
}
