using ShiftRules.Plans;

namespace ShiftRules.Optimizers;

/// <summary>Why an optimisation ended.</summary>
public enum StopReason
{
    /// <summary>Its steps no longer gained anything.</summary>
    Converged,

    /// <summary>It took the most steps allowed.</summary>
    Steps,

    /// <summary>It ran out of circuits.</summary>
    Budget,

    /// <summary>It ran out of shots.</summary>
    Shots,

    /// <summary>
    /// It could not go on, although it may not be at a minimum. <see cref="OptimizationResult.Warnings"/> says why.
    /// </summary>
    Stalled,
}

/// <summary>An optimisation after some steps.</summary>
/// <param name="Step">The steps taken, counting an unfinished sweep.</param>
/// <param name="Value">
/// The best value so far, if exact. With shots, the value after that step, from shots of its own.
/// </param>
/// <param name="StandardError">Zero if exact.</param>
/// <param name="Cost">All that was spent until then.</param>
public sealed record HistoryEntry(int Step, double Value, double StandardError, Cost Cost);

/// <summary>Where an optimisation ended. Immutable.</summary>
public sealed class OptimizationResult
{
    internal OptimizationResult(
        ImmutableArray<double> values,
        Estimate value,
        StopReason stopReason,
        ImmutableArray<HistoryEntry> history,
        ImmutableArray<string> warnings
    )
    {
        Values = values;
        Value = value;
        StopReason = stopReason;
        History = history;
        Warnings = warnings;
    }

    /// <summary>
    /// The parameter values: the best seen if the run is exact. With shots they are the last, unless the run had
    /// settled at a clearly lower point before.
    /// </summary>
    public ImmutableArray<double> Values { get; }

    /// <summary>
    /// The value there, with the cost of the whole run. Its shots had no say in the choice of the point, so it is
    /// unbiased.
    /// </summary>
    public Estimate Value { get; }

    /// <summary>Why it ended.</summary>
    public StopReason StopReason { get; }

    /// <summary>The value along the way. The last entry is the result.</summary>
    public ImmutableArray<HistoryEntry> History { get; }

    /// <summary>What kept the run from moving as it should, in whole sentences. Empty if nothing did.</summary>
    public ImmutableArray<string> Warnings { get; }

    /// <summary>The run's seed, which is the stored one if the run was resumed.</summary>
    internal long Seed { get; init; }
}
