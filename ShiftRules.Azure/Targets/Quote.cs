namespace ShiftRules.Azure;

/// <summary>What some jobs will take on a target.</summary>
internal sealed record Quote(long Jobs, long Shots, Price Price)
{
    public static Quote Of(AzureTarget target, IReadOnlyCollection<JobRecord> jobs) =>
        new(jobs.Count, jobs.Sum(job => job.Shots), target.PriceOf(jobs.Sum(job => job.Amount)));

    public override string ToString() => Invariant($"{Jobs:N0} job{(Jobs == 1 ? "" : "s")} with {Shots:N0} shots for {Price}");
}
