using System.Text.Json.Serialization;
using ShiftRules.Plans;

namespace ShiftRules.Optimizers;

/// <summary>After which step a run was pushed, and to which parameter values.</summary>
internal sealed record Push(int Step, ImmutableArray<double> Values);

/// <summary>
/// All that changes in an optimisation. It is the stored format, so its names are kept for good. Version 2 adds
/// <see cref="Planning"/>, <see cref="LastPush"/> and <see cref="StopReason.Stalled"/>.
/// </summary>
internal sealed record RunState
{
    public const int CurrentVersion = 2;

    public required int Version { get; init; }

    /// <summary>See <see cref="OptimizationFingerprint"/>.</summary>
    public required string Fingerprint { get; init; }

    /// <summary>Null in version 1.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public PlanningChoices? Planning { get; init; }

    /// <summary>Whether the run's plans are merged. A run that began without merging goes on without it.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingDefault)]
    public bool IsMerged { get; init; }

    public required long Seed { get; init; }

    public required Position Position { get; init; }

    /// <summary>The lowest point measured. With shots, only the points that the run was pushed from count.</summary>
    public Position? Best { get; init; }

    /// <summary>The steps finished.</summary>
    public int Step { get; init; }

    /// <summary>The moves finished in the present step; only Rotosolve has more than one.</summary>
    public int Move { get; init; }

    /// <summary>What those moves gained.</summary>
    public double Gain { get; init; }

    /// <summary>The present step's shots beyond the fewest that its plans accept.</summary>
    public long SpareShots { get; init; }

    /// <summary>How many steps in a row gained too little.</summary>
    public int Calm { get; init; }

    /// <summary>How often the run was pushed, by a nudge or by a leap.</summary>
    public int Nudges { get; init; }

    /// <summary>Null before the first push.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public Push? LastPush { get; init; }

    /// <summary>The plans run, which numbers the next one's seed.</summary>
    public long Plans { get; init; }

    public Cost Spent { get; init; }

    /// <summary>The bias bound of the latest value.</summary>
    public double Bias { get; init; }

    /// <summary>Set once the result is final.</summary>
    public StopReason? Stop { get; init; }

    public ImmutableList<HistoryEntry> History { get; init; } = [];

    /// <summary>Whether a run of this method can have been in this state. A file may have been edited.</summary>
    public bool Fits(StepMethod method) =>
        HasValidCounters(method.Moves)
        && HasPointsOfLength(method.Normalized.Start.Length)
        && HasValidMemory(method.Normalized.Coordinates.Count)
        && HasValidHistory(method.Normalized.IsSampled);

    private bool HasValidCounters(int moves)
    {
        long[] counters = [Step, Move, Plans, SpareShots, Spent.Circuits, Spent.Shots, Position.Age];
        return counters.Min() >= 0 && Move < Math.Max(1, moves);
    }

    private bool HasPointsOfLength(int length)
    {
        ImmutableArray<double>?[] points = [Position.Values, Best?.Values, LastPush?.Values];
        return points.OfType<ImmutableArray<double>>().All(point => !point.IsDefault && point.Length == length);
    }

    private bool HasValidMemory(int coordinates)
    {
        double[][] vectors = [Position.Step, Position.Gradient, Position.Squares];
        var remembersAStep = Position.Gradient.Length + Position.Step.Length > 0;
        return vectors.All(vector => vector.Length == 0 || vector.Length == coordinates)
            && (Position.Size is null || (Position.Size >= 0 && remembersAStep));
    }

    private bool HasValidHistory(bool isSampled)
    {
        if (History.IsEmpty)
        {
            return Stop is null && Best is null;
        }

        var knowsItsValues = Position.Value is not null && Best?.Value is not null;
        return History.All(entry => entry is not null) && (isSampled || knowsItsValues);
    }
}
