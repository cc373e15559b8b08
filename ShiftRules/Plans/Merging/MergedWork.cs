using ShiftRules.Plans.Sampling;

namespace ShiftRules.Plans.Merging;

/// <summary>Some work with shots, in its merged form and on demand in its unmerged one.</summary>
/// <param name="merged">The merged form.</param>
/// <param name="unmerge">Plans the other.</param>
/// <param name="plansOf">Plans that stand for either form.</param>
/// <typeparam name="TWork">A plan or an optimisation.</typeparam>
internal sealed class MergedWork<TWork>(TWork merged, Func<TWork> unmerge, Func<TWork, IEnumerable<Plan>> plansOf)
    where TWork : class
{
    private readonly Lazy<TWork?> _unmerged = new(() => Unmerging.IfAllowed(unmerge));

    public TWork Merged => merged;

    /// <summary>Null if the caps on circuits and shots leave no room for it.</summary>
    public TWork? Unmerged => _unmerged.Value;

    /// <summary>How often the plans run.</summary>
    public int Repeats { get; init; } = 1;

    public RivalBatches Batches() => new(plansOf(merged).Select(LikelyRequests), UnmergedBatches(), Repeats);

    private IEnumerable<IReadOnlyList<ShotRequest>> UnmergedBatches()
    {
        foreach (var plan in Unmerged is { } work ? plansOf(work) : [])
        {
            yield return LikelyRequests(plan);
        }
    }

    private static IReadOnlyList<ShotRequest> LikelyRequests(Plan plan) =>
        plan.Sampled.Requests(RoundKind.Main, ShotAllotter.Likely(plan.Sampled.Shots));
}
