namespace ShiftRules.Azure;

/// <summary>What a run has cost. A job counts from before it is sent, and goes on counting if it fails, as it may be billed.</summary>
/// <param name="Unsettled">The quotes of the jobs with no result.</param>
/// <param name="Quoted">The quotes of the jobs with a result.</param>
/// <param name="Charged">For those same jobs, the bill or the quote, whichever is larger.</param>
internal sealed record Ledger(decimal Unsettled, decimal Quoted, decimal Charged)
{
    private const decimal MaxOverrun = 10_000;

    public decimal Spent => Charged + Expected(Unsettled);

    /// <summary>A quote, raised by the factor by which bills have so far exceeded theirs.</summary>
    public decimal Expected(decimal quote) =>
        Charged == Quoted || Quoted == 0
            ? quote
            : Math.Min(quote, PriceList.Ceiling) * (Charged / MaxOverrun < Quoted ? Charged / Quoted : MaxOverrun);

    public Ledger With(JobRecord job) => this with { Unsettled = Unsettled + job.Amount };

    public Ledger With(JobRecord job, ResultRecord result) =>
        new(Unsettled - job.Amount, Quoted + job.Amount, Charged + Math.Max(job.Amount, result.Billed ?? 0));
}
