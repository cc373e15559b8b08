using ShiftRules.Plans;

namespace ShiftRules.Azure;

/// <summary>A request as a target will get it: one program, in as many jobs as the shot cap makes necessary.</summary>
internal sealed record CompiledRequest(AzureTarget Target, ShotRequest Request, string Qir, QirSummary Summary)
{
    public long Jobs => Target.JobsFor(Request);

    /// <summary>The price of all its jobs.</summary>
    public decimal Amount
    {
        get
        {
            try
            {
                var larger = Jobs == 0 ? 0 : Request.Shots % Jobs;
                var amount = Jobs == 0 ? 0 : (larger * AmountOf(0)) + ((Jobs - larger) * AmountOf(Jobs - 1));
                return amount <= PriceList.Ceiling ? amount : throw new OverflowException();
            }
            catch (OverflowException)
            {
                throw new InputException(
                    Invariant(
                        $"one circuit would cost over {Target.Currency} {PriceList.Ceiling:0e0} on {Target.Id}: check its prices and the shots"
                    )
                );
            }
        }
    }

    /// <summary>The shots of one of its jobs. They differ by at most one, the larger first.</summary>
    public long ShotsOf(long job) => (Request.Shots / Jobs) + (job < Request.Shots % Jobs ? 1 : 0);

    public decimal AmountOf(long job) => Target.Prices.Of(Summary, ShotsOf(job));
}
