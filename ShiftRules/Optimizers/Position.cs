namespace ShiftRules.Optimizers;

/// <summary>
/// A point of an optimisation, and what its method remembers there. Vectors are in the method's
/// <see cref="Coordinates"/>. Checkpoints store it, so its names are kept for good.
/// </summary>
/// <param name="Values">The parameter values.</param>
/// <param name="Value">The cost function there. A method sees it only in an exact run.</param>
internal sealed record Position(ImmutableArray<double> Values, double? Value = null)
{
    /// <summary>The rate or the trust radius; null at first.</summary>
    public double? Size { get; init; }

    /// <summary>Adam's steps or Rotosolve's sweeps so far.</summary>
    public int Age { get; init; }

    /// <summary>The step that led here.</summary>
    public double[] Step { get; init; } = [];

    /// <summary>The gradient before that step; for Adam, the running mean of the gradients.</summary>
    public double[] Gradient { get; init; } = [];

    /// <summary>Adam's running mean of the gradients' squares.</summary>
    public double[] Squares { get; init; } = [];

    /// <summary>The latest values of the cost function, oldest first.</summary>
    public double[] Recent { get; init; } = [];

    /// <summary>At most so many of the latest values, ending with the one here. With shots there are none.</summary>
    public double[] RecentValues(int count) => Value is { } value ? [.. Recent.TakeLast(count - 1), value] : [];
}
