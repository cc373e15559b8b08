using ShiftRules.Tests.Azure.Rig;

namespace ShiftRules.Tests.Azure;

public sealed class AzureCommandTests
{
    /// <summary>E = cos a + cos b / 2.</summary>
    internal const string Problem = """
        {"qubits": 2, "parameters": {"a": 0.3, "b": -0.7}, "observable": "Z0 + 0.5 Z1",
         "gates": [{"gate": "rx", "qubits": [0], "angle": "a"}, {"gate": "ry", "qubits": [1], "angle": "b"}]}
        """;

    [Fact]
    public async Task ADryRunNeedsNoWorkspaceAndQuotesWhatTheRunCosts()
    {
        await using var bench = await Bench.StartAsync();
        var quote = await Cli.JsonAsync([.. Grad(bench, Bench.Paid), "--dry-run"]);
        var run = (await bench.ToolAsync([.. Grad(bench, Bench.Paid), "--yes", "--json"])).Json();
        Assert.Equal("USD", quote.Field("cost.price.currency").GetString());
        Assert.Equal(bench.Provider.Creations, (int)quote.Number("cost.circuits"));
        Assert.Equal(quote.Number("cost.price.amount"), run.Number("cost.price.amount"));
        Assert.InRange(run.Number("cost.price.amount") - (bench.Provider.Creations * 25.7899), 4000 * 0.0001645, 1.5);
    }

    [Theory]
    [InlineData(null, "", "needs your confirmation, or --yes")]
    [InlineData(null, "--max-cost 1000", "needs your confirmation, or --yes")]
    [InlineData("n", "", "did not send")]
    [InlineData("y", "--yes --max-cost 30", "would pass the cost limit of USD 30.00")]
    [InlineData("y", "--max-cost 1,000", "expected an amount")]
    public async Task APaidRunThatIsNotAgreedToSendsNothing(string? answer, string options, string message)
    {
        await using var bench = await Bench.StartAsync();
        var run = await Cli.RunAsync(
            [.. Grad(bench, Bench.Paid), .. options.Split(' ', StringSplitOptions.RemoveEmptyEntries)],
            bench.Environment,
            answer
        );
        Assert.Equal(2, run.ExitCode);
        Assert.Equal("", run.Output);
        Assert.Contains(message, run.Error);
        Assert.Empty(bench.Server.Requests);
        Assert.Empty(Directory.GetFiles(bench.Scratch.Folder, "*.jsonl", SearchOption.AllDirectories));
    }

    [Theory]
    [InlineData("--backend azure --shots 100", "found no --target")]
    [InlineData(
        "--backend azure --target ionq.qpu --shots 100",
        "unknown target 'ionq.qpu', expected one of ionq.simulator"
    )]
    [InlineData("--backend azure --target ionq.simulator", "expected --shots or --precision")]
    [InlineData("--backend azure --target ionq.simulator --shots 100", "no Azure Quantum workspace is set")]
    [InlineData("--backend azure --target quantinuum.sim.h2-1sc --shots 100", "syntax checker")]
    [InlineData("--dry-run --target ionq.simulator --targets missing.json", "missing.json")]
    public async Task WhatIsMissingIsNamed(string options, string message) =>
        Assert.Contains(
            message,
            await Cli.RefusedAsync(["grad", Paths.Reference("pauli-rotations.json"), .. options.Split(' ')])
        );

    [Fact]
    public async Task AnInterruptedRunResumesWithoutItsInputOrAnotherQuestion()
    {
        await using var bench = await Bench.StartAsync();
        using var stop = new CancellationTokenSource();
        bench.Server.Intercept = async (request, serve) =>
        {
            var answer = await serve();
            if (request.IsJobPut)
            {
                await stop.CancelAsync();
            }

            return answer;
        };
        var first = await Cli.RunAsync(
            [.. Grad(bench, Bench.Paid), "--at", "b=1.1"],
            bench.Environment,
            "y",
            stop.Token
        );
        Assert.Equal(130, first.ExitCode);
        Assert.Matches(@"(?s)Send \d jobs with 4,000 shots for USD .*shiftrules resume ", first.Error);
        File.Delete(bench.Scratch.PathOf("problem.json"));

        var resumed = (await bench.ToolAsync("resume", bench.Run, "--json")).Json();
        Close.Equal(
            [-Math.Sin(0.3), -Math.Sin(1.1) / 2],
            resumed.Numbers("gradient"),
            4 * resumed.Numbers("standardError").Max()
        );
        Assert.Equal(resumed.Number("cost.circuits"), bench.Provider.Creations);

        // A finished run gives its result again, with no workspace.
        Assert.Equal(
            resumed.Numbers("gradient"),
            (await Cli.JsonAsync("resume", resumed.Field("run").GetString()!)).Numbers("gradient")
        );
    }

    [Fact]
    public async Task FailedJobsAreRetriedOneAtATimeAndCancelledOnRequest()
    {
        await using var bench = await Bench.StartAsync();
        bench.Provider.Failure = job => job.Number <= 2 ? new { code = "ProviderTimeout" } : null;
        var failed = await bench.ToolAsync([.. Grad(bench, Bench.Free), "--skip-trial"]);
        var jobs = bench.Provider.Creations;
        var firstJob = bench.Provider.Jobs.Values.Single(job => job.Number == 1).Id;
        Assert.Equal(1, failed.ExitCode);
        Assert.Matches($"(?s){firstJob}.*ProviderTimeout.*--retry all", failed.Error);
        Assert.Equal(2, (await bench.ToolAsync("resume", bench.Run, "--retry", Guid.Empty.ToString())).ExitCode);

        using var stop = new CancellationTokenSource();
        bench.StopAtTheFirstPoll(stop);
        var interrupted = await Cli.RunAsync(
            ["resume", bench.Run, "--retry", firstJob],
            bench.Environment,
            null,
            stop.Token
        );
        Assert.Equal(130, interrupted.ExitCode);
        Assert.Equal(1, (await bench.ToolAsync("cancel", bench.Run, "--json")).Json().Number("cancelled"));
        bench.Provider.IsQueued = _ => false;
        Assert.Equal(0, (await bench.ToolAsync("resume", bench.Run, "--retry", "all")).ExitCode);
        Assert.Equal(jobs + 3, bench.Provider.Creations);
    }

    [Fact]
    public async Task TheCostLimitHoldsOverAnOptimisationAndItsResumes()
    {
        await using var bench = await Bench.StartAsync();
        string[] optimize =
        [
            "optimize",
            .. Grad(bench, Bench.Paid)[1..],
            "--optimizer",
            "descent",
            "--steps",
            "2",
            "--yes",
        ];
        var quote = (await Cli.JsonAsync([.. optimize, "--dry-run"])).Number("cost.price.amount");
        var refused = await bench.ToolAsync([.. optimize, "--max-cost", Invariant($"{quote - 1}")]);
        Assert.Equal(2, refused.ExitCode);
        Assert.Equal(0, bench.Provider.Creations);

        // The bills come in higher than the quotes.
        bench.Provider.Bill = _ => 40;
        var stopped = await bench.ToolAsync([.. optimize, "--max-cost", Invariant($"{quote + 1}")]);
        var jobs = bench.Provider.Creations;
        Assert.Equal(2, stopped.ExitCode);
        Assert.Contains("cost limit", stopped.Error);
        Assert.InRange(40 * jobs, 40, quote + 1);
        Assert.Equal(2, (await bench.ToolAsync("resume", bench.Run)).ExitCode);
        Assert.Equal(jobs, bench.Provider.Creations);

        var finished = (await bench.ToolAsync("resume", bench.Run, "--max-cost", "1000", "--json")).Json();
        Assert.Equal(40 * bench.Provider.Creations, finished.Number("cost.price.amount"));
        Assert.Equal(finished.Number("cost.shots"), bench.Provider.Jobs.Values.Sum(job => job.Shots));
        Assert.True(finished.Number("value") < Math.Cos(0.3) + (Math.Cos(0.7) / 2));
    }

    [Fact]
    public async Task TargetsHaveAStatusOnlyWithAWorkspace()
    {
        await using var bench = await Bench.StartAsync();
        var mine = bench.Scratch.Write(
            "mine.json",
            File.ReadAllText(Paths.InRepository("azure-targets.json")).Replace("ionq.simulator", "ionq.next")
        );
        var offline = await Cli.JsonAsync("targets");
        var live = (await bench.ToolAsync("targets", "--targets", mine, "--json")).Json();
        Assert.All(offline.Field("targets").EnumerateArray(), target =>
            Assert.Null(target.Field("status").GetString())
        );
        Assert.Equal(
            ["NotInWorkspace", "Available"],
            live.Field("targets").EnumerateArray().Take(2).Select(target => target.Field("status").GetString())
        );
        Assert.Contains("also offers ionq.simulator", Assert.Single(live.Texts("notes")));
    }

    [Fact]
    public async Task AnExportReplacesAnEarlierOneAndNothingElse()
    {
        using var scratch = new Scratch();
        string[] export =
        [
            "export",
            scratch.Write("problem.json", Problem),
            "--target",
            Bench.Free,
            "--out",
            scratch.PathOf("out"),
        ];
        var stranger = scratch.Write("out/circuit-1.ll", "mine");
        Assert.Contains("no finished export", await Cli.RefusedAsync(export), StringComparison.Ordinal);
        Assert.Equal("mine", await File.ReadAllTextAsync(stranger));
        File.Delete(stranger);
        await Cli.JsonAsync(export);
        var stale = scratch.Write("out/circuit-99.ll", "");
        var own = scratch.Write("out/circuit-mine.ll", "");
        await Cli.JsonAsync(export);
        await Cli.JsonAsync(export);
        Assert.False(File.Exists(stale));
        Assert.True(File.Exists(own));
        scratch.Write("out/manifest.json", """{"name": "an extension"}""");
        Assert.Contains("no export wrote", await Cli.RefusedAsync(export));
    }

    [Theory]
    [InlineData("resume")]
    [InlineData("cancel")]
    public async Task AnUnknownRunIsRefused(string command)
    {
        Assert.Contains("found no such run", await Cli.RefusedAsync(command, "nothing"));
        using var scratch = new Scratch();
        await Cli.RefusedAsync(command, scratch.Write("problem.json", Problem));
    }

    /// <summary>A gradient of four jobs: two shifts for each parameter, unmerged.</summary>
    internal static string[] Grad(Bench bench, string target) =>
        [
            "grad",
            bench.Scratch.Write("problem.json", Problem),
            "--backend",
            "azure",
            "--target",
            target,
            "--shots",
            "4000",
            "--merge",
            "no",
        ];
}
