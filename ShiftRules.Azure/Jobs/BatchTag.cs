namespace ShiftRules.Azure;

/// <summary>
/// The tag by which a job names the circuits of its batch. A job's id follows from its place in the run alone, so an
/// old copy of a journal that plans a batch differently finds jobs that ran other circuits.
/// </summary>
internal static class BatchTag
{
    private const string Prefix = "shiftrules-batch-";

    public static string Of(BatchRecord batch) => Prefix + batch.Fingerprint;

    /// <summary>Whether the job says that it is of another batch. Jobs of earlier releases have no tag.</summary>
    public static bool Contradicts(ItemReply job, BatchRecord batch) =>
        job.Tags?.Exists(tag => tag?.StartsWith(Prefix, StringComparison.Ordinal) == true && tag != Of(batch)) == true;
}
