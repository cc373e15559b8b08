using System.Globalization;
using Azure.Core;
using ShiftRules.Azure;
using ShiftRules.Tests.Azure.Rig;

namespace ShiftRules.Tests.Azure;

/// <summary>Twelve things that went wrong for users of other Azure Quantum clients.</summary>
public sealed class ReportedFailureTests
{
    [Fact]
    public async Task AResultIsFetchedAfterItsLinkExpired()
    {
        await using var bench = await Bench.StartAsync();
        await bench.AbandonAsync(Bench.Counting(1));
        var links = 0;
        bench.Provider.LinkLife = () => TimeSpan.FromHours(Interlocked.Increment(ref links) <= 2 ? -1 : 1);
        Bench.AssertCounting(1, await bench.RunAsync(Bench.Counting(1)));
        Assert.Equal(2, bench.Server.Requests.Count(request => (string?)request.Body?["blobName"] == "outputData"));
    }

    [Fact]
    public async Task ATargetThatIgnoresTheShotsIsNoticed()
    {
        await using var bench = await Bench.StartAsync();
        bench.Provider.Output = (_, _) => Provider.V2([("[1]", 1)]);
        var error = await Assert.ThrowsAsync<RunException>(() => bench.RunAsync([Bench.Giving("1", 1000)]));
        Assert.Contains("returned 1 usable shots of the 1,000 asked for", error.Message);
        var parameters = bench.Provider.Jobs.Values.Single().Order["inputParams"]!;
        Assert.Equal(1000, (int)parameters["shots"]!);
        Assert.Equal(1000, (int)parameters["count"]!);
    }

    [Fact]
    public async Task ShortCountsAreUsedAsTheyCameAndNoted()
    {
        await using var bench = await Bench.StartAsync();
        bench.Provider.Output = (_, _) => Provider.V2([("[0]", 496), ("[1]", 496)]);
        await using var backend = bench.Open("ionq.simulator");
        Assert.Equal(
            "0: 496, 1: 496",
            Bench.Text((await backend.SampleAsync([Bench.Rotated([Math.PI / 2], 1000)], null, default))[0])
        );
        Assert.Contains("992 shots where 1,000", Assert.Single(backend.Notes));
    }

    [Theory]
    [InlineData("""{"Histogram": ["[0]", 0.49, "[1]", 0.5]}""", "0: 490, 1: 500")]
    [InlineData("""{"Histogram": ["[0]", 0.5000001, "[1]", 0.5000001]}""", "0: 500, 1: 500")]
    public async Task ProbabilitiesNeedNotSumToOne(string blob, string counts) =>
        Assert.Equal(counts, await JobOutputTests.TextAsync(blob, 1, 1000));

    [Fact]
    public async Task RepeatedOutcomesAddUp() =>
        Assert.Equal(
            "01: 70, 10: 30",
            await JobOutputTests.TextAsync(
                """
                {"Results": [{"Histogram": [
                  {"Outcome": [0,1], "Count": 50}, {"Outcome": [1,0], "Count": 30}, {"Outcome": [0,1], "Count": 20}
                ]}]}
                """,
                2,
                100
            )
        );

    [Theory]
    [InlineData("ionq.simulator")]
    [InlineData("quantinuum.sim.h2-1e")]
    [InlineData("quantinuum.sim.helios-1e")]
    public async Task BitsComeBackInOrder(string target)
    {
        await using var bench = await Bench.StartAsync();
        var counts = await bench.RunAsync(
            [Bench.Giving("1000"), Bench.Giving("1101")],
            target,
            new() { MaxCost = 100 }
        );
        Assert.Equal(["1000: 100", "1101: 100"], counts.Select(Bench.Text));
    }

    [Fact]
    public async Task EveryReadingOfAJobGivesTheSameCounts()
    {
        await using var bench = await Bench.StartAsync();
        bench.Provider.Output = (_, chances) =>
            new { Histogram = chances.SelectMany(entry => new object[] { $"[{entry.Key}]", entry.Value }) };
        for (var reading = 0; reading < 3; reading++)
        {
            Assert.Equal("0: 77, 1: 23", Bench.Text((await bench.RunAsync([Bench.Rotated([1])]))[0]));
            File.WriteAllLines(
                bench.Journal,
                File.ReadAllLines(bench.Journal).Where(line => !line.Contains("\"result\""))
            );
        }

        Assert.Equal(1, bench.Provider.Creations);
    }

    [Fact]
    public async Task AnglesHaveADecimalPointInEveryLocale()
    {
        var commas = (CultureInfo)CultureInfo.InvariantCulture.Clone();
        commas.NumberFormat.NumberDecimalSeparator = ",";
        commas.NumberFormat.NumberGroupSeparator = ".";
        commas.NumberFormat.NegativeSign = "−";
        CultureInfo.CurrentCulture = commas;
        await using var bench = await Bench.StartAsync();
        await bench.RunAsync([Bench.Rotated([-1.25], 1000)], Bench.Paid, new() { MaxCost = 30.5m });
        Close.Equal(
            [Math.Pow(Math.Sin(0.625), 2)],
            [QirMachine.Run(bench.Provider.Jobs.Values.Single().Qir!, "ENTRYPOINT__main")["1"]],
            1e-14
        );
        Assert.Contains("30.5", File.ReadAllText(bench.Journal));
    }

    [Fact]
    public async Task AFailureWithNoWordsStillNamesTheJobAndTheTarget()
    {
        await using var bench = await Bench.StartAsync();
        bench.Provider.Failure = _ => new { code = (string?)null, message = (string?)null };
        var error = await Assert.ThrowsAsync<RunException>(() => bench.RunAsync(Bench.Counting(1)));
        Assert.Equal(
            $"job {bench.Provider.Jobs.Keys.Single()} on {Bench.Free} ended as Failed, with no reason given",
            error.Message
        );
    }

    [Fact]
    public async Task ALongWaitInTheQueueIsNoFailure()
    {
        await using var bench = await Bench.StartAsync();
        var polls = 0;
        bench.Provider.IsQueued = _ => ++polls < 40;
        bench.Server.Intercept = async (request, serve) =>
            request.IsJobGet && request.Number % 5 == 0 ? new(200, new { status = "AStateOfTomorrow" }) : await serve();
        Bench.AssertCounting(1, await bench.RunAsync(Bench.Counting(1)));
        Assert.Equal(40, polls);
        Assert.Equal(1, bench.Provider.Creations);
    }

    [Fact]
    public async Task AnExpiredTokenIsRenewed()
    {
        await using var bench = await Bench.StartAsync(tls: true);
        var credential = new NumberedTokens();
        bench.Server.Accepts = token => int.Parse(token, CultureInfo.InvariantCulture) > bench.Provider.Creations;
        await using var backend = bench.Open(
            workspace: new(LoopbackServer.Subscription, "group", "lab", bench.Server.Endpoint, credential),
            connections: 1
        );
        Bench.AssertCounting(3, await backend.SampleAsync(Bench.Counting(3), null, default));
        Assert.Equal(4, credential.Issued);
        Assert.Equal(3, bench.Provider.Creations);
    }

    [Theory]
    [InlineData("ionq.simulator")]
    [InlineData("quantinuum.qpu.h2-1")]
    public void OutputIsRecordedAsTheServiceExpects(string target)
    {
        var program = AzureTarget.Find(target).Compile(Bench.Giving("011"), default);
        Assert.Equal(["011"], QirMachine.Run(program.Qir, program.Summary.EntryPoint).Keys);
        Assert.Contains("\"output_labeling_schema\"", program.Qir);
        Assert.Contains("\"required_num_results\"=\"3\"", program.Qir);
        var miscounted = program.Qir.Replace("array_record_output(i64 3", "array_record_output(i64 2");
        Assert.Throws<FormatException>(() => QirMachine.Run(miscounted, program.Summary.EntryPoint));
    }

    /// <summary>Gives the tokens 1, 2, 3, ..., each of which claims to last an hour.</summary>
    private sealed class NumberedTokens : TokenCredential
    {
        public int Issued { get; private set; }

        public override AccessToken GetToken(TokenRequestContext requestContext, CancellationToken cancellationToken)
        {
            Assert.Equal("https://quantum.microsoft.com/.default", Assert.Single(requestContext.Scopes));
            Issued++;
            return new(Invariant($"{Issued}"), DateTimeOffset.UtcNow.AddHours(1));
        }

        public override ValueTask<AccessToken> GetTokenAsync(
            TokenRequestContext requestContext,
            CancellationToken cancellationToken
        ) => new(GetToken(requestContext, cancellationToken));
    }
}
