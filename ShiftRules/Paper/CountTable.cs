namespace ShiftRules.Paper;

/// <summary>One count of evaluations: by the paper's formula, if it prints one, and from a real plan.</summary>
internal sealed record CountRow(string Quantity, string Method, long? Printed, long Planned);

/// <summary>
/// One of the paper's tables of evaluation counts. Each planned count comes from a plan that could run.
/// </summary>
/// <param name="Title">Its subject.</param>
/// <param name="Setting">The circuits that it is worked out for, in whole sentences.</param>
/// <param name="Rows">The counts.</param>
internal sealed record CountTable(string Title, string Setting, ImmutableArray<CountRow> Rows)
{
    /// <summary>The rows with those of one quantity together, and otherwise in their order.</summary>
    public static ImmutableArray<CountRow> ByQuantity(IEnumerable<CountRow> rows) =>
        [.. rows.GroupBy(row => row.Quantity).SelectMany(same => same)];
}
