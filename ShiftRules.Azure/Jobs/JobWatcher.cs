using System.Collections.Concurrent;

namespace ShiftRules.Azure;

/// <summary>Follows the jobs of one batch until each has a result in the journal or has failed.</summary>
/// <param name="client">The workspace.</param>
/// <param name="journal">Receives the results.</param>
/// <param name="bitsOf">How many results a job's program records.</param>
/// <param name="received">Called after each result.</param>
internal sealed class JobWatcher(QuantumClient client, RunJournal journal, Func<JobRecord, int> bitsOf, Action received)
{
    /// <summary>Up to this many jobs are polled one by one. More are polled as a list, a hundred to a request.</summary>
    private const int FewJobs = 16;

    private readonly ConcurrentDictionary<JobRecord, bool> _pending = [];

    /// <summary>The jobs that will give no result, each with the reason.</summary>
    public ConcurrentDictionary<JobRecord, string> Failures { get; } = [];

    public int Pending => _pending.Count;

    /// <summary>Starts to follow a job that the service has taken.</summary>
    public void Add(JobRecord job)
    {
        if (!journal.WasAccepted(job))
        {
            journal.Append(new AcceptedRecord(job.Id));
        }

        _pending[job] = true;
    }

    /// <summary>Looks a job up, and collects its result if it has one. False if it never reached the service.</summary>
    public async Task<bool> LookAsync(JobRecord job, CancellationToken cancellationToken)
    {
        var reply = await client.JobAsync(job.Id, cancellationToken).ConfigureAwait(false);
        if (reply is null && !journal.WasAccepted(job))
        {
            return false;
        }

        // A job that was just created may take a moment to show.
        for (var tries = 0; reply is null && tries < client.Settings.Retries; tries++)
        {
            await Task.Delay(client.Settings.Pause(tries), cancellationToken).ConfigureAwait(false);
            reply = await client.JobAsync(job.Id, cancellationToken).ConfigureAwait(false);
        }

        Add(job);
        if (reply is { HasEnded: false })
        {
            return true;
        }

        var failure =
            reply is null ? "is no longer in the workspace"
            : reply.HasSucceeded ? await CollectAsync(job, reply, cancellationToken).ConfigureAwait(false)
            : client.Clean($"ended as {reply.Status}{Reason(reply)}");
        if (failure is not null)
        {
            Failures[job] = $"job {job.Id} on {journal.Target} {failure}";
        }

        _pending.TryRemove(job, out _);
        return true;
    }

    /// <summary>Polls until no job is pending, however long that takes. Failures that others outlast are reported meanwhile.</summary>
    public async Task WaitAsync(Action<string> report, CancellationToken cancellationToken)
    {
        var hasReported = false;
        for (var idle = 0; !_pending.IsEmpty; idle++)
        {
            if (!hasReported && Failures.Values.FirstOrDefault() is { } failure)
            {
                report(Invariant($"{failure}. Waiting for the results of {Pending:N0} more"));
                hasReported = true;
            }

            await Task.Delay(client.Settings.Pause(idle), cancellationToken).ConfigureAwait(false);
            var before = Pending;
            await client
                .ForEachAsync(
                    await WorthALookAsync(cancellationToken).ConfigureAwait(false),
                    LookAsync,
                    cancellationToken
                )
                .ConfigureAwait(false);
            idle = Pending < before ? idle / 2 : idle;
        }
    }

    private static string Reason(ItemReply reply) =>
        reply.ErrorData?.ToString() is { Length: > 0 } words ? $": {words}"
        : reply.Status == "Failed" ? ", with no reason given"
        : "";

    /// <summary>The pending jobs, less those that a list shows to be still running.</summary>
    private async Task<IEnumerable<JobRecord>> WorthALookAsync(CancellationToken cancellationToken)
    {
        var jobs = _pending.Keys.ToDictionary(job => job.Id);
        if (jobs.Count <= FewJobs)
        {
            return jobs.Values;
        }

        try
        {
            await foreach (
                var item in client
                    .JobsAsync(JobSender.NameOf(journal, jobs.First().Value.Slot.Batch), cancellationToken)
                    .ConfigureAwait(false)
            )
            {
                if (!item.HasEnded && Guid.TryParse(item.Id, out var id))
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

    /// <summary>Stores a job's result, or says why it is of no use.</summary>
    private async Task<string?> CollectAsync(JobRecord job, ItemReply reply, CancellationToken cancellationToken)
    {
        JobOutput output;
        try
        {
            Task<JobOutput> ReadAsync(Stream stream, CancellationToken token) =>
                JobOutput.ReadAsync(stream, bitsOf(job), job.Shots, token);
            output = await client.ReadOutputAsync(reply, ReadAsync, cancellationToken).ConfigureAwait(false);
        }
        catch (InvalidDataException error)
        {
            return client.Clean($"gave an output that cannot be used: {error.Message}");
        }

        // A few shots short is rounding. Most of them missing is a target that ignored the request, or rounded the answer away.
        // An error bar takes two.
        var kept = output.Counts.Values.Sum();
        if (kept < Math.Min(job.Shots, 2) || 2 * (kept + output.Dropped) < job.Shots)
        {
            return Invariant($"returned {kept:N0} usable shots of the {job.Shots:N0} asked for");
        }

        journal.Append(
            new ResultRecord(
                job.Id,
                new(output.Counts),
                output.Dropped,
                reply.CostEstimate?.In(journal.Target.Currency)
            )
        );
        received();
        return null;
    }
}
