using ShiftRules.Plans;

namespace ShiftRules.Host.Output;

/// <summary>Reports an estimate in its shape, with <c>standardError</c> and <c>biasBound</c> in the same shape where it has them.</summary>
internal static class Estimates
{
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
    /// <param name="isMain">False beside another result, where its errors are <c>gradientStandardError</c> and so on.</param>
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

    /// <summary>A symmetric matrix over the parameters: a grid if it is small, and else a list of its entries that are not zero.</summary>
    public static void Matrix(this Report report, string field, Estimate estimate, IReadOnlyList<string> names)
    {
        var n = names.Count;
        var all = Enumerable.Range(0, n);
        report.Numbers(field, estimate, numbers => all.Select(k => numbers.Slice(k * n, n)));
        if (n <= WidestGrid)
        {
            foreach (var (c, header) in Headers(field, estimate).Index())
            {
                report.Table(
                    [header, .. names],
                    all.Select(k => (object?[])[names[k], .. all.Select(m => Row(estimate, (k * n) + m).ElementAt(c))])
                );
            }

            return;
        }

        report.Table(
            ["row", "column", .. Headers(field, estimate)],
            all.SelectMany(k =>
                all.Skip(k)
                    .Where(m =>
                        estimate.Values[(k * n) + m] != 0
                        || estimate.StandardErrors.ElementAtOrDefault((k * n) + m) != 0
                    )
                    .Select(m => (object?[])[names[k], names[m], .. Row(estimate, (k * n) + m)])
            )
        );
        report.Line("The matrix is symmetric, and the entries left out are zero.");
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
    public static IEnumerable<string> Headers(string field, Estimate estimate) =>
        new[]
        {
            field,
            estimate.StandardErrors.IsEmpty ? null : "standard error",
            estimate.BiasBounds.IsEmpty ? null : "bias bound",
        }.OfType<string>();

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

    private static string Title(string field) => char.ToUpperInvariant(field[0]) + field[1..];
}
