using System.Text.Json;
using System.Text.Json.Serialization;

namespace ShiftRules.Azure;

/// <summary>The records of a run on Azure Quantum, each with the name under which it is stored.</summary>
internal static class AzureRecords
{
    public static JournalLines Lines { get; } =
        new(
            new(typeof(RunRecord), "run"),
            new(typeof(TermsRecord), "terms"),
            new(typeof(BatchRecord), "batch"),
            new(typeof(JobRecord), "job"),
            new(typeof(AcceptedRecord), "accepted"),
            new(typeof(ResultRecord), "result"),
            new(typeof(FailureRecord), "failure"),
            new(typeof(TrialRecord), "trial"),
            new(typeof(TrialEndRecord), "trialEnd")
        );
}

/// <summary>The first record: where the run takes place.</summary>
/// <param name="Id">The ids of its jobs derive from this one.</param>
/// <param name="Version">The version of ShiftRules that began it, and from format 2 its commit.</param>
/// <param name="Workspace">Where its jobs are.</param>
/// <param name="Target">The target as it was then, since its prices and its shot cap shaped the jobs.</param>
/// <param name="Command">In format 1, what the tool was asked to do. Later formats have a record for that.</param>
/// <param name="Checkers">The free targets on which a circuit may be tried first, the best first.</param>
internal sealed record RunRecord(
    Guid Id,
    string Version,
    WorkspaceName Workspace,
    TargetEntry Target,
    Format1Command? Command = null,
    List<TargetEntry>? Checkers = null
) : JournalRecord
{
    public static RunRecord New(AzureWorkspace workspace, AzureTarget target) =>
        new(
            Guid.NewGuid(),
            ProductVersion.Full,
            workspace.Name,
            target.Entry,
            Checkers: [.. target.Checkers().Select(checker => checker.Entry)]
        );
}

/// <summary>What the whole run may cost from here on.</summary>
/// <param name="Approved">The total that the user has agreed to.</param>
/// <param name="MaxCost">The total that no agreement passes.</param>
/// <param name="SkipsTrial">Whether jobs are sent without a trial.</param>
/// <param name="TrustsQuotes">Whether the run goes on after a bill that cannot be read.</param>
internal sealed record TermsRecord(
    decimal Approved,
    decimal? MaxCost = null,
    [property: JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingDefault)] bool SkipsTrial = false,
    [property: JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingDefault)] bool TrustsQuotes = false
) : JournalRecord;

/// <summary>The start of a batch.</summary>
/// <param name="Batch">Its number, from 0.</param>
/// <param name="Fingerprint">The <see cref="BatchFingerprint"/> of its requests.</param>
/// <param name="Plan">The <see cref="StoredPlan"/> whose first round it is. Format 1 has none.</param>
/// <param name="ShotsAfterPilot">For the round after a pilot, the shots of each circuit of the same plan.</param>
internal sealed record BatchRecord(
    int Batch,
    string Fingerprint,
    JsonElement? Plan = null,
    long[]? ShotsAfterPilot = null
) : JournalRecord;

/// <summary>A job that is about to be sent, with its quoted price. A later attempt replaces one that failed.</summary>
internal sealed record JobRecord(Guid Id, JobSlot Slot, int Attempt, long Shots, decimal Amount) : JournalRecord;

/// <summary>The service has this job, so it is never sent again.</summary>
internal sealed record AcceptedRecord(Guid Id) : JournalRecord;

/// <summary>A job's <see cref="JobOutput"/>, and the three parts of its <see cref="Bill"/>.</summary>
internal sealed record ResultRecord(
    Guid Id,
    Dictionary<string, long> Counts,
    long Dropped,
    decimal? Billed = null,
    Price? OtherTotal = null,
    string? BillFault = null
) : JournalRecord
{
    public Bill ToBill() => new(Billed, OtherTotal, BillFault);
}

/// <summary>A job that ended with no usable result. A later record for the same job replaces this one.</summary>
/// <param name="Id">The job.</param>
/// <param name="Bill">What the service says that it cost.</param>
/// <param name="IsRejected">Whether it failed and was not billed, so that it does not count towards the limit.</param>
internal sealed record FailureRecord(Guid Id, Bill Bill, bool IsRejected) : JournalRecord;

/// <summary>A trial job that is about to be sent to one of the run's checkers.</summary>
internal sealed record TrialRecord(Guid Id, string Checker, int Attempt) : JournalRecord;

/// <summary>The end of a trial job, with the reason if it failed.</summary>
internal sealed record TrialEndRecord(Guid Id, Bill Bill, string? Failure = null) : JournalRecord;

/// <summary>
/// A job's place in the run. A request has several parts if it exceeds the shot cap. All count from 0.
/// </summary>
internal sealed record JobSlot(int Batch, int Request, int Part);
