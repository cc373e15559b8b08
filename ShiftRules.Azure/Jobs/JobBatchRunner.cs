using System.Collections.Concurrent;
using ShiftRules.Plans;

namespace ShiftRules.Azure;

/// <summary>Takes one batch from wherever the journal left it to a result for every job.</summary>
internal sealed class JobBatchRunner
{
    private const int FailuresShown = 10;

    private readonly RunContext _run;
    private readonly RunJournal _journal;
    private readonly BatchRecord _record;
    private readonly IReadOnlyList<ShotRequest> _requests;
    private readonly List<JobSlot> _slotsWithoutResult;
    private readonly JobWatcher _watcher;
    private readonly CheckerTrial _trial;

    /// <summary>The jobs that an earlier process recorded and never sent. They keep their ids.</summary>
    private readonly ConcurrentDictionary<JobSlot, JobRecord> _unsent = [];

    /// <summary>The programs that were priced, by the index of their request.</summary>
    private readonly Dictionary<int, QirSummary> _summaries = [];

    public JobBatchRunner(
        RunContext run,
        BatchRecord record,
        IReadOnlyList<ShotRequest> requests,
        IReadOnlyList<JobSlot> slots,
        IProgress<double>? progress
    )
    {
        _run = run;
        _journal = run.Journal;
        _record = record;
        _requests = requests;
        _slotsWithoutResult = [.. slots.Where(slot => _journal.ResultAt(slot) is null)];
        var results = slots.Count - _slotsWithoutResult.Count;
        void CountResult() => progress?.Report((double)Interlocked.Increment(ref results) / slots.Count);
        _watcher = new(run.Client, _journal, job => requests[job.Slot.Request].Bits, CountResult);
        _trial = new(run);
    }

    public bool HasFailedJobs => !_watcher.Failures.IsEmpty || _trial.HasFailed;

    public async Task RunAsync(CancellationToken cancellationToken)
    {
        await FindRecordedJobsAsync(cancellationToken).ConfigureAwait(false);
        var slots = TakeSlotsToSend();
        if (slots.Count > 0)
        {
            var jobs = await PrepareAsync(slots, cancellationToken).ConfigureAwait(false);
            await SendInWavesAsync(jobs, cancellationToken).ConfigureAwait(false);
        }

        await _watcher.WaitAsync(_run.Report, cancellationToken).ConfigureAwait(false);
        RequireNoFailures();
    }

    /// <summary>Finds what became of the jobs that an earlier process recorded.</summary>
    private Task FindRecordedJobsAsync(CancellationToken cancellationToken)
    {
        async Task FindAsync(JobRecord job, CancellationToken token)
        {
            if (!await _watcher.LookUpAsync(job, token).ConfigureAwait(false))
            {
                _unsent[job.Slot] = job;
            }
        }

        var recorded = _slotsWithoutResult.Select(_journal.JobAt).OfType<JobRecord>();
        return _run.Client.ForEachAsync(recorded, FindAsync, cancellationToken);
    }

    /// <summary>The slots that need a job. Those that the user asked to retry no longer count as failures.</summary>
    private List<JobSlot> TakeSlotsToSend()
    {
        var retried = new HashSet<JobSlot>();
        foreach (var job in _watcher.Failures.Keys.Where(job => _run.Options.Retries(job.Id)))
        {
            _watcher.Failures.TryRemove(job, out _);
            retried.Add(job.Slot);
        }

        var retries = _slotsWithoutResult.FindAll(retried.Contains);

        // While a failure stands the batch cannot finish, so nothing is bought for it but the retries.
        if (!_watcher.Failures.IsEmpty)
        {
            return retries;
        }

        var neverSent = _slotsWithoutResult.Where(slot => _journal.JobAt(slot) is null || _unsent.ContainsKey(slot));
        return [.. retries, .. neverSent];
    }

    /// <summary>The jobs for these slots, once they are known to fit the cost limit and the live target.</summary>
    private async Task<List<JobRecord>> PrepareAsync(List<JobSlot> slots, CancellationToken cancellationToken)
    {
        var pricedFor = _run.Target;
        var jobs = Price(slots, cancellationToken);
        Approve(jobs);
        var qubits = _requests.Max(request => request.Qubits);
        await _run.CheckLiveTargetAsync(qubits, cancellationToken).ConfigureAwait(false);

        // Another profile gives other programs, and may forbid some.
        return _run.Target == pricedFor ? jobs : Price(slots, cancellationToken);
    }

    /// <summary>
    /// Sends the jobs, most often all at once. A wave is smaller where a first job goes alone, or where the
    /// provider takes only so many at a time. The next wave waits for it, and a failure in it holds back the rest.
    /// </summary>
    private async Task SendInWavesAsync(List<JobRecord> jobs, CancellationToken cancellationToken)
    {
        var earlierFailures = _watcher.Failures.Count;
        var mustWait = NeedsLoneJob();
        while (jobs.Count > 0)
        {
            if (mustWait)
            {
                await _watcher.WaitAsync(_run.Report, cancellationToken).ConfigureAwait(false);
                if (_watcher.Failures.Count > earlierFailures)
                {
                    return;
                }
            }

            var size = await ClearNextWaveAsync(jobs, cancellationToken).ConfigureAwait(false);
            await SendAsync(jobs[..size], cancellationToken).ConfigureAwait(false);
            jobs = jobs[size..];
            mustWait = true;
        }
    }

    /// <summary>
    /// Holds all these jobs to the limit, the quotas and the trial, and says how many may be sent now.
    /// </summary>
    private async Task<int> ClearNextWaveAsync(List<JobRecord> jobs, CancellationToken cancellationToken)
    {
        Approve(jobs);
        var places = await _run.Quotas.RequireRoomAsync(DemandOf(jobs), cancellationToken).ConfigureAwait(false);
        if (places == 0 && _watcher.Pending == 0)
        {
            throw new RunException(
                $"the quota of concurrent jobs at {_journal.Target.Provider} has 0 left, and 1 is needed: "
                    + "nothing more was sent. Try again when other jobs have ended"
            );
        }

        if (_journal.Batches.Count == _record.Batch)
        {
            _journal.Append(_record);
        }

        if (!_journal.Terms.SkipsTrial && !_journal.HasJobs)
        {
            await _trial.RunAsync(WidestProgram(jobs, cancellationToken), cancellationToken).ConfigureAwait(false);

            // Even a checker may send a bill.
            Approve(jobs);
        }

        if (jobs.Count > 1 && NeedsLoneJob())
        {
            _run.Report($"one job goes alone first; the others of {Quote.Of(_journal.Target, jobs)} wait for it");
            return 1;
        }

        return Math.Min(jobs.Count, places);
    }

    /// <summary>Whether one job must succeed on the target before others are sent.</summary>
    private bool NeedsLoneJob()
    {
        if (_watcher.HasSeenResult)
        {
            return false;
        }

        if (_run.Budget.AwaitsFirstBill)
        {
            return true;
        }

        if (_journal.HasResults || _journal.Terms.SkipsTrial)
        {
            return false;
        }

        // A checker's word counts for nothing once the target itself has failed a job.
        var isProven = _journal.TrialEnd is { Failure: null } && !_watcher.HasSeenFailure;
        return !isProven;
    }

    /// <summary>
    /// The jobs for these slots. Every circuit is compiled and checked here, before the first is sent.
    /// </summary>
    private List<JobRecord> Price(List<JobSlot> slots, CancellationToken cancellationToken)
    {
        var jobs = new List<JobRecord>();
        foreach (var parts in slots.GroupBy(slot => slot.Request))
        {
            var program = Compile(parts.Key, cancellationToken);
            _summaries[parts.Key] = program.Summary;
            foreach (var slot in parts)
            {
                var job = _unsent.GetValueOrDefault(slot);
                jobs.Add(job ?? _journal.NextJob(slot, program.ShotsOf(slot.Part), program.AmountOf(slot.Part)));
            }
        }

        return jobs;
    }

    private CompiledRequest Compile(int request, CancellationToken cancellationToken) =>
        _run.Target.Compile(_requests[request], cancellationToken);

    /// <summary>The program that a provider is most likely to reject: the widest, and of those the longest.</summary>
    private CompiledRequest WidestProgram(List<JobRecord> jobs, CancellationToken cancellationToken)
    {
        var widest = jobs.Select(job => job.Slot.Request)
            .MaxBy(request => (_summaries[request].Qubits, _summaries[request].Gates));
        return Compile(widest, cancellationToken);
    }

    private QuotaDemand DemandOf(List<JobRecord> jobs)
    {
        var amount = _journal.Ledger.Expected(jobs.Sum(job => job.Amount));
        var gateShots = jobs.Sum(job => (double)job.Shots * _summaries[job.Slot.Request].Gates);
        return new(amount, gateShots);
    }

    private bool IsRecorded(JobRecord job) => _journal.JobAt(job.Slot) == job;

    /// <summary>A job that is recorded counts towards the limit already, so only the others are quoted.</summary>
    private void Approve(List<JobRecord> jobs) =>
        _run.Budget.Approve(Quote.Of(_journal.Target, jobs.FindAll(job => !IsRecorded(job))));

    private Task SendAsync(List<JobRecord> jobs, CancellationToken cancellationToken)
    {
        if (jobs.Count == 0)
        {
            return Task.CompletedTask;
        }

        _run.Report($"sending {Quote.Of(_journal.Target, jobs)} to {_journal.Target} (run {_journal.Path})");
        return _run.Client.ForEachAsync(
            WithPrograms(jobs, cancellationToken),
            (item, token) => SendAsync(item.Job, item.Program, token),
            cancellationToken
        );
    }

    /// <summary>Compiles the programs again as they are needed, so that only a few are ever in memory.</summary>
    private IEnumerable<(JobRecord Job, CompiledRequest Program)> WithPrograms(
        List<JobRecord> jobs,
        CancellationToken cancellationToken
    )
    {
        foreach (var parts in jobs.GroupBy(job => job.Slot.Request))
        {
            var program = Compile(parts.Key, cancellationToken);
            foreach (var job in parts)
            {
                yield return (job, program);
            }
        }
    }

    private async Task SendAsync(JobRecord job, CompiledRequest program, CancellationToken cancellationToken)
    {
        if (!IsRecorded(job))
        {
            _run.Budget.Commit(job);
        }

        // A journal that was reopened may be an old copy, which lacks jobs that exist.
        var exists = !_journal.IsNew && await _watcher.LookUpAsync(job, cancellationToken).ConfigureAwait(false);
        if (!exists)
        {
            await _run.Sender.SendAsync(job, program, cancellationToken).ConfigureAwait(false);
            _watcher.Add(job);
        }
    }

    private void RequireNoFailures()
    {
        var failures = _watcher.Failures.OrderBy(pair => pair.Key.Slot.Request).Select(pair => pair.Value).ToList();
        if (failures.Count == 0)
        {
            return;
        }

        var lines = failures.Take(FailuresShown).ToList();
        if (failures.Count > FailuresShown)
        {
            lines.Add(Invariant($"and {failures.Count - FailuresShown:N0} more jobs"));
        }

        if (_run.Budget.BillProblem is { } problem)
        {
            lines.Add(problem);
        }

        throw new RunException(string.Join('\n', lines));
    }
}
