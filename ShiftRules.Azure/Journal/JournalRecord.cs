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
internal abstract record JournalRecord;

/// <summary>The first record: where the run takes place, and what it computes.</summary>
/// <param name="Id">The ids of its jobs derive from this one.</param>
/// <param name="Version">The version of ShiftRules that began it.</param>
/// <param name="Workspace">Where its jobs are.</param>
/// <param name="Target">The target as it was then, since its prices and its shot cap shaped the jobs.</param>
/// <param name="Command">Null for a run of a library user's own program.</param>
internal sealed record RunRecord(
    Guid Id,
    string Version,
    WorkspaceName Workspace,
    TargetEntry Target,
    StoredCommand? Command = null
) : JournalRecord
{
    public static RunRecord New(AzureWorkspace workspace, AzureTarget target, StoredCommand? command = null) =>
        new(
            Guid.NewGuid(),
            typeof(RunRecord).Assembly.GetName().Version!.ToString(3),
            workspace.Name,
            target.Entry,
            command
        );
}

/// <summary>All that it takes to make the same plan again.</summary>
/// <param name="Arguments">The command line, with the seed that was given or drawn, and without the problem.</param>
/// <param name="Problem">The text of a problem file, which stands in for every input file.</param>
internal sealed record StoredCommand(List<string> Arguments, string Problem);

/// <summary>What the whole run may cost from here on.</summary>
/// <param name="Approved">The total that the user has agreed to.</param>
/// <param name="MaxCost">The total that no agreement passes.</param>
internal sealed record TermsRecord(decimal Approved, decimal? MaxCost = null) : JournalRecord;

/// <summary>The start of a batch, with the <see cref="Fingerprint"/> of its requests.</summary>
internal sealed record BatchRecord(int Batch, string Fingerprint) : JournalRecord;

/// <summary>A job that is about to be sent, with its quoted price. A later attempt replaces one that failed.</summary>
internal sealed record JobRecord(Guid Id, JobSlot Slot, int Attempt, long Shots, decimal Amount) : JournalRecord;

/// <summary>The service has this job, so it is never sent again.</summary>
internal sealed record AcceptedRecord(Guid Id) : JournalRecord;

/// <summary>A job's <see cref="JobOutput"/>, and its bill if the service gave one.</summary>
internal sealed record ResultRecord(Guid Id, Dictionary<string, long> Counts, long Dropped, decimal? Billed = null)
    : JournalRecord;

/// <summary>A job's place in the run. A request has several parts if it exceeds the shot cap. All count from 0.</summary>
internal sealed record JobSlot(int Batch, int Request, int Part);
