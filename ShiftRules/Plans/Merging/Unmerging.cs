using ShiftRules.Plans.Running;

namespace ShiftRules.Plans.Merging;

/// <summary>Goes back to unmerged circuits where a simulator needs that.</summary>
internal static class Unmerging
{
    public const string Note =
        "This simulator cannot sample the merged circuits, or only slowly, so they run unmerged. "
        + "The cost is that of what ran; a dry run shows the cost on hardware.";

    /// <summary>Runs a plan, or its unmerged form if the back end needs that.</summary>
    /// <param name="plan">The plan.</param>
    /// <param name="backend">Where to run.</param>
    /// <param name="note">Is told when the unmerged plan takes over.</param>
    /// <param name="progress">Receives the fraction that is done.</param>
    /// <param name="cancellationToken">Stops the work.</param>
    /// <returns>The plan that ran, and its numbers.</returns>
    public static async Task<(Plan Plan, Estimate Numbers)> RunAsync(
        Plan plan,
        IBackend backend,
        Action<string>? note,
        IProgress<double>? progress,
        CancellationToken cancellationToken
    )
    {
        async Task<(Plan, Estimate)> Run(Plan chosen) =>
            (chosen, await PlanRunner.RunAsync(chosen, backend, progress, cancellationToken).ConfigureAwait(false));

        if (
            plan.Data is not SampledPlanData { EvaluationPlan.IsMerged: true }
            || plan.Origin is not PlanRequest request
        )
        {
            return await Run(plan).ConfigureAwait(false);
        }

        var options = request.Options with { Merge = false, CancellationToken = cancellationToken };
        var work = new MergedWork<Plan>(plan, () => request.Replan(options), own => [own]);
        return await OrUnmergedAsync(backend, work, Run, note, cancellationToken).ConfigureAwait(false);
    }

    /// <summary>What a planner makes, or null if it refuses.</summary>
    public static TWork? IfAllowed<TWork>(Func<TWork> plan)
        where TWork : class
    {
        try
        {
            return plan();
        }
        catch (InputException)
        {
            return null;
        }
    }

    /// <summary>
    /// Runs merged work, unless the back end says beforehand or finds out that it needs the other form.
    /// </summary>
    public static async Task<TResult> OrUnmergedAsync<TWork, TResult>(
        IBackend backend,
        MergedWork<TWork> work,
        Func<TWork, Task<TResult>> run,
        Action<string>? note,
        CancellationToken cancellationToken
    )
        where TWork : class
    {
        var isDeclined =
            backend is IUnmergingBackend simulator
            && simulator.PrefersUnmerged(work.Batches(), cancellationToken)
            && work.Unmerged is not null;
        if (!isDeclined)
        {
            try
            {
                return await run(work.Merged).ConfigureAwait(false);
            }
            catch (InputException error) when (error.IsOutOfRoom && backend is not IJournalledBackend)
            {
                // A back end that wraps a simulator cannot be asked, and a simulator's estimate can be wrong.
                if (work.Unmerged is null)
                {
                    throw;
                }
            }
        }

        note?.Invoke(Note);
        return await run(work.Unmerged!).ConfigureAwait(false);
    }
}
