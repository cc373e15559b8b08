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
    private readonly List<JobSlot> _open;
    private readonly JobWatcher _watcher;

    public JobBatchRunner(
        RunContext run,
        BatchRecord record,
        IReadOnlyList<ShotRequest> requests,
        IReadOnlyList<JobSlot> slots,
        IProgress<double>? progress
    )
    {
        (_run, _journal, _record, _requests) = (run, run.Journal, record, requests);
        _open = [.. slots.Where(slot => _journal.ResultAt(slot) is null)];
        var done = slots.Count - _open.Count;
        void Received() => progress?.Report((double)Interlocked.Increment(ref done) / slots.Count);
        _watcher = new(run.Client, _journal, job => requests[job.Slot.Request].Bits, Received);
    }

    public bool HasFailedJobs => !_watcher.Failures.IsEmpty;

    public async Task RunAsync(CancellationToken cancellationToken)
    {
        var unsent = await SurveyAsync(cancellationToken).ConfigureAwait(false);
        var jobs = Price(_open.Where(slot => _journal.JobAt(slot) is null), cancellationToken);
        var retried = _watcher.Failures.Keys.Where(job => _run.Options.Retries(job.Id)).ToList();
        retried.ForEach(job => _watcher.Failures.TryRemove(job, out _));

        // While a failure stands the batch cannot finish, so nothing is bought for it but what the user asked to retry.
        jobs =
        [
            .. Price(retried.Select(job => job.Slot), cancellationToken),
            .. _watcher.Failures.IsEmpty ? unsent.Concat(jobs) : [],
        ];
        if (jobs.Count > 1 && _run.Budget.NeedsTrial && _watcher.Pending == 0)
        {
            Approve(jobs);
            await SendAsync(jobs[..1], cancellationToken).ConfigureAwait(false);
            jobs = jobs[1..];
        }

        if (_run.Budget.NeedsTrial && _watcher.Pending > 0)
        {
            await _watcher.WaitAsync(_run.Report, cancellationToken).ConfigureAwait(false);
            jobs = _watcher.Failures.IsEmpty ? jobs : [];
        }

        Approve(jobs);
        await SendAsync(jobs, cancellationToken).ConfigureAwait(false);
        await _watcher.WaitAsync(_run.Report, cancellationToken).ConfigureAwait(false);
        if (
            _watcher.Failures.OrderBy(pair => pair.Key.Slot.Request).Select(pair => pair.Value).ToList()
            is [_, ..] failures
        )
        {
            var more =
                failures.Count > FailuresShown ? Invariant($"\nand {failures.Count - FailuresShown:N0} more jobs") : "";
            throw new RunException(string.Join('\n', failures.Take(FailuresShown)) + more);
        }
    }

    /// <summary>Finds what became of the jobs that an earlier process recorded, and returns those that it never sent.</summary>
    private async Task<List<JobRecord>> SurveyAsync(CancellationToken cancellationToken)
    {
        var unsent = new ConcurrentBag<JobRecord>();
        await _run
            .Client.ForEachAsync(
                _open.Select(_journal.JobAt).OfType<JobRecord>(),
                async (job, token) =>
                {
                    if (!await _watcher.LookAsync(job, token).ConfigureAwait(false))
                    {
                        unsent.Add(job);
                    }
                },
                cancellationToken
            )
            .ConfigureAwait(false);
        return [.. unsent];
    }

    /// <summary>New jobs for these slots. Every circuit is compiled and checked here, before the first is sent.</summary>
    private List<JobRecord> Price(IEnumerable<JobSlot> slots, CancellationToken cancellationToken) =>
        [
            .. slots
                .GroupBy(slot => slot.Request)
                .SelectMany(group =>
                {
                    var program = _journal.Target.Compile(_requests[group.Key], cancellationToken);
                    return group.Select(slot =>
                        _journal.NextJob(slot, program.ShotsOf(slot.Part), program.AmountOf(slot.Part))
                    );
                }),
        ];

    private bool IsRecorded(JobRecord job) => _journal.JobAt(job.Slot) == job;

    private void Approve(List<JobRecord> jobs)
    {
        if (jobs.Count > 0)
        {
            _run.Budget.Approve(Quote.Of(_journal.Target, jobs.FindAll(job => !IsRecorded(job))));
        }
    }

    private async Task SendAsync(List<JobRecord> jobs, CancellationToken cancellationToken)
    {
        if (jobs.Count == 0)
        {
            return;
        }

        await _run
            .Sender.CheckTargetAsync(_requests.Max(request => request.Qubits), cancellationToken)
            .ConfigureAwait(false);
        if (_journal.Fingerprints.Count == _record.Batch)
        {
            _journal.Append(_record);
        }

        _run.Report($"sending {Quote.Of(_journal.Target, jobs)} to {_journal.Target} (run {_journal.Path})");

        // Programs are compiled again as they are sent, so that only a few are ever in memory.
        var programs = jobs.GroupBy(job => job.Slot.Request)
            .SelectMany(group =>
            {
                var program = _journal.Target.Compile(_requests[group.Key], cancellationToken);
                return group.Select(job => (Job: job, Program: program));
            });
        await _run
            .Client.ForEachAsync(
                programs,
                async (item, token) =>
                {
                    if (!IsRecorded(item.Job))
                    {
                        _run.Budget.Commit(item.Job);
                    }

                    // A journal that was reopened may be an old copy, which lacks jobs that exist.
                    if (_journal.IsNew || !await _watcher.LookAsync(item.Job, token).ConfigureAwait(false))
                    {
                        await _run.Sender.SendAsync(item.Job, item.Program, token).ConfigureAwait(false);
                        _watcher.Add(item.Job);
                    }
                },
                cancellationToken
            )
            .ConfigureAwait(false);
    }
}
