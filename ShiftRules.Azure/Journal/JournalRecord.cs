using System.Text.Json.Serialization;

namespace ShiftRules.Azure;

/// <summary>One line of a journal. These shapes are a stored format: change them only with <see cref="JournalFile.Format"/>.</summary>
[JsonPolymorphic(TypeDiscriminatorPropertyName = "type")]
[JsonDerivedType(typeof(RunRecord), "run")]
[JsonDerivedType(typeof(TermsRecord), "terms")]
[JsonDerivedType(typeof(BatchRecord), "batch")]
[JsonDerivedType(typeof(JobRecord), "job")]
[JsonDerivedType(typeof(AcceptedRecord), "accepted")]
[JsonDerivedType(typeof(ResultRecord), "result")]
[JsonDerivedType(typeof(FailureRecord), "failure")]
[JsonDerivedType(typeof(TrialRecord), "trial")]
[JsonDerivedType(typeof(TrialEndRecord), "trialEnd")]
internal abstract record JournalRecord;

/// <summary>The first record: where the run takes place, and what it computes.</summary>
/// <param name="Id">The ids of its jobs derive from this one.</param>
/// <param name="Version">The version of ShiftRules that began it.</param>
/// <param name="Workspace">Where its jobs are.</param>
/// <param name="Target">The target as it was then, since its prices and its shot cap shaped the jobs.</param>
/// <param name="Command">Null for a run of a library user's own program.</param>
/// <param name="Checkers">The free targets on which a circuit may be tried first, the best first.</param>
internal sealed record RunRecord(
    Guid Id,
    string Version,
    WorkspaceName Workspace,
    TargetEntry Target,
    StoredCommand? Command = null,
    List<TargetEntry>? Checkers = null
) : JournalRecord
{
    public static RunRecord New(AzureWorkspace workspace, AzureTarget target, StoredCommand? command = null) =>
        new(
            Guid.NewGuid(),
            typeof(RunRecord).Assembly.GetName().Version!.ToString(3),
            workspace.Name,
            target.Entry,
            command,
            [.. target.Checkers().Select(checker => checker.Entry)]
        );
}

/// <summary>All that it takes to make the same plan again.</summary>
/// <param name="Arguments">The command line, with the seed that was given or drawn, and without the problem.</param>
/// <param name="Problem">The text of a problem file, which stands in for every input file.</param>
internal sealed record StoredCommand(List<string> Arguments, string Problem);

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

/// <summary>The start of a batch, with the <see cref="Fingerprint"/> of its requests.</summary>
internal sealed record BatchRecord(int Batch, string Fingerprint) : JournalRecord;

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

/// <summary>A job's place in the run. A request has several parts if it exceeds the shot cap. All count from 0.</summary>
internal sealed record JobSlot(int Batch, int Request, int Part);
