namespace ShiftRules.Azure;

/// <summary>Creates a run's jobs, in one session for as long as that stays open.</summary>
internal sealed class JobSender(QuantumClient client, RunJournal journal, Action<string> report)
{
    /// <summary>How often one job may get a new session after its own had ended.</summary>
    private const int SessionRenewals = 2;

    private readonly Lock _gate = new();
    private Task<Guid?>? _session;

    /// <summary>What the names of a batch's jobs start with.</summary>
    public static string NamePrefix(RunJournal journal, int batch) => Invariant($"{journal.Name}-batch{batch + 1}-");

    /// <summary>Creates a job that is already in the journal.</summary>
    public async Task SendAsync(JobRecord job, CompiledRequest program, CancellationToken cancellationToken)
    {
        var slot = job.Slot;
        var name = NamePrefix(journal, slot.Batch) + Invariant($"circuit{slot.Request + 1}-part{slot.Part + 1}");
        Task<Guid?>? endedSession = null;
        for (var renewals = 0; ; renewals++)
        {
            var session = CurrentSession(endedSession, cancellationToken);
            var sessionId = await session.ConfigureAwait(false);
            var order = new JobOrder(job.Id, name, journal.Target, program.Summary.EntryPoint, job.Shots, sessionId)
            {
                Tags = [BatchTag.Of(journal.Batches[slot.Batch])],
            };
            var refusal = await client.CreateJobAsync(order, program.Qir, cancellationToken).ConfigureAwait(false);
            if (refusal is null)
            {
                return;
            }

            // A session times out after ten idle minutes, which one wait in a queue easily takes.
            if (renewals == SessionRenewals || !await HasEndedAsync(sessionId, cancellationToken).ConfigureAwait(false))
            {
                throw new RunException($"{journal.Target} did not take job {job.Id}: {refusal.Fault}");
            }

            endedSession = session;
        }
    }

    public async Task CloseSessionAsync(CancellationToken cancellationToken)
    {
        if (_session is { IsCompletedSuccessfully: true } && await _session.ConfigureAwait(false) is { } id)
        {
            await client.CloseSessionAsync(id, cancellationToken).ConfigureAwait(false);
        }
    }

    private async Task<bool> HasEndedAsync(Guid? sessionId, CancellationToken cancellationToken)
    {
        if (sessionId is null)
        {
            return false;
        }

        var session = await client.SessionAsync(sessionId.Value, cancellationToken).ConfigureAwait(false);
        return session is null || session.HasEnded;
    }

    /// <summary>Of all the senders that saw one end, only the first opens the next.</summary>
    private Task<Guid?> CurrentSession(Task<Guid?>? ended, CancellationToken cancellationToken)
    {
        lock (_gate)
        {
            if (_session is null or { IsFaulted: true } or { IsCanceled: true } || _session == ended)
            {
                _session = OpenSessionAsync(cancellationToken);
            }

            return _session;
        }
    }

    private async Task<Guid?> OpenSessionAsync(CancellationToken cancellationToken)
    {
        if (!journal.Target.Entry.Sessions)
        {
            return null;
        }

        var id = Guid.NewGuid();
        var refusal = await client
            .OpenSessionAsync(id, journal.Name, journal.Target, cancellationToken)
            .ConfigureAwait(false);
        if (refusal is null)
        {
            return id;
        }

        report($"going on without a session, which was refused: {refusal.Fault}");
        return null;
    }
}
