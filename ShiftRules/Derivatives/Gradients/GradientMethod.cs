namespace ShiftRules.Derivatives;

/// <summary>
/// How a gradient is found. Where a rule does not apply to a gate, the plan's notes name the one used in its place.
/// </summary>
public enum GradientMethod
{
    /// <summary>
    /// The cheapest rule known, parameter by parameter, on the frequencies that can reach the observable.
    /// </summary>
    Auto,

    /// <summary>The paper's rule on each parameter's whole spectrum.</summary>
    General,

    /// <summary>Two circuits for each Pauli rotation.</summary>
    Decomposition,

    /// <summary>
    /// Kottmann's rule for generators with three equally spaced eigenvalues: four circuits, or two in a real circuit.
    /// </summary>
    Auxiliary,

    /// <summary>Split-gate circuits for gates exp(i(xG + F)). For other gates it comes to the general rule.</summary>
    Stochastic,

    /// <summary>A short rule that needs only the largest frequency, with a proven bound on its bias.</summary>
    Bandwidth,

    /// <summary>The unbiased form of that rule, whose far shifts are drawn at random. It needs shots.</summary>
    Series,
}
