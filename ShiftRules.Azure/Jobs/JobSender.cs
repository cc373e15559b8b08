namespace ShiftRules.Azure;

/// <summary>Creates a run's jobs, in one session for as long as that stays open.</summary>
internal sealed class JobSender(QuantumClient client, RunJournal journal, Action<string> report)
{
    private readonly Lock _gate = new();
    private Task<Guid?>? _session;

    /// <summary>What the names of a batch's jobs start with.</summary>
    public static string NamePrefix(RunJournal journal, int batch) => Invariant($"{journal.Name}-batch{batch + 1}-");

    /// <summary>Creates a job that is already in the journal.</summary>
    public async Task SendAsync(JobRecord job, CompiledRequest program, CancellationToken cancellationToken)
    {
        var name = Invariant(
            $"{NamePrefix(journal, job.Slot.Batch)}circuit{job.Slot.Request + 1}-part{job.Slot.Part + 1}"
        );
        Task<Guid?>? ended = null;
        for (var tries = 0; ; tries++)
        {
            var session = Session(ended, cancellationToken);
            var order = new JobOrder(
                job.Id,
                name,
                journal.Target,
                program.Summary.EntryPoint,
                job.Shots,
                await session.ConfigureAwait(false)
            );
            if (
                await client.CreateJobAsync(order, program.Qir, cancellationToken).ConfigureAwait(false)
                is not { } refusal
            )
            {
                return;
            }

            // A session times out after ten idle minutes, which one wait in a queue easily takes.
            if (
                tries == 2
                || order.Session is not { } id
                || await client.SessionAsync(id, cancellationToken).ConfigureAwait(false) is { HasEnded: false }
            )
            {
                throw new RunException($"{journal.Target} did not take job {job.Id}: {refusal.Fault}");
            }

            ended = session;
        }
    }

    public async Task CloseSessionAsync(CancellationToken cancellationToken)
    {
        if (_session is { IsCompletedSuccessfully: true } && await _session.ConfigureAwait(false) is { } id)
        {
            await client.CloseSessionAsync(id, cancellationToken).ConfigureAwait(false);
        }
    }

    /// <summary>The current session. Of all the senders that saw one end, only the first opens the next.</summary>
    private Task<Guid?> Session(Task<Guid?>? ended, CancellationToken cancellationToken)
    {
        lock (_gate)
        {
            if (_session is null or { IsFaulted: true } or { IsCanceled: true } || _session == ended)
            {
                _session = OpenAsync(cancellationToken);
            }

            return _session;
        }
    }

    private async Task<Guid?> OpenAsync(CancellationToken cancellationToken)
    {
        if (!journal.Target.Entry.Sessions)
        {
            return null;
        }

        var id = Guid.NewGuid();
        if (
            await client.OpenSessionAsync(id, journal.Name, journal.Target, cancellationToken).ConfigureAwait(false)
            is not { } refusal
        )
        {
            return id;
        }

        report($"going on without a session, which was refused: {refusal.Fault}");
        return null;
    }
}
