using System.Text.Json.Nodes;
using ShiftRules.Azure;
using ShiftRules.Plans;
using ShiftRules.Tests.Azure.Rig;

namespace ShiftRules.Tests.Azure;

/// <summary>What the workspace says of its quotas and of a target's profile.</summary>
public sealed class LiveLimitTests
{
    private static readonly AzureBackendOptions Ample = new() { MaxCost = 1000 };

    /// <summary>Two circuits of 100 shots, each with one gate on one qubit: 200 gate-shots, or 2 × 5.22 HQC.</summary>
    private static ShotRequest[] TwoCircuits => [Bench.Giving("1"), Bench.Giving("1")];

    [Theory]
    [InlineData(
        Bench.PaidInCredits,
        "hqc",
        40,
        "need 10.44 of the subscription's quota 'hqc', which has 10 left of 40"
    )]
    [InlineData("quantinuum.sim.h2-1e", "ehqc", 30, "need 10.44 of the subscription's quota 'ehqc', which has 0 left")]
    [InlineData(Bench.Paid, "qgs", 229, "need 200 of the subscription's quota 'qgs', which has 199 left of 229")]
    public async Task ABatchThatAQuotaCannotCoverIsNotStarted(
        string target,
        string dimension,
        double limit,
        string message
    )
    {
        await using var bench = await Bench.StartAsync();
        bench.Provider.Quotas = () => [Quota(target.Split('.')[0], dimension, limit, utilization: 20, holds: 10)];

        var error = await Assert.ThrowsAsync<RunException>(() => bench.RunAsync(TwoCircuits, target, Ample));

        Assert.Contains(message, error.Message);
        Assert.DoesNotContain(bench.Server.Requests, request => request.IsJobPut);
        Assert.False(File.Exists(bench.Journal));
    }

    [Theory]
    [InlineData(Bench.PaidInCredits, "quantinuum", "hqc", 10.44)]
    [InlineData(Bench.PaidInCredits, "quantinuum", "ehqc", 0)]
    [InlineData(Bench.PaidInCredits, "another", "hqc", 0)]
    [InlineData("ionq.simulator", "ionq", "qgs", 0)]
    public async Task AQuotaThatSufficesOrIsNotUsedStopsNothing(
        string target,
        string provider,
        string dimension,
        double limit
    )
    {
        await using var bench = await Bench.StartAsync();
        bench.Provider.Quotas = () => [Quota(provider, dimension, (float)limit)];

        await bench.RunAsync(TwoCircuits, target, Ample);

        Assert.Equal(2, bench.Provider.Creations);
    }

    [Fact]
    public async Task EachBatchIsCheckedAndTheRunGoesOnOnceTheQuotaIsRaised()
    {
        await using var bench = await Bench.StartAsync();
        var limit = 18;
        bench.Provider.Quotas = () => [Quota("quantinuum", "hqc", limit, 5.22 * bench.Provider.Creations)];
        async Task TwoBatchesAsync()
        {
            await using var backend = bench.Open(Bench.PaidInCredits, Ample);
            await backend.SampleAsync(TwoCircuits, null, default);
            await backend.SampleAsync(TwoCircuits, null, default);
        }

        await Assert.ThrowsAsync<RunException>(TwoBatchesAsync);
        Assert.Equal(2, bench.Provider.Creations);
        limit = 21;
        await TwoBatchesAsync();
        Assert.Equal(4, bench.Provider.Creations);
    }

    [Fact]
    public async Task AQuotaOfConcurrentJobsIsMetInWaves()
    {
        await using var bench = await Bench.StartAsync();
        int Waiting() => bench.Provider.Jobs.Values.Count(job => job.Status == "Waiting");
        bench.Provider.Quotas = () => [Quota("rigetti", "concurrent_jobs", 3, Waiting())];
        bench.Server.Intercept = async (request, serve) =>
            request.IsJobPut && Waiting() >= 3 ? Answer.Error(400, "QuotaExceeded") : await serve();

        Bench.AssertCounting(10, await bench.RunAsync(Bench.Counting(10)));
    }

    [Theory]
    [InlineData(403)]
    [InlineData(404)]
    [InlineData(503)]
    [InlineData(200)]
    public async Task QuotasThatCannotBeReadStopNothing(int status)
    {
        await using var bench = await Bench.StartAsync();
        bench.Server.Intercept = async (request, serve) =>
            request.Route == "quotas" ? new(status, "no list") : await serve();
        var log = new List<string>();

        Bench.AssertCounting(2, await bench.RunAsync(Bench.Counting(2), Bench.Paid, Ample with { Log = log.Add }));

        Assert.Single(log, line => line.Contains("without checking the quotas"));
    }

    [SharedFact]
    public async Task TheRecordedQuotasAreUnderstood()
    {
        await using var server = await LoopbackServer.StartAsync();
        var exchanges = JsonNode.Parse(File.ReadAllText(Paths.Shared("azure/data/recorded/http/quotas.json")))!;
        server.Intercept = (_, _) => Task.FromResult(new Answer(200, exchanges[0]!["responseBody"]));
        using var client = new QuantumClient(server.Workspace, server.Settings);

        var quotas = await client.QuotasAsync(default);

        Assert.Equal([5, 10], quotas.Select(quota => quota.Left));
        Assert.All(quotas, quota => Assert.True(quota.LimitsConcurrentJobs));
    }

    [Theory]
    [InlineData(Bench.PaidInCredits, "Base", false)]
    [InlineData(Bench.PaidInCredits, "Adaptive_RI", true)]
    [InlineData(Bench.PaidInCredits, "unrestricted", true)]
    [InlineData(Bench.Paid, "Adaptive_RIF", false)]
    public async Task ProgramsAreCompiledForTheLowerOfTheListedAndTheLiveProfile(
        string target,
        string live,
        bool isAdaptive
    )
    {
        await using var bench = await Bench.StartAsync();
        bench.Provider.Profile = _ => live;

        Bench.AssertCounting(2, await bench.RunAsync(Bench.Counting(2), target, Ample));

        var jobs = bench.Provider.Jobs.Values.Append(Assert.Single(bench.Provider.Trials.Values));
        Assert.All(jobs, job => Assert.Equal(isAdaptive, QirSummary.Of(job.Qir!).IsAdaptive));
    }

    [Fact]
    public async Task AMethodThatTheLiveProfileForbidsSendsNothing()
    {
        await using var bench = await Bench.StartAsync();
        bench.Provider.Profile = _ => "Base";
        var options = AzureCommandTests.Grad(bench, Bench.PaidInCredits)[2..];
        var problem = Paths.Reference("pauli-rotations.json");

        var run = await bench.ToolAsync(["metric", problem, .. options, "--method", "projective", "--yes"]);
        var targets = (await bench.ToolAsync("targets", "--json")).Json().Field("targets");

        Assert.Equal(2, run.ExitCode);
        Assert.Matches("(?s)takes the QIR profile base.*mid-circuit", run.Error);
        Assert.DoesNotContain(bench.Server.Requests, request => request.IsJobPut);
        Assert.All(targets.EnumerateArray(), target => Assert.Equal("base", target.Field("profile").GetString()));
    }

    private static object Quota(
        string providerId,
        string dimension,
        double limit,
        double utilization = 0,
        double holds = 0
    ) =>
        new
        {
            dimension,
            scope = "Subscription",
            providerId,
            utilization,
            holds,
            limit,
            period = "Monthly",
        };
}
