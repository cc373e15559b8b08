namespace ShiftRules.Azure;

/// <summary>
/// What some jobs have cost. A job counts from before it is sent. It goes on counting if it gives no result, as it may
/// be billed, unless it was rejected with no bill.
/// </summary>
/// <param name="Unsettled">The quotes of the jobs with neither a result nor a bill.</param>
/// <param name="Quoted">The quotes of the other jobs.</param>
/// <param name="Charged">For those same jobs, the bill or the quote, whichever is larger.</param>
/// <param name="Trials">The bills of trials on a checker, which say nothing of the target's quotes.</param>
internal sealed record Ledger(decimal Unsettled = 0, decimal Quoted = 0, decimal Charged = 0, decimal Trials = 0)
{
    /// <summary>The cap on Charged / Quoted, which keeps products within the range of a decimal.</summary>
    private const decimal MaxOverrun = 10_000;

    /// <summary>What counts towards the limit: the charges, and what the unsettled jobs are expected to cost.</summary>
    public decimal Spent => Charged + Trials + Expected(Unsettled);

    public static Ledger operator +(Ledger a, Ledger b) =>
        new(a.Unsettled + b.Unsettled, a.Quoted + b.Quoted, a.Charged + b.Charged, a.Trials + b.Trials);

    public static Ledger operator -(Ledger a, Ledger b) =>
        new(a.Unsettled - b.Unsettled, a.Quoted - b.Quoted, a.Charged - b.Charged, a.Trials - b.Trials);

    /// <summary>The share of a job that has a result or a bill.</summary>
    public static Ledger Settled(JobRecord job, Bill bill) =>
        new(Quoted: job.Amount, Charged: Math.Max(job.Amount, bill.Amount ?? 0));

    /// <summary>The share of a job that ended with no result.</summary>
    public static Ledger Failed(JobRecord job, FailureRecord failure)
    {
        if (failure.IsRejected)
        {
            return new();
        }

        return failure.Bill.Amount > 0 ? Settled(job, failure.Bill) : new(Unsettled: job.Amount);
    }

    /// <summary>A quote, raised by the factor by which bills have so far exceeded theirs.</summary>
    public decimal Expected(decimal quote)
    {
        if (Charged == Quoted || Quoted == 0)
        {
            return quote;
        }

        // This is min(Charged / Quoted, MaxOverrun), tested first because the quotient could overflow.
        var overrun = Charged / MaxOverrun < Quoted ? Charged / Quoted : MaxOverrun;
        return Math.Min(quote, PriceList.Ceiling) * overrun;
    }
}
