using ShiftRules.Derivatives;
using ShiftRules.Plans;

namespace ShiftRules.Host.Output;

/// <summary>Reports a reconstruction: its samples, its series and its extrema.</summary>
internal static class LandscapeReports
{
    /// <summary>The most terms of a surface that the text lists.</summary>
    private const int LongestTable = 200;

    public static void Curve(this Report report, Reconstruction curve, string name, int order)
    {
        report["centre"] = curve.Centre;
        report["window"] = curve.Window;
        report["period"] = curve.Period;
        report["samples"] = Samples(curve.Samples, curve.Shifts);
        if (!curve.Series.IsEmpty)
        {
            AddSeries(report, curve, name);
        }

        AddDerivatives(report, curve, order);
        foreach (var (field, (at, value)) in new[] { ("minimum", curve.Minimum()), ("maximum", curve.Maximum()) })
        {
            AddExtremum(report, field, [name], [at], value, curve.StandardError(at), curve.BiasBound(at));
        }
    }

    public static void Surface(this Report report, Surface surface, string[] names)
    {
        report["centre"] = new[] { surface.Centre.X, surface.Centre.Y };
        report["window"] = new[] { surface.Window.X, surface.Window.Y };
        report["period"] = new[] { surface.First.Period, surface.Second.Period };
        var shifts = from x in surface.First.Shifts from y in surface.Second.Shifts select new[] { x, y };
        report["samples"] = Samples(surface.Samples, shifts);
        if (surface.First.Basis is FourierBasis first && surface.Second.Basis is FourierBasis second)
        {
            report["frequencies"] = new[] { first.Frequencies, second.Frequencies };
            report["coefficients"] = surface.Coefficients.ToRowArrays();
            report.Line($"The sum of these products, where s and t are how far {names[0]} and {names[1]} move:");
            AddProducts(report, surface, FunctionNames(first, "s"), FunctionNames(second, "t"));
        }

        foreach (var (field, (x, y, value)) in new[] { ("minimum", surface.Minimum()), ("maximum", surface.Maximum()) })
        {
            AddExtremum(report, field, names, [x, y], value, surface.StandardError(x, y), surface.BiasBound(x, y));
        }
    }

    private static void AddSeries(Report report, Reconstruction curve, string name)
    {
        var series = curve.Series;
        var errors = curve.SeriesErrors;
        var waves = series.Skip(1);
        report["frequencies"] = waves.Select(term => term.Frequency);
        report["constant"] = series[0].Cosine;
        report["cosines"] = waves.Select(term => term.Cosine);
        report["sines"] = waves.Select(term => term.Sine);
        List<string> headers = ["w", "a", "b"];
        if (!curve.Samples.StandardErrors.IsEmpty)
        {
            headers.AddRange("error of a", "error of b");
            report["standardError"] = new Fields
            {
                ["constant"] = errors[0].Cosine,
                ["cosines"] = errors.Skip(1).Select(term => term.Cosine),
                ["sines"] = errors.Skip(1).Select(term => term.Sine),
            };
        }

        var minusCentre = $"{(curve.Centre < 0 ? '+' : '-')} {Cells.Number(Math.Abs(curve.Centre))}";
        report.Line($"The sum of a cos(w t) + b sin(w t), where t = {name} {minusCentre}:");
        var rows = series.Zip(errors, (term, error) =>
            new object?[] { term.Frequency, term.Cosine, term.Sine, Cells.Rough(error.Cosine), Cells.Rough(error.Sine) }
        );
        report.Table(headers, rows);
    }

    /// <summary>The derivatives at the centre, from order 0 up to <paramref name="order"/>.</summary>
    private static void AddDerivatives(Report report, Reconstruction curve, int order)
    {
        ImmutableArray<double> ByOrder(Func<double, int, double> number) =>
            [.. Enumerable.Range(0, order + 1).Select(d => number(curve.Centre, d))];
        var derivatives = new Estimate(
            ByOrder(curve.Derivative),
            curve.Samples.StandardErrors.IsEmpty ? [] : ByOrder(curve.StandardError),
            curve.BiasBound(curve.Centre) > 0 ? ByOrder(curve.BiasBound) : [],
            curve.Samples.Cost
        );
        report.Numbers("derivatives", derivatives, numbers => numbers, isMain: false);
        report.Table(
            ["order", .. Estimates.Headers($"derivative at {Cells.Number(curve.Centre)}", derivatives)],
            derivatives.Values.Select((_, d) => (object?[])[d, .. Estimates.Row(derivatives, d)])
        );
    }

    /// <summary>Lists a surface's terms, the largest first, without those at rounding level.</summary>
    private static void AddProducts(Report report, Surface surface, string[] rowNames, string[] columnNames)
    {
        var rounding = 1e-12 * surface.Coefficients.Enumerate().Max(Math.Abs);
        IEnumerable<(int Row, int Column, double Value)> all = surface.Coefficients.EnumerateIndexed();
        var terms = all.Where(term => Math.Abs(term.Value) > rounding)
            .OrderByDescending(term => Math.Abs(term.Value))
            .ToList();
        var rows = terms.Select(term => new object?[] { term.Value, rowNames[term.Row], columnNames[term.Column] });
        report.Table(["coefficient", "in s", "in t"], rows.Take(LongestTable));
        if (terms.Count > LongestTable)
        {
            var rest = Cells.Counted(terms.Count - LongestTable, "smaller term");
            report.Line($"{rest} left out here: --json gives them all.");
        }
    }

    private static string[] FunctionNames(FourierBasis basis, string variable) =>
        [
            "1",
            .. basis.Frequencies.Select(w => $"cos {Cells.Number(w)} {variable}"),
            .. basis.Frequencies.Select(w => $"sin {Cells.Number(w)} {variable}"),
        ];

    private static Fields Samples(Estimate samples, object shifts)
    {
        var fields = new Fields { ["shifts"] = shifts, ["values"] = samples.Values };
        if (!samples.StandardErrors.IsEmpty)
        {
            fields["standardError"] = samples.StandardErrors;
        }

        return fields;
    }

    private static void AddExtremum(
        Report report,
        string field,
        string[] names,
        double[] at,
        double value,
        double error,
        double bias
    )
    {
        var fields = new Fields { ["at"] = at is [var only] ? only : at, ["value"] = value };
        var line = $"The {field} is {Cells.Number(value)}";
        if (error > 0)
        {
            fields["standardError"] = error;
            line += $" +- {Cells.Rough(error)}";
        }

        if (bias > 0)
        {
            fields["biasBound"] = bias;
            line += $" (bias at most {Cells.Rough(bias)})";
        }

        report[field] = fields;
        report.Line($"{line} at {string.Join(", ", names.Zip(at, (name, x) => $"{name} = {Cells.Number(x)}"))}");
    }
}
