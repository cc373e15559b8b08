using System.Collections.Concurrent;

namespace ShiftRules.Azure;

/// <summary>Asks the service to cancel those of some jobs that have not ended.</summary>
internal static class JobCanceller
{
    /// <returns>How many jobs the service agreed to cancel.</returns>
    /// <exception cref="RunException">It refused some. All the others were still tried.</exception>
    public static async Task<int> CancelAsync(
        QuantumClient client,
        List<Guid> jobs,
        CancellationToken cancellationToken
    )
    {
        var cancelled = 0;
        var refusals = new ConcurrentQueue<string>();
        async Task CancelOneAsync(Guid job, CancellationToken token)
        {
            if (!await IsRunningAsync(client, job, token).ConfigureAwait(false))
            {
                return;
            }

            // A refusal is no fault if the job has ended meanwhile.
            var reply = await client.CancelJobAsync(job, token).ConfigureAwait(false);
            if (reply.IsSuccess)
            {
                Interlocked.Increment(ref cancelled);
            }
            else if (await IsRunningAsync(client, job, token).ConfigureAwait(false))
            {
                refusals.Enqueue($"job {job}: {reply.Fault}");
            }
        }

        await client.ForEachAsync(jobs, CancelOneAsync, cancellationToken).ConfigureAwait(false);
        if (refusals.TryPeek(out var first))
        {
            throw new RunException(
                Invariant($"{refusals.Count:N0} of {refusals.Count + cancelled:N0} unfinished jobs ")
                    + $"could not be cancelled and may be billed, such as {first}"
            );
        }

        return cancelled;
    }

    private static async Task<bool> IsRunningAsync(
        QuantumClient client,
        Guid job,
        CancellationToken cancellationToken
    ) => await client.JobAsync(job, cancellationToken).ConfigureAwait(false) is { HasEnded: false };
}
