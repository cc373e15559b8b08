namespace ShiftRules.Azure;

/// <summary>What the service says that one job cost. Journals store it.</summary>
/// <param name="Amount">In the target's currency. Null if the service gave none.</param>
/// <param name="OtherTotal">The total, where the service gave it in another currency than the target's.</param>
/// <param name="Fault">Why the bill cannot be read in the target's currency, if it cannot.</param>
internal sealed record Bill(decimal? Amount = null, Price? OtherTotal = null, string? Fault = null)
{
    /// <summary>The service said nothing of the cost.</summary>
    public static Bill None { get; } = new();
}
