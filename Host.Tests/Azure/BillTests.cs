using System.Text.Json;
using ShiftRules.Azure;
using ShiftRules.Tests.Azure.Rig;

namespace ShiftRules.Tests.Azure;

/// <summary>How the service's bills are read, shown and held to the limit.</summary>
public sealed class BillTests
{
    [Theory]
    [InlineData("USD", "null", null)]
    [InlineData("USD", """{"currencyCode": null, "estimatedTotal": null, "events": null}""", null)]
    [InlineData("USD", """{"currencyCode": "usd", "estimatedTotal": 26.5}""", 26.5)]
    [InlineData("USD", """{"currencyCode": "USD", "estimatedTotal": 0, "events": []}""", 0.0)]
    [InlineData("USD", """{"currencyCode": "EUR", "estimatedTotal": 0}""", null)]
    [InlineData("HQC", """{"currencyCode": "USD", "estimatedTotal": 0, "events": []}""", null)]
    public void ABillIsReadInTheTargetsCurrency(string currency, string estimate, double? amount) =>
        Assert.Equal(new Bill((decimal?)amount), Read(currency, JsonElement.Parse(estimate)));

    [Theory]
    [InlineData("""{"currencyCode": "EUR", "estimatedTotal": 54.25}""", "found EUR 54.25, expected an amount in USD")]
    [InlineData("""{"currencyCode": "USD", "estimatedTotal": -3}""", "found the amount -3 in USD")]
    [InlineData("""{"currencyCode": "USD", "estimatedTotal": "26,5"}""", "found the amount \"26,5\" in USD")]
    [InlineData("""{"currencyCode": "USD", "estimatedTotal": "NaN"}""", "found the amount \"NaN\" in USD")]
    [InlineData("""{"currencyCode": "USD", "estimatedTotal": 1e400}""", "found the amount 1e400 in USD")]
    [InlineData("""{"currencyCode": "USD", "estimatedTotal": [3]}""", "found the amount [3] in USD")]
    [InlineData("""{"currencyCode": "USD"}""", "found no amount in USD")]
    [InlineData("""{"estimatedTotal": 3}""", "an unnamed currency")]
    [InlineData("""{"currencyCode": "USD", "estimatedTotal": 3, "events": 7}""", "expected a list of usage events")]
    [InlineData("26.5", "expected an object")]
    public void ABillThatCannotBeReadSaysWhy(string estimate, string fault)
    {
        var bill = Read("USD", JsonElement.Parse(estimate));
        Assert.Null(bill.Amount);
        Assert.Contains(fault, bill.Fault);
    }

    [Theory]
    [InlineData("ehqc", 5.01, "found ehqc 5.01 beside a total of 0 in USD, expected an amount in HQC")]
    [InlineData("hqc", -1, "found the amount -1 in hqc")]
    public void CreditsOfAnotherKindOrBelowZeroCannotBeRead(string dimension, double credits, string fault) =>
        Assert.Contains(fault, Read("HQC", JsonSerializer.SerializeToElement(InCredits(dimension, credits, 0))).Fault);

    [Theory]
    [InlineData(0)]
    [InlineData(75)]
    public async Task CreditsBesideATotalInMoneyDoNotStopARun(double dollars)
    {
        await using var bench = await Bench.StartAsync();
        bench.Provider.CostEstimate = job => job.Target == Bench.PaidInCredits ? InCredits("hqc", 6, dollars) : null;
        await using var backend = bench.Open(Bench.PaidInCredits, new() { MaxCost = 20 });

        Bench.AssertCounting(3, await backend.SampleAsync(Bench.Counting(3), null, default));

        Price[] billed = dollars == 0 ? [new(18, "HQC")] : [new(18, "HQC"), new(225, "USD")];
        Assert.Equal(billed, backend.Billed);
        Assert.Equal(new(18, "HQC"), backend.Spent);
    }

    [Theory]
    [InlineData("EUR", 54)]
    [InlineData("USD", -54)]
    public async Task AnUnreadableBillHoldsTheRunUntilTheQuotesAreTrusted(string currency, double total)
    {
        await using var bench = await Bench.StartAsync();
        bench.Provider.CostEstimate = job => OnHardware(job, currency, total);
        for (var process = 0; process < 2; process++)
        {
            var options = new AzureBackendOptions
            {
                MaxCost = 200,
                SkipTrial = true,
                RetryFailed = true,
            };
            var error = await Assert.ThrowsAsync<RunException>(() =>
                bench.RunAsync(Bench.Counting(4), Bench.Paid, options)
            );
            Assert.Matches($"found .*{currency}.*AzureBackendOptions.TrustQuotes", error.Message);
            Assert.DoesNotContain("--", error.Message);
            Assert.Equal(1, bench.Provider.Creations);
        }

        await using var backend = bench.Open(Bench.Paid, new() { TrustQuotes = true });
        Bench.AssertCounting(4, await backend.SampleAsync(Bench.Counting(4), null, default));
        Assert.Equal(4, bench.Provider.Creations);
        Assert.Equal(backend.Quoted, backend.Spent);
        Assert.Contains("the real cost may be higher", Assert.Single(backend.Notes));
    }

    [Theory]
    [InlineData("--yes --max-cost 200", 1)]
    [InlineData("--yes", 4)]
    public async Task TheToolNamesTheCurrencyAndTheWayToGoOn(string options, int jobsAtTheStop)
    {
        await using var bench = await Bench.StartAsync();
        bench.Provider.CostEstimate = job => OnHardware(job, "EUR", 54);

        var stopped = await bench.ToolAsync([.. AzureCommandTests.Grad(bench, Bench.Paid), .. options.Split(' ')]);
        var stillStopped = await bench.ToolAsync("resume", bench.Run);

        Assert.All([stopped, stillStopped], (Cli run) =>
        {
            Assert.Equal(1, run.ExitCode);
            Assert.Matches(@"(?s)EUR 54\.00.*add --trust-quotes.*shiftrules resume \S+ --trust-quotes", run.Error);
        });
        Assert.Equal(jobsAtTheStop, bench.Provider.Creations);

        var finished = await bench.ToolAsync("resume", bench.Run, "--trust-quotes");
        Assert.Contains("EUR 216.00, with no bill in USD for 4 jobs", finished.Output);
        Assert.Equal(0, (await bench.ToolAsync("resume", bench.Run)).ExitCode);
        Assert.Equal(4, bench.Provider.Creations);
    }

    [Fact]
    public async Task ATargetThatIsListedAsFreeButBillsIsHeldToTheLimit()
    {
        await using var bench = await Bench.StartAsync();
        bench.Provider.Bill = _ => 10;

        await AssertError.SaysAsync<InputException>("3 jobs with 300 shots for USD 30.00", () =>
            bench.RunAsync(Bench.Counting(4), Bench.Free, new() { MaxCost = 30 })
        );

        Assert.Equal(1, bench.Provider.Creations);
    }

    [Fact]
    public async Task UntilABillComesEachBatchBeginsWithOneJob()
    {
        await using var bench = await Bench.StartAsync();
        bench.Provider.CostEstimate = job => job.Number > 2 ? OnHardware(job, "EUR", 54) : null;
        await using var backend = bench.Open(Bench.Paid, new() { MaxCost = 200 });

        await backend.SampleAsync(Bench.Counting(2), null, default);
        await AssertError.SaysAsync<RunException>("EUR", () => backend.SampleAsync(Bench.Counting(4), null, default));

        Assert.Equal(3, bench.Provider.Creations);
    }

    [Fact]
    public async Task AFirstBillThatComesLateIsStillSeen()
    {
        await using var bench = await Bench.StartAsync();
        var looks = 0;
        bench.Provider.CostEstimate = job => ++looks > 2 ? OnHardware(job, "USD", 90) : null;
        var options = new AzureBackendOptions { MaxCost = 110, SkipTrial = true };

        await Assert.ThrowsAsync<InputException>(() => bench.RunAsync(Bench.Counting(4), Bench.Paid, options));

        Assert.Equal(1, bench.Provider.Creations);
    }

    [Theory]
    [InlineData(10)]
    [InlineData(40)]
    public async Task TheServicesTotalStandsBesideTheQuote(double bill)
    {
        await using var bench = await Bench.StartAsync();
        bench.Provider.Bill = _ => bill;
        var grad = AzureCommandTests.Grad(bench, Bench.Paid);
        var quote = (await Cli.JsonAsync([.. grad, "--dry-run"])).Number("cost.price.amount");

        var cost = (await bench.ToolAsync([.. grad, "--yes", "--json"])).Json().Field("cost");
        var text = (await bench.ToolAsync("resume", bench.Run)).Output;

        Assert.Equal(quote, cost.Number("quoted.amount"));
        Assert.Equal(4 * bill, Assert.Single(cost.Field("billed").EnumerateArray()).Number("amount"));
        Assert.Equal(0, cost.Number("jobsWithoutBill"));
        Assert.Equal(Math.Max(quote, 4 * bill), cost.Number("price.amount"));
        Assert.Contains(Invariant($"Billed by the service: USD {4 * bill:N2}."), text);
    }

    private static Bill Read(string currency, JsonElement estimate) =>
        new BillReader(currency, isFree: false, Printable.Of).Read(estimate);

    private static object OnHardware(HeldJob job, string currencyCode, double total) =>
        new { currencyCode, estimatedTotal = job.Target == Bench.Paid ? total : 0 };

    private static object InCredits(string dimensionId, double amountBilled, double dollars) =>
        new
        {
            currencyCode = "USD",
            estimatedTotal = dollars,
            events = new[] { new { dimensionId, amountBilled } },
        };
}
