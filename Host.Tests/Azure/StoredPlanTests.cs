using System.Text.Json;
using ShiftRules.Azure;
using ShiftRules.Circuits;
using ShiftRules.Derivatives;
using ShiftRules.Formats;
using ShiftRules.Optimizers;
using ShiftRules.Plans;
using ShiftRules.Tests.Azure.Rig;
using ShiftRules.Tests.Plans.Merging;

namespace ShiftRules.Tests.Azure;

/// <summary>
/// A journal stores its plans, so a run is finished as it was begun when the planner has come to answer differently.
/// Prices are no part of a request, so other prices stand in for another release here: they change the circuits.
/// </summary>
public sealed class StoredPlanTests
{
    /// <summary>Its two terms commute, so dear jobs put them in one circuit, and dear gates in two.</summary>
    private static readonly Problem Bell = ProblemFile.Parse(
        """
        {"qubits": 2, "parameters": {"a": 0.4, "b": 0.9}, "observable": "3 X0 X1 + 0.3 Z0 Z1",
         "gates": [{"gate": "ry", "qubits": [0], "angle": "a"}, {"gate": "cx", "qubits": [0, 1]},
                   {"gate": "ry", "qubits": [1], "angle": "b"}]}
        """
    );

    private static readonly PlanOptions DearShots = Priced(
        new(PerJob: 0, PerShot: 1, PerOneQubitGate: 0, PerTwoQubitGate: 9)
    );
    private static readonly PlanOptions DearJobs = Priced(
        new(PerJob: 1e9, PerShot: 1, PerOneQubitGate: 0, PerTwoQubitGate: 0)
    );

    [Theory]
    [InlineData(2)]
    [InlineData(9)]
    public async Task AGradientIsFinishedAsItWasPlanned(int jobsBeforeTheStop)
    {
        var planned = Gradient.Plan(Bell, options: DearShots);
        var plannedLater = Gradient.Plan(Bell, options: DearJobs);
        Assert.NotEqual(planned.Cost.Circuits, plannedLater.Cost.Circuits);
        Assert.Equal([2, 1], [planned.Rounds().Count, plannedLater.Rounds().Count]);
        await using var unbroken = await Bench.StartAsync();
        var expected = await RunAsync(unbroken, (backend, token) => planned.RunAsync(backend, null, token));
        await using var bench = await Bench.StartAsync();
        await StopAsync(bench, jobsBeforeTheStop, (backend, token) => planned.RunAsync(backend, null, token));

        var resumed = await RunAsync(bench, (backend, token) => plannedLater.RunAsync(backend, null, token));

        Assert.Equal(expected.Values, resumed.Values.AsEnumerable());
        Assert.Equal(expected.StandardErrors, resumed.StandardErrors.AsEnumerable());
        Assert.Equal(unbroken.Provider.Creations, bench.Provider.Creations);
    }

    [Fact]
    public async Task AnotherRequestGetsNoStoredPlan()
    {
        await using var bench = await Bench.StartAsync();
        await RunAsync(bench, (backend, token) =>
            Gradient.Plan(Bell, options: DearJobs).RunAsync(backend, null, token)
        );
        var jobs = bench.Provider.Creations;
        Plan<Estimate>[] others =
        [
            Gradient.Plan(Bell, [0.4, 1], options: DearJobs),
            Gradient.Plan(new(Bell.Circuit, Paulis.PauliSum.Z(1), Bell.Values), options: DearJobs),
            Gradient.Plan(Bell, options: DearJobs with { Shots = 9000 }),
            Expectation.Plan(Bell, options: DearJobs),
        ];

        foreach (var other in others)
        {
            var refusal = await Assert.ThrowsAsync<InputException>(() =>
                RunAsync(bench, (backend, token) => other.RunAsync(backend, null, token))
            );
            Assert.Contains("batch 1 now has other circuits", refusal.Message);
        }

        Assert.Equal(jobs, bench.Provider.Creations);
    }

    [Theory]
    [InlineData(Optimizer.Rotosolve)]
    [InlineData(Optimizer.Natural)]
    [InlineData(Optimizer.Qad)]
    public async Task AnOptimisationKeepsEveryBatchThatItBegan(Optimizer optimizer)
    {
        Func<IBackend, CancellationToken, Task<OptimizationResult>> Optimize(PlanOptions options) =>
            (backend, token) =>
                Optimization
                    .Plan(Bell, null, new() { Optimizer = optimizer, Steps = 2 }, options)
                    .RunAsync(backend, null, null, token);

        await using var bench = await Bench.StartAsync();
        await StopAsync(bench, jobs: 7, Optimize(DearShots));
        var begun = Batches(bench);

        var result = await RunAsync(bench, Optimize(DearJobs));

        // Each shot that was bought is part of the result, and each job has a place of its own in the run.
        Assert.Equal(begun, Batches(bench).Take(begun.Count));
        Assert.Equal(result.Value.Cost.Shots, bench.Provider.Jobs.Values.Sum(job => job.Shots));
        Assert.Equal(bench.Provider.Creations, bench.Provider.Jobs.Values.DistinctBy(job => job.Name).Count());
        Assert.Equal(Oracle.Value(Bell, result.Values), result.Value.Values[0], 4 * result.Value.StandardErrors[0]);

        // The finished run gives the same again under either planner, and asks the service nothing.
        var requests = bench.Server.Requests.Count;
        Assert.Equal(result.History, (await RunAsync(bench, Optimize(DearShots))).History.AsEnumerable());
        Assert.Equal(requests, bench.Server.Requests.Count);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(7)]
    public async Task AnotherOptimisationWithTheSameSeedGetsNoStoredPlan(int jobsBeforeTheStop)
    {
        static Func<IBackend, CancellationToken, Task<OptimizationResult>> Optimize(Problem problem) =>
            (backend, token) =>
                Optimization.Plan(problem, null, new() { Steps = 2 }, DearShots).RunAsync(backend, null, null, token);

        await using var bench = await Bench.StartAsync();
        await StopAsync(bench, jobsBeforeTheStop, Optimize(Bell));
        var jobs = bench.Provider.Creations;

        var other = Optimize(new(Bell.Circuit, Paulis.PauliSum.Z(1), Bell.Values));
        await AssertRefusedAsync("now has other circuits", () => RunAsync(bench, other));

        Assert.Equal(jobs, bench.Provider.Creations);
    }

    [Fact]
    public async Task AnOldCopyTakesNoResultsOfOtherCircuits()
    {
        await using var bench = await Bench.StartAsync();
        async Task RunTwoBatchesAsync(string secondBits)
        {
            await using var backend = bench.Open();
            await backend.SampleAsync([Bench.Giving("11")], null, default);
            await backend.SampleAsync([Bench.Giving(secondBits)], null, default);
        }

        await bench.RunAsync([Bench.Giving("11")]);
        var oldCopy = await File.ReadAllBytesAsync(bench.Journal);
        await RunTwoBatchesAsync("01");
        await File.WriteAllBytesAsync(bench.Journal, oldCopy);

        // The second attempt finds the job recorded.
        await AssertRefusedAsync("old copy", () => RunTwoBatchesAsync("10"));
        await AssertRefusedAsync("old copy", () => RunTwoBatchesAsync("10"));

        Assert.Equal(2, bench.Provider.Creations);
    }

    [Theory]
    [InlineData("value", "value", true)]
    [InlineData("optimize", "optimize", false)]
    [InlineData("optimize", "grad", false)]
    public async Task TheToolsJournalTakesOnlyItsOwnCommand(string first, string second, bool hasBatches)
    {
        await using var bench = await Bench.StartAsync();
        var problem = bench.Scratch.PathOf("bell.json");
        await File.WriteAllTextAsync(problem, ProblemFile.Write(Bell));
        string[] options = ["--backend", "azure", "--target", Bench.Free, "--shots", "600", "--journal", bench.Journal];
        Task<Cli> ToolAsync(string command, string observable)
        {
            string[] steps = command == "optimize" ? ["--steps", "1"] : [];
            return bench.ToolAsync([command, problem, "--observable", observable, .. steps, .. options]);
        }

        Assert.Equal(0, (await ToolAsync(first, "Z1")).ExitCode);
        if (!hasBatches)
        {
            // A process that was killed before its first batch leaves the format, the run and the command.
            var lines = await File.ReadAllLinesAsync(bench.Journal);
            await File.WriteAllLinesAsync(bench.Journal, lines[..3]);
        }

        var refused = await ToolAsync(second, "2 Z1");

        Assert.Contains($"found a run of '{first}' with another problem", refused.Error);
        Assert.Equal(2, refused.ExitCode);
        if (hasBatches)
        {
            Assert.Equal(0, (await ToolAsync(first, "Z1")).ExitCode);
        }
    }

    [Theory]
    [InlineData(null)]
    [InlineData(false)]
    public async Task RotosolveGoesOnMergedOrUnmergedAsItsJournalBegan(bool? merge)
    {
        var problem = LocalProblems.Entangled([0.4, 0.9, 1.3, 2], q => Gate.Named("ry", [q], Angle.Parameter(q)));
        Func<IBackend, CancellationToken, Task<OptimizationResult>> Optimize(PlanOptions options) =>
            (backend, token) =>
                Optimization.Plan(problem, null, new() { Steps = 1 }, options).RunAsync(backend, null, null, token);
        await using var unbroken = await Bench.StartAsync();
        var expected = await RunAsync(unbroken, Optimize(DearJobs with { Merge = merge }));
        await using var bench = await Bench.StartAsync();
        await StopAsync(bench, jobs: 2, Optimize(DearJobs with { Merge = merge }));

        var resumed = await RunAsync(bench, Optimize(DearJobs with { Merge = merge }));

        Assert.Equal(expected.History, resumed.History.AsEnumerable());
        Assert.Equal(unbroken.Provider.Creations, bench.Provider.Creations);
        Assert.Equal(merge is null ? 5 : 14, resumed.Value.Cost.Circuits);
    }

    [Fact]
    public async Task TheToolsJournalHoldsThePlanBeforeAnyJobAndNoCommandLine()
    {
        await using var bench = await Bench.StartAsync();
        await bench.ToolAsync([.. AzureCommandTests.Grad(bench, Bench.Free), "--journal", bench.Journal]);

        var lines = await File.ReadAllLinesAsync(bench.Journal);
        var records = lines.Skip(1).Select(line => JsonElement.Parse(line).Field("record")).ToList();
        var firstJob = records.FindIndex(record => record.Field("type").GetString() is "job" or "trial");

        Assert.Equal("""{"format":2}""", lines[0]);
        Assert.Equal(ProductVersion.Full, records[0].Field("version").GetString());
        Assert.Contains(records[..firstJob], record => record.TryGetProperty("plan", out _));
        Assert.DoesNotContain("--shots", string.Concat(lines));
    }

    private static PlanOptions Priced(Tariff tariff) =>
        new()
        {
            Shots = 8000,
            Seed = 2,
            Prefer = Objective.Price,
            Tariff = tariff,
        };

    private static async Task AssertRefusedAsync(string words, Func<Task> run) =>
        Assert.Contains(words, (await Assert.ThrowsAsync<InputException>(run)).Message);

    private static List<string> Batches(Bench bench)
    {
        using var journal = RunJournal.Open(bench.Journal);
        return [.. journal.Batches.Select(batch => batch.Fingerprint)];
    }

    private static async Task<T> RunAsync<T>(
        Bench bench,
        Func<IBackend, CancellationToken, Task<T>> run,
        CancellationToken cancellationToken = default
    )
    {
        await using var backend = bench.Open(options: new() { SkipTrial = true });
        return await run(backend, cancellationToken);
    }

    private static async Task StopAsync<T>(Bench bench, int jobs, Func<IBackend, CancellationToken, Task<T>> run)
    {
        using var stop = new CancellationTokenSource();
        bench.Server.Intercept = async (request, serve) =>
        {
            if (!request.IsJobPut || bench.Provider.Creations < jobs)
            {
                return await serve();
            }

            await stop.CancelAsync();
            return Answer.Dropped;
        };
        await Assert.ThrowsAnyAsync<OperationCanceledException>(() => RunAsync(bench, run, stop.Token));
        bench.Server.Intercept = (_, serve) => serve();
    }
}
