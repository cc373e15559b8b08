using ShiftRules.Plans;

namespace ShiftRules.Derivatives;

/// <summary>Which frequencies a Hessian's rules are made for.</summary>
public enum HessianMethod
{
    /// <summary>
    /// Those that can reach the observable, with the cheapest rules known and nothing spent on entries that are
    /// provably zero.
    /// </summary>
    Auto,

    /// <summary>Each parameter's whole spectrum, as in the paper.</summary>
    General,

    /// <summary>The one frequency of each Pauli rotation on its own.</summary>
    Decomposition,
}

/// <summary>How an entry off the diagonal is found.</summary>
public enum HessianScheme
{
    /// <summary>
    /// From the second derivative along x_k = x_m, less the diagonal entries. It takes the fewest circuits.
    /// </summary>
    Diagonal,

    /// <summary>From the second derivatives along x_k = x_m and x_k = -x_m.</summary>
    TwoDiagonal,

    /// <summary>From the first-order rule in each of the two parameters. It takes the fewest shots.</summary>
    Repeated,
}

/// <summary>What a Hessian plan computes, and how.</summary>
public sealed record HessianOptions
{
    /// <summary>Which frequencies the rules are made for.</summary>
    public HessianMethod Method { get; init; }

    /// <summary>
    /// By default the best for each entry with auto, diagonal with the general rule, and repeated with the
    /// decomposition.
    /// </summary>
    public HessianScheme? Scheme { get; init; }

    /// <summary>Whether to give the gradient too, from points shared with the diagonal.</summary>
    public bool WithGradient { get; init; }

    /// <summary>Whether to give only the diagonal.</summary>
    public bool DiagonalOnly { get; init; }

    /// <summary>Whether to give E(x) too.</summary>
    internal bool WithValue { get; init; }
}

/// <summary>The result of a Hessian plan. Each part carries the cost of the whole run.</summary>
public sealed class HessianEstimate
{
    internal HessianEstimate(Estimate hessian, Estimate? gradient, Estimate? value)
    {
        Hessian = hessian;
        Gradient = gradient;
        Value = value;
    }

    /// <summary>The n × n entries row by row, or the n of the diagonal if only those were asked for.</summary>
    public Estimate Hessian { get; }

    /// <summary>The gradient, if it was asked for.</summary>
    public Estimate? Gradient { get; }

    internal Estimate? Value { get; }
}
