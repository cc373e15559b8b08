using System.Collections.Concurrent;

namespace ShiftRules.Azure;

/// <summary>Follows the jobs of one batch until each has a result in the journal or has failed.</summary>
/// <param name="client">The workspace.</param>
/// <param name="journal">Receives the results and the bills.</param>
/// <param name="bitsOf">How many bits a job's program records.</param>
/// <param name="onResult">Called after each result.</param>
internal sealed class JobWatcher(QuantumClient client, RunJournal journal, Func<JobRecord, int> bitsOf, Action onResult)
{
    /// <summary>
    /// Up to this many jobs are polled one by one. More are polled as a list, a hundred to a request.
    /// </summary>
    private const int FewJobs = 16;

    /// <summary>How often a job is looked at again for a first bill that did not come with its final status.</summary>
    private const int LooksForALateBill = 4;

    private readonly ConcurrentDictionary<Guid, JobRecord> _pending = [];
    private readonly BillReader _bills = new(journal.Target.Currency, journal.Target.IsFree, client.Clean);

    /// <summary>The jobs that will give no result, each with the reason.</summary>
    public ConcurrentDictionary<JobRecord, string> Failures { get; } = [];

    /// <summary>Whether a job has failed, even one that has since been retried.</summary>
    public bool HasSeenFailure { get; private set; }

    public bool HasSeenResult { get; private set; }

    public int Pending => _pending.Count;

    /// <summary>Starts to follow a job that the service has taken.</summary>
    public void Add(JobRecord job)
    {
        if (!journal.WasAccepted(job))
        {
            journal.Append(new AcceptedRecord(job.Id));
        }

        _pending[job.Id] = job;
    }

    /// <summary>Looks a job up, and collects its result if it has one. False if it never reached the service.</summary>
    public async Task<bool> LookUpAsync(JobRecord job, CancellationToken cancellationToken)
    {
        var wasAccepted = journal.WasAccepted(job);
        var reply = wasAccepted
            ? await client.CreatedJobAsync(job.Id, cancellationToken).ConfigureAwait(false)
            : await client.JobAsync(job.Id, cancellationToken).ConfigureAwait(false);
        if (reply is null && !wasAccepted)
        {
            return false;
        }

        if (reply is not null && BatchTag.Contradicts(reply, journal.Batches[job.Slot.Batch]))
        {
            throw new InputException(
                journal.Path,
                Invariant($"job {job.Id} ran for other circuits or shots than batch {job.Slot.Batch + 1} now has, ")
                    + "so its result was not used. This is an old copy of the journal: go on with the latest one"
            );
        }

        Add(job);
        if (reply is null)
        {
            Fail(job, "is no longer in the workspace");
        }
        else if (reply.HasEnded)
        {
            await SettleAsync(job, reply, cancellationToken).ConfigureAwait(false);
        }

        return true;
    }

    /// <summary>
    /// Polls until no job is pending, however long that takes. The first failure is reported meanwhile.
    /// </summary>
    public async Task WaitAsync(Action<string> report, CancellationToken cancellationToken)
    {
        var hasReported = false;
        for (var idlePolls = 0; !_pending.IsEmpty; idlePolls++)
        {
            if (!hasReported && Failures.Values.FirstOrDefault() is { } failure)
            {
                report(Invariant($"{failure}. Waiting for the results of {Pending:N0} more"));
                hasReported = true;
            }

            await Task.Delay(client.Settings.Pause(idlePolls), cancellationToken).ConfigureAwait(false);
            var pendingBefore = Pending;
            var jobs = await JobsThatMayHaveEndedAsync(cancellationToken).ConfigureAwait(false);
            await client.ForEachAsync(jobs, LookUpAsync, cancellationToken).ConfigureAwait(false);

            // Once jobs end, more are likely to follow soon.
            if (Pending < pendingBefore)
            {
                idlePolls /= 2;
            }
        }
    }

    /// <summary>The pending jobs, less those that a list shows to be still running.</summary>
    private async Task<IEnumerable<JobRecord>> JobsThatMayHaveEndedAsync(CancellationToken cancellationToken)
    {
        var jobs = _pending.Values.ToDictionary(job => job.Id);
        if (jobs.Count <= FewJobs)
        {
            return jobs.Values;
        }

        try
        {
            var namePrefix = JobSender.NamePrefix(journal, jobs.First().Value.Slot.Batch);
            await foreach (var listed in client.JobsAsync(namePrefix, cancellationToken).ConfigureAwait(false))
            {
                if (!listed.HasEnded && Guid.TryParse(listed.Id, out var id))
                {
                    jobs.Remove(id);
                }
            }
        }
        catch (RunException)
        {
            // The list only saves requests. If the service is down, looking at the jobs will say so.
        }

        return jobs.Values;
    }

    /// <summary>Stores the bill of a job that has ended, with its result if it has a usable one.</summary>
    private async Task SettleAsync(JobRecord job, ItemReply reply, CancellationToken cancellationToken)
    {
        var bill = _bills.Read(reply.CostEstimate);
        if (!reply.HasSucceeded)
        {
            RecordFailure(job, bill, reply.HasFailed && IsKnownToBeZero(bill));
            Fail(job, client.Clean(reply.DescribeEnd()));
            return;
        }

        if (bill == Bill.None && journal.Terms.MaxCost is not null && !journal.HasResults)
        {
            bill = await WaitForBillAsync(job, cancellationToken).ConfigureAwait(false);
        }

        try
        {
            var output = await ReadOutputAsync(job, reply, cancellationToken).ConfigureAwait(false);
            journal.Append(
                new ResultRecord(job.Id, new(output.Counts), output.Dropped, bill.Amount, bill.OtherTotal, bill.Fault)
            );
            _pending.TryRemove(job.Id, out _);
            HasSeenResult = true;
            onResult();
        }
        catch (InvalidDataException error)
        {
            RecordFailure(job, bill, isRejected: false);
            Fail(job, client.Clean(error.Message));
        }
    }

    /// <summary>Some providers never send a bill, so the wait is short.</summary>
    private async Task<Bill> WaitForBillAsync(JobRecord job, CancellationToken cancellationToken)
    {
        var bill = Bill.None;
        for (var looks = 0; bill == Bill.None && looks < LooksForALateBill; looks++)
        {
            await Task.Delay(client.Settings.Pause(looks), cancellationToken).ConfigureAwait(false);
            var reply = await client.JobAsync(job.Id, cancellationToken).ConfigureAwait(false);
            bill = _bills.Read(reply?.CostEstimate ?? default);
        }

        return bill;
    }

    /// <summary>
    /// A missing bill means that nothing was billed, unless this provider sends none for results either.
    /// </summary>
    private bool IsKnownToBeZero(Bill bill) => bill == Bill.None ? !journal.HasResultWithoutBill : bill.Amount == 0;

    /// <summary>Every resume sees the failure again, and records it again only if its bill has changed.</summary>
    private void RecordFailure(JobRecord job, Bill bill, bool isRejected)
    {
        if (journal.FailureOf(job)?.Bill != bill)
        {
            journal.Append(new FailureRecord(job.Id, bill, isRejected));
        }
    }

    private void Fail(JobRecord job, string reason)
    {
        HasSeenFailure = true;
        Failures[job] = $"job {job.Id} on {journal.Target} {reason}";
        _pending.TryRemove(job.Id, out _);
    }

    /// <exception cref="InvalidDataException">The output is of no use. The message continues "the job ...".</exception>
    private async Task<JobOutput> ReadOutputAsync(JobRecord job, ItemReply reply, CancellationToken cancellationToken)
    {
        Task<JobOutput> ReadAsync(Stream stream, CancellationToken token) =>
            JobOutput.ReadAsync(stream, bitsOf(job), job.Shots, token);

        JobOutput output;
        try
        {
            output = await client.ReadOutputAsync(reply, ReadAsync, cancellationToken).ConfigureAwait(false);
        }
        catch (InvalidDataException error)
        {
            throw new InvalidDataException($"gave an output that cannot be used: {error.Message}");
        }

        // A few missing shots are rounding. If most are missing, the target ignored the request or rounded the answer
        // away. A standard error takes two shots.
        var usable = output.Counts.Values.Sum();
        var returned = usable + output.Dropped;
        if (usable < Math.Min(job.Shots, 2) || 2 * returned < job.Shots)
        {
            throw new InvalidDataException(
                Invariant($"returned {usable:N0} usable shots of the {job.Shots:N0} asked for")
            );
        }

        return output;
    }
}
