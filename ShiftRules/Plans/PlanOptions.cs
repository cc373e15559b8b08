namespace ShiftRules.Plans;

/// <summary>What a planner minimises where it has a choice.</summary>
public enum Objective
{
    /// <summary>The number of distinct circuits.</summary>
    Circuits,

    /// <summary>The shots needed for a given standard error.</summary>
    Shots,

    /// <summary>The bill on the chosen target.</summary>
    Price,
}

/// <summary>Which terms of an observable share a circuit.</summary>
public enum Grouping
{
    /// <summary>Whichever of the other two serves the objective better.</summary>
    Auto,

    /// <summary>Terms that agree on every qubit. Measuring them takes no two-qubit gates.</summary>
    Qubitwise,

    /// <summary>Terms that commute. They make fewer circuits, each of which ends in Clifford gates.</summary>
    Commuting,
}

/// <summary>The accuracy wanted of a plan, and how to spend for it.</summary>
public sealed record PlanOptions
{
    /// <summary>
    /// The most shots for the whole result. With neither this nor <see cref="Precision"/>, a simulator is exact.
    /// </summary>
    public long? Shots { get; init; }

    /// <summary>The standard error wanted of every number. <see cref="Shots"/> still caps the total.</summary>
    public double? Precision { get; init; }

    /// <summary>
    /// Makes a sampled result repeat exactly, at any thread count. Without it each plan draws its own.
    /// </summary>
    public long? Seed { get; init; }

    /// <summary>
    /// The bias allowed in each number. By default it is at rounding level, or far below the shot noise.
    /// </summary>
    public double? Tolerance { get; init; }

    /// <summary>
    /// What to minimise. By default it is the circuits, but a sampled plan with no <see cref="Tolerance"/> minimises
    /// circuits × shots, so as not to pay much in one for a little of the other.
    /// </summary>
    public Objective? Prefer { get; init; }

    /// <summary>Which terms share a circuit.</summary>
    public Grouping Grouping { get; init; }

    /// <summary>
    /// The most distinct circuits. Rules that are drawn at random take fewer draws to fit; a plan that cannot fit is
    /// refused.
    /// </summary>
    public int? MaxCircuits { get; init; }

    /// <summary>
    /// Whether one circuit may carry the shifts of many parameters, where no term of the observable sees two of them.
    /// By default it may, but not for a method or a model that is asked for by name.
    /// </summary>
    public bool? Merge { get; init; }

    /// <summary>
    /// Stops the planning, which can take seconds for a large problem. A run takes a token of its own.
    /// </summary>
    public CancellationToken CancellationToken { get; init; }

    /// <summary>The prices that <see cref="Objective.Price"/> weighs.</summary>
    internal Tariff? Tariff { get; init; }

    /// <summary>
    /// Makes every planner and optimiser choose as at commit 66cdd7b. A journal of format 1 stores no plan, so it can
    /// only be resumed by making the same plans again. Whatever changes circuits, their order or their shots stays off
    /// under this switch.
    /// </summary>
    internal bool ReplaysFormat1 { get; init; }

    internal bool IsSampled => Shots is not null || Precision is not null;

    /// <summary>
    /// The bias allowed in each number, if the options set it: the tolerance, or else a fiftieth of the precision.
    /// </summary>
    internal double? AllowedBias => Tolerance ?? (Precision / 50);

    internal bool HasCaps => MaxCircuits is not null || Shots is not null;

    /// <summary>The most circuits that the caps on circuits and on shots allow.</summary>
    internal long CircuitsAllowed =>
        Math.Min(MaxCircuits ?? long.MaxValue, (Shots / Sampling.ShotSplit.Least) ?? long.MaxValue);

    /// <summary>Whether experiments are merged, given what the method does by default.</summary>
    internal bool Merges(bool byDefault) => !ReplaysFormat1 && (Merge ?? byDefault);

    /// <summary>Checks these options, and returns them with a random seed if they had none.</summary>
    internal PlanOptions Resolved()
    {
        Require(
            Shots is null or (> 0 and <= Limits.Shots),
            Invariant($"found {Shots} shots, expected 1 to {Limits.Shots:N0}")
        );
        Require(
            Precision is null or (> 0 and <= double.MaxValue),
            Invariant($"found the precision {Precision}, expected a positive number")
        );
        Require(
            Tolerance is null or (> 0 and <= double.MaxValue),
            Invariant($"found the tolerance {Tolerance}, expected a positive number")
        );
        Require(MaxCircuits is null or > 0, Invariant($"found a cap of {MaxCircuits} circuits, expected at least 1"));
        return Seed is null ? this with { Seed = Random.Shared.NextInt64() } : this;
    }

    private static void Require(bool holds, string message)
    {
        if (!holds)
        {
            throw new InputException(message);
        }
    }
}
