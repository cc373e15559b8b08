namespace ShiftRules.QSharp;

/// <summary>What a target's QIR may contain.</summary>
public enum QirProfile
{
    /// <summary>Gates, and then measurements.</summary>
    Base,

    /// <summary>Also measurements in mid-circuit, resets and integers.</summary>
    AdaptiveRI,

    /// <summary>Also floating-point numbers.</summary>
    AdaptiveRIF,
}
