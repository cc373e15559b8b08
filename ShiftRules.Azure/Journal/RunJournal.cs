using System.Security.Cryptography;
using System.Text;

namespace ShiftRules.Azure;

/// <summary>All that is known of a run, kept in step with its file. Safe for concurrent use.</summary>
internal sealed class RunJournal : IDisposable
{
    private readonly Lock _gate = new();
    private readonly JournalFile _file;
    private readonly List<BatchRecord> _batches = [];

    /// <summary>The latest state of each optimisation, by the batch with which it began.</summary>
    private readonly Dictionary<int, StateRecord> _states = [];

    private readonly Dictionary<Guid, JobRecord> _jobs = [];

    /// <summary>The latest attempt at each slot.</summary>
    private readonly Dictionary<JobSlot, JobRecord> _latestJobs = [];

    private readonly HashSet<Guid> _accepted = [];
    private readonly Dictionary<Guid, ResultRecord> _results = [];
    private readonly Dictionary<Guid, FailureRecord> _failures = [];

    /// <summary>What each job adds to the <see cref="Ledger"/>, which is their sum.</summary>
    private readonly Dictionary<Guid, Ledger> _ledgerShares = [];

    private readonly Dictionary<Guid, Bill> _bills = [];

    /// <summary>The first record and its target. Null until that record is read.</summary>
    private (RunRecord Run, AzureTarget Target)? _head;

    private RunJournal(string path, RunRecord? run, CommandRecord? command = null)
    {
        IsNew = run is not null;
        _file = new(path, AzureRecords.Lines, IsNew);
        try
        {
            if (run is null)
            {
                _file.Read(Apply);
            }
            else
            {
                Append(run);
            }

            if (command is not null)
            {
                Append(command);
            }

            if (_head is null)
            {
                throw new InputException(path, "found no record of a run, expected a run's journal");
            }
        }
        catch
        {
            Dispose();
            throw;
        }
    }

    public string Path => _file.Path;

    /// <summary>
    /// Whether this process began the run, so that the workspace holds no job of it but those recorded here.
    /// </summary>
    public bool IsNew { get; }

    public int Format => _file.Format;

    /// <summary>What the tool was asked to do. Null in format 1, and for a program that uses the library.</summary>
    public CommandRecord? Command { get; private set; }

    public RunRecord Run => _head!.Value.Run;

    public AzureTarget Target => _head!.Value.Target;

    /// <summary>What the names of its jobs and sessions start with.</summary>
    public string Name => $"shiftrules-{Run.Id.ToString()[..8]}";

    public TermsRecord Terms { get; private set; } = new(0);

    public Ledger Ledger { get; private set; } = new();

    /// <summary>The free targets on which a circuit may be tried first, the best first.</summary>
    public IReadOnlyList<AzureTarget> Checkers { get; private set; } = [];

    /// <summary>The latest trial on a checker.</summary>
    public TrialRecord? Trial { get; private set; }

    /// <summary>How that trial ended, if it has.</summary>
    public TrialEndRecord? TrialEnd { get; private set; }

    /// <summary>Whether any job may have been sent to the target.</summary>
    public bool HasJobs => Locked(() => _jobs.Count > 0);

    public bool HasResults => Locked(() => _results.Count > 0);

    /// <summary>Whether a job has succeeded with no word of its cost.</summary>
    public bool HasResultWithoutBill { get; private set; }

    /// <summary>The first bill that could not be read.</summary>
    public (Guid Job, string Fault)? UnreadableBill { get; private set; }

    /// <summary>The latest bill of each job that has ended, trials included.</summary>
    public List<Bill> Bills => Locked(() => _bills.Values.ToList());

    /// <summary>How many of the jobs that count towards the limit have no bill in the target's currency.</summary>
    public int JobsWithoutBill =>
        Locked(() =>
            _jobs.Keys.Count(id =>
                _bills.GetValueOrDefault(id)?.Amount is null && _failures.GetValueOrDefault(id)?.IsRejected != true
            )
        );

    /// <summary>The ids of the <see cref="OpenJobs"/>, and of a trial that has not passed.</summary>
    public List<Guid> OpenIds
    {
        get
        {
            var ids = OpenJobs.ConvertAll(job => job.Id);
            if (Trial is not null && TrialEnd is not { Failure: null })
            {
                ids.Add(Trial.Id);
            }

            return ids;
        }
    }

    /// <summary>One for each batch that was begun.</summary>
    public IReadOnlyList<BatchRecord> Batches => _batches;

    /// <summary>Whether any job may have been sent.</summary>
    public bool HasBegun => _batches.Count > 0;

    /// <summary>The jobs that have no result and were not replaced.</summary>
    public List<JobRecord> OpenJobs =>
        Locked(() => _latestJobs.Values.Where(job => !_results.ContainsKey(job.Id)).ToList());

    public static RunJournal Create(string path, RunRecord run, CommandRecord? command = null) =>
        new(path, run, command);

    public static RunJournal Open(string path) => new(path, null);

    /// <summary>The latest state of the optimisation that began with this batch.</summary>
    public StateRecord? LatestState(int firstBatch) => _states.GetValueOrDefault(firstBatch);

    /// <summary>
    /// Of the jobs that have a result: the shots that were asked for, those that came, and those left out.
    /// </summary>
    public (long Asked, long Kept, long Dropped) ShotTotals()
    {
        lock (_gate)
        {
            var results = _results.Values;
            return (
                results.Sum(result => _jobs[result.Id].Shots),
                results.Sum(result => result.Counts.Values.Sum()),
                results.Sum(result => result.Dropped)
            );
        }
    }

    public JobRecord? JobAt(JobSlot slot) => Locked(() => _latestJobs.GetValueOrDefault(slot));

    public ResultRecord? ResultAt(JobSlot slot) =>
        Locked(() => _latestJobs.TryGetValue(slot, out var job) ? _results.GetValueOrDefault(job.Id) : null);

    public FailureRecord? FailureOf(JobRecord job) => Locked(() => _failures.GetValueOrDefault(job.Id));

    public bool WasAccepted(JobRecord job) => Locked(() => _accepted.Contains(job.Id));

    /// <summary>
    /// The next attempt at a slot, not yet recorded. Its id is derived and not drawn, so that even a journal that lost
    /// its end, or an old copy of one, leads to the job that exists and not to a second one.
    /// </summary>
    public JobRecord NextJob(JobSlot slot, long shots, decimal amount)
    {
        var attempt = (JobAt(slot)?.Attempt ?? 0) + 1;
        var id = IdOf(Invariant($"{slot.Batch}/{slot.Request}/{slot.Part}/{attempt}"));
        return new(id, slot, attempt, shots, amount);
    }

    /// <summary>The next trial, not yet recorded. Its id is derived too.</summary>
    public TrialRecord NextTrial(AzureTarget checker)
    {
        var attempt = (Trial?.Attempt ?? 0) + 1;
        return new(IdOf(Invariant($"trial/{attempt}")), checker.Id, attempt);
    }

    public void Append(JournalRecord record)
    {
        lock (_gate)
        {
            // Losing an acceptance costs one more look at the workspace, which is not worth a wait for the disk.
            _file.Append(record, durable: record is not AcceptedRecord);
            Apply(record);
        }
    }

    /// <summary>Releases the run. One that was refused before its first batch leaves no file.</summary>
    public void Dispose()
    {
        _file.Dispose();
        if (IsNew && !HasBegun && File.Exists(Path))
        {
            File.Delete(Path);
        }
    }

    /// <summary>An id that depends only on the run's id and on a job's place in the run.</summary>
    private Guid IdOf(string place)
    {
        var hash = SHA256.HashData(Encoding.UTF8.GetBytes($"{Run.Id}/{place}"));

        // The version and variant bits of an ordinary GUID.
        hash[6] = (byte)((hash[6] & 0x0F) | 0x40);
        hash[8] = (byte)((hash[8] & 0x3F) | 0x80);
        return new(hash.AsSpan(0, 16), bigEndian: true);
    }

    /// <summary>Replaces what a job adds to the ledger, and keeps its bill if it has ended.</summary>
    private void Account(Guid job, Ledger share, Bill? bill = null)
    {
        Ledger = Ledger - _ledgerShares.GetValueOrDefault(job, new()) + share;
        _ledgerShares[job] = share;
        if (bill is not null)
        {
            _bills[job] = bill;
        }

        if (bill?.Fault is { } fault)
        {
            UnreadableBill ??= (job, fault);
        }
    }

    private T Locked<T>(Func<T> read)
    {
        lock (_gate)
        {
            return read();
        }
    }

    /// <summary>
    /// Takes in a record that was just read or written. It refuses one that ShiftRules would not write.
    /// </summary>
    private void Apply(JournalRecord record)
    {
        if (!RecordChecks.IsInRange(record) || !MayComeNext(record))
        {
            throw new InputException(
                "found a record that is out of range or out of order, expected the journal as ShiftRules wrote it"
            );
        }

        Remember(record);
    }

    /// <summary>Whether a record can follow those so far. The run's own record comes first, and only once.</summary>
    private bool MayComeNext(JournalRecord record)
    {
        if (_head is null)
        {
            return record is RunRecord;
        }

        return record switch
        {
            TermsRecord => true,
            CommandRecord => Command is null,
            BatchRecord batch => batch.Batch == _batches.Count,
            StateRecord state => state.NextBatch == _batches.Count,
            JobRecord job => IsNextAttempt(job),
            AcceptedRecord accepted => _jobs.ContainsKey(accepted.Id),
            ResultRecord result => AwaitsResult(result.Id),
            FailureRecord failure => AwaitsResult(failure.Id),
            TrialRecord trial => Checkers.Any(checker => trial == NextTrial(checker)),
            TrialEndRecord end => end.Id == Trial?.Id && TrialEnd is null,
            _ => false,
        };
    }

    /// <summary>Whether a job is the next attempt at a slot of the current batch that has no result yet.</summary>
    private bool IsNextAttempt(JobRecord job) =>
        job.Slot.Batch == _batches.Count - 1
        && job == NextJob(job.Slot, job.Shots, job.Amount)
        && ResultAt(job.Slot) is null;

    private bool AwaitsResult(Guid job) => _jobs.ContainsKey(job) && !_results.ContainsKey(job);

    private void Remember(JournalRecord record)
    {
        switch (record)
        {
            case RunRecord run:
                _head = (run, new(run.Target));
                Checkers = [.. (run.Checkers ?? []).Select(entry => new AzureTarget(entry))];
                break;
            case TermsRecord terms:
                Terms = terms;
                break;
            case CommandRecord command:
                Command = command;
                break;
            case BatchRecord batch:
                _batches.Add(batch);
                break;
            case StateRecord state:
                _states[state.FirstBatch] = state;
                break;
            case JobRecord job:
                _latestJobs[job.Slot] = job;
                _jobs[job.Id] = job;
                Account(job.Id, new(Unsettled: job.Amount));
                break;
            case AcceptedRecord accepted:
                _accepted.Add(accepted.Id);
                break;
            case ResultRecord result:
                _results[result.Id] = result;
                _failures.Remove(result.Id);
                HasResultWithoutBill |= result.Billed is null;
                Account(result.Id, Ledger.Settled(_jobs[result.Id], result.ToBill()), result.ToBill());
                break;
            case FailureRecord failure:
                _failures[failure.Id] = failure;
                Account(failure.Id, Ledger.Failed(_jobs[failure.Id], failure), failure.Bill);
                break;
            case TrialRecord trial:
                Trial = trial;
                TrialEnd = null;
                break;
            case TrialEndRecord end:
                TrialEnd = end;
                Account(end.Id, new(Trials: end.Bill.Amount ?? 0), end.Bill);
                break;
        }
    }
}
