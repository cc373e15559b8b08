namespace ShiftRules.Azure;

/// <summary>An amount of a currency such as USD, or of credits such as Quantinuum's HQC.</summary>
/// <param name="Amount">How much. Never negative.</param>
/// <param name="Currency">The unit.</param>
public readonly record struct Price(decimal Amount, string Currency)
{
    /// <summary>For example <c>USD 2,578.99</c>, rounded up to two decimals.</summary>
    public override string ToString() =>
        Invariant($"{Currency} {Math.Round(Amount, 2, MidpointRounding.ToPositiveInfinity):N2}");
}
