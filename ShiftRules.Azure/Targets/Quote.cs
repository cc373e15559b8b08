namespace ShiftRules.Azure;

/// <summary>What some jobs will take on a target.</summary>
internal sealed record Quote(long Jobs, long Shots, Price Price)
{
    public static Quote Of(AzureTarget target, IReadOnlyCollection<JobRecord> jobs) =>
        new(jobs.Count, jobs.Sum(job => job.Shots), target.PriceOf(jobs.Sum(job => job.Amount)));

    /// <summary>This quote and so many of another.</summary>
    public Quote Plus(Quote other, long times)
    {
        Limits.Check(Shots + ((double)times * other.Shots), 1e18, "shots in one run");
        Limits.Check(times * (double)other.Price.Amount, (double)PriceList.Ceiling, $"{Price.Currency} in one run");
        var amount = Price.Amount + (times * other.Price.Amount);
        return new(Jobs + (times * other.Jobs), Shots + (times * other.Shots), new(amount, Price.Currency));
    }

    public override string ToString()
    {
        var noun = Jobs == 1 ? "job" : "jobs";
        var price = Price.Amount > 0 ? $" for {Price}" : "";
        return Invariant($"{Jobs:N0} {noun} with {Shots:N0} shots{price}");
    }
}
