using ShiftRules.Plans.Sampling;

namespace ShiftRules.Plans.Running;

/// <summary>One round of one plan.</summary>
/// <param name="Plan">A plan with shots.</param>
/// <param name="Kind">Which of its rounds.</param>
/// <param name="Shots">The shots of each of its circuits, or zero.</param>
internal sealed record Round(Plan Plan, RoundKind Kind, ImmutableArray<long> Shots)
{
    public List<ShotRequest> Requests() => Plan.Sampled.Requests(Kind, Shots);
}

/// <summary>
/// A back end that stores each round, with its plan, before it pays for it. A run that is resumed finishes the stored
/// rounds as they are, whatever a planner would choose by then.
/// </summary>
internal interface IJournalledBackend : IBackend
{
    /// <summary>
    /// Whether the journal is of format 1, which holds no plans: they must be made again as they were.
    /// </summary>
    bool HoldsFormat1 { get; }

    /// <summary>The stored round that comes next, or null if the run has not been this far.</summary>
    Round? NextStoredRound { get; }

    /// <summary>The counts of a round's requests. Only those that the journal lacks are bought.</summary>
    Task<IReadOnlyList<Counts>> SampleAsync(
        Round round,
        IProgress<double>? progress,
        CancellationToken cancellationToken
    );
}
