namespace ShiftRules.Derivatives;

/// <summary>The names by which results and notes call the first-order rules.</summary>
internal static class RuleNames
{
    public const string None = "none";
    public const string Optimal = "optimal";
    public const string General = "general";
    public const string Decomposition = "decomposition";
    public const string Auxiliary = "auxiliary";
    public const string Stochastic = "stochastic";
    public const string Bandwidth = "bandwidth";
    public const string Series = "series";
}
