namespace ShiftRules.Derivatives;

/// <summary>Which part of E(x₀ + t) is reconstructed.</summary>
public enum LandscapePart
{
    /// <summary>The function itself, from 2R + 1 points for R frequencies.</summary>
    Full,

    /// <summary>[E(x₀ + t) - E(x₀ - t)] / 2, which holds the derivatives of odd order at x₀, from 2R points.</summary>
    Odd,

    /// <summary>
    /// [E(x₀ + t) + E(x₀ - t)] / 2, from 2R points if the frequencies are W, 2W, ..., RW, and else 2R + 1.
    /// </summary>
    Even,
}

/// <summary>What to reconstruct, and from which points.</summary>
public sealed record LandscapeOptions
{
    /// <summary>The function, or its odd or even part about the given point.</summary>
    public LandscapePart Part { get; init; }

    /// <summary>
    /// Where to sample, as distances from the given point. For an odd or even part each stands for the pair ±s.
    /// Points to spare are fitted by least squares.
    /// </summary>
    public IReadOnlyList<double>? Shifts { get; init; }

    /// <summary>How far to each side extrema are sought. By default it is half the period, if there is one.</summary>
    public double? Window { get; init; }

    /// <summary>The exact value at the given point, which then costs no circuit.</summary>
    internal double? CentreValue { get; init; }
}
