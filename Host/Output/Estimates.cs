using ShiftRules.Plans;

namespace ShiftRules.Host.Output;

/// <summary>
/// Reports an estimate in its shape, with <c>standardError</c> and <c>biasBound</c> in the same shape where it has
/// them.
/// </summary>
internal static class Estimates
{
    /// <summary>The most parameters for which a matrix is printed as a grid.</summary>
    private const int WidestGrid = 8;

    public static void Scalar(this Report report, string field, Estimate estimate)
    {
        report.Numbers(field, estimate, numbers => numbers[0]);
        report.Line(
            $"{Title(field)}: {Cells.Number(estimate.Values[0])}"
                + (estimate.StandardErrors is [var error] ? $" +- {Cells.Rough(error)}" : "")
                + (estimate.BiasBounds is [var bias] ? $" (bias at most {Cells.Rough(bias)})" : "")
        );
    }

    /// <param name="report">Where it goes.</param>
    /// <param name="field">Its name.</param>
    /// <param name="estimate">One number for each parameter.</param>
    /// <param name="names">The parameters.</param>
    /// <param name="isMain">
    /// False beside another result, where its errors are <c>gradientStandardError</c> and so on.
    /// </param>
    public static void Vector(
        this Report report,
        string field,
        Estimate estimate,
        IReadOnlyList<string> names,
        bool isMain = true
    )
    {
        report.Numbers(field, estimate, numbers => numbers, isMain);
        report.Table(
            ["parameter", .. Headers(field, estimate)],
            names.Select((name, k) => (object?[])[name, .. Row(estimate, k)])
        );
    }

    /// <summary>
    /// A symmetric matrix over the parameters: a grid if it is small, and else a list of its entries that are not zero.
    /// </summary>
    public static void Matrix(this Report report, string field, Estimate estimate, IReadOnlyList<string> names)
    {
        var n = names.Count;
        report.Numbers(field, estimate, numbers => Enumerable.Range(0, n).Select(k => numbers.Slice(k * n, n)));
        if (n <= WidestGrid)
        {
            AddGrids(report, field, estimate, names);
        }
        else
        {
            AddEntryList(report, field, estimate, names);
        }
    }

    /// <summary>The JSON fields alone, for a command that draws its own table.</summary>
    public static void Numbers(
        this Report report,
        string field,
        Estimate estimate,
        Func<ImmutableArray<double>, object> shape,
        bool isMain = true
    )
    {
        if (!estimate.Values.All(double.IsFinite) || !estimate.StandardErrors.All(double.IsFinite))
        {
            throw new InputException(
                $"the {field} overflows double precision: scale down the observable or the generators"
            );
        }

        report[field] = shape(estimate.Values);
        if (!estimate.StandardErrors.IsEmpty)
        {
            report[isMain ? "standardError" : $"{field}StandardError"] = shape(estimate.StandardErrors);
        }

        if (!estimate.BiasBounds.IsEmpty)
        {
            report[isMain ? "biasBound" : $"{field}BiasBound"] = shape(estimate.BiasBounds);
        }
    }

    /// <summary>The columns that <see cref="Row"/> fills.</summary>
    public static IEnumerable<string> Headers(string field, Estimate estimate)
    {
        yield return field;
        if (!estimate.StandardErrors.IsEmpty)
        {
            yield return "standard error";
        }

        if (!estimate.BiasBounds.IsEmpty)
        {
            yield return "bias bound";
        }
    }

    /// <summary>The cells of one number: its value, and its standard error and bias bound where it has them.</summary>
    public static IEnumerable<object> Row(Estimate estimate, int index)
    {
        yield return estimate.Values[index];
        if (!estimate.StandardErrors.IsEmpty)
        {
            yield return Cells.Rough(estimate.StandardErrors[index]);
        }

        if (!estimate.BiasBounds.IsEmpty)
        {
            yield return Cells.Rough(estimate.BiasBounds[index]);
        }
    }

    /// <summary>
    /// One square table for each of the <see cref="Headers"/>: the values, their errors, their bias bounds.
    /// </summary>
    private static void AddGrids(Report report, string field, Estimate estimate, IReadOnlyList<string> names)
    {
        var n = names.Count;
        foreach (var (quantity, header) in Headers(field, estimate).Index())
        {
            object Cell(int k, int m) => Row(estimate, (k * n) + m).ElementAt(quantity);
            object?[] GridRow(string name, int k) => [name, .. Enumerable.Range(0, n).Select(m => Cell(k, m))];
            report.Table([header, .. names], names.Select(GridRow));
        }
    }

    /// <summary>One row for each entry of the upper triangle whose value or error is not zero.</summary>
    private static void AddEntryList(Report report, string field, Estimate estimate, IReadOnlyList<string> names)
    {
        var n = names.Count;
        var rows =
            from k in Enumerable.Range(0, n)
            from m in Enumerable.Range(k, n - k)
            let index = (k * n) + m
            where estimate.Values[index] != 0 || estimate.StandardErrors.ElementAtOrDefault(index) != 0
            select (object?[])[names[k], names[m], .. Row(estimate, index)];
        report.Table(["row", "column", .. Headers(field, estimate)], rows);
        report.Line("The matrix is symmetric, and the entries left out are zero.");
    }

    private static string Title(string field) => char.ToUpperInvariant(field[0]) + field[1..];
}
