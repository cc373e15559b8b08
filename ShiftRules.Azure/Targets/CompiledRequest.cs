using ShiftRules.Plans;

namespace ShiftRules.Azure;

/// <summary>A request as a target will get it: one program, in as many jobs as the shot cap needs.</summary>
internal sealed record CompiledRequest(AzureTarget Target, ShotRequest Request, string Qir, QirSummary Summary)
{
    public long Jobs => Target.JobsFor(Request);

    /// <summary>The price of all its jobs.</summary>
    public decimal Amount
    {
        get
        {
            if (Jobs == 0)
            {
                return 0;
            }

            try
            {
                var amount = (LargerJobs * AmountOf(0)) + ((Jobs - LargerJobs) * AmountOf(Jobs - 1));
                return amount <= PriceList.Ceiling ? amount : throw TooExpensive();
            }
            catch (OverflowException)
            {
                throw TooExpensive();
            }
        }
    }

    /// <summary>How many jobs take one shot more than the others. They come first.</summary>
    private long LargerJobs => Request.Shots % Jobs;

    public long ShotsOf(long job) => (Request.Shots / Jobs) + (job < LargerJobs ? 1 : 0);

    public decimal AmountOf(long job) => Target.Prices.Of(Summary, ShotsOf(job));

    private InputException TooExpensive() =>
        new(
            Invariant($"one circuit would cost over {Target.Currency} {PriceList.Ceiling:0e0} on {Target.Id}: ")
                + "check its prices and the shots"
        );
}
