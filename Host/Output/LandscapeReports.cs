using ShiftRules.Derivatives;
using ShiftRules.Plans;

namespace ShiftRules.Host.Output;

/// <summary>Reports a reconstruction: its samples, its series and its extrema.</summary>
internal static class LandscapeReports
{
    private const int LongestTable = 200;

    public static void Curve(this Report report, Reconstruction curve, string name, int order)
    {
        var isSampled = !curve.Samples.StandardErrors.IsEmpty;
        (report["centre"], report["window"], report["period"]) = (curve.Centre, curve.Window, curve.Period);
        report["samples"] = Samples(curve.Samples, curve.Shifts);
        if (curve.Series is { IsEmpty: false } series)
        {
            var errors = curve.SeriesErrors;
            var waves = series.Skip(1);
            report["frequencies"] = waves.Select(term => term.Frequency);
            report["constant"] = series[0].Cosine;
            report["cosines"] = waves.Select(term => term.Cosine);
            report["sines"] = waves.Select(term => term.Sine);
            if (isSampled)
            {
                report["standardError"] = new Fields
                {
                    ["constant"] = errors[0].Cosine,
                    ["cosines"] = errors.Skip(1).Select(term => term.Cosine),
                    ["sines"] = errors.Skip(1).Select(term => term.Sine),
                };
            }

            report.Line(
                $"The sum of a cos(w t) + b sin(w t), where t = {name} {(curve.Centre < 0 ? '+' : '-')} {Cells.Number(Math.Abs(curve.Centre))}:"
            );
            report.Table(
                ["w", "a", "b", .. isSampled ? ["error of a", "error of b"] : Array.Empty<string>()],
                series.Zip(errors, (term, error) =>
                    new object?[]
                    {
                        term.Frequency,
                        term.Cosine,
                        term.Sine,
                        Cells.Rough(error.Cosine),
                        Cells.Rough(error.Sine),
                    }
                )
            );
        }

        ImmutableArray<double> ByOrder(Func<double, int, double> number) =>
            [.. Enumerable.Range(0, order + 1).Select(d => number(curve.Centre, d))];
        var derivatives = new Estimate(
            ByOrder(curve.Derivative),
            isSampled ? ByOrder(curve.StandardError) : [],
            curve.BiasBound(curve.Centre) > 0 ? ByOrder(curve.BiasBound) : [],
            curve.Samples.Cost
        );
        report.Numbers("derivatives", derivatives, numbers => numbers, isMain: false);
        report.Table(
            ["order", .. Estimates.Headers($"derivative at {Cells.Number(curve.Centre)}", derivatives)],
            derivatives.Values.Select((_, d) => (object?[])[d, .. Estimates.Row(derivatives, d)])
        );
        foreach (var (field, (at, value)) in new[] { ("minimum", curve.Minimum()), ("maximum", curve.Maximum()) })
        {
            Extremum(report, field, [name], [at], value, curve.StandardError(at), curve.BiasBound(at));
        }
    }

    public static void Surface(this Report report, Surface surface, string[] names)
    {
        (report["centre"], report["window"]) = (
            new[] { surface.Centre.X, surface.Centre.Y },
            new[] { surface.Window.X, surface.Window.Y }
        );
        report["period"] = new[] { surface.First.Period, surface.Second.Period };
        report["samples"] = Samples(
            surface.Samples,
            from x in surface.First.Shifts
            from y in surface.Second.Shifts
            select new[] { x, y }
        );
        if ((surface.First.Basis, surface.Second.Basis) is (FourierBasis first, FourierBasis second))
        {
            (report["frequencies"], report["coefficients"]) = (
                new[] { first.Frequencies, second.Frequencies },
                surface.Coefficients.ToRowArrays()
            );
            var (rows, columns) = (Waves(first, "s"), Waves(second, "t"));
            var largest = surface.Coefficients.Enumerate().Max(Math.Abs);
            List<(int Row, int Column, double Value)> terms = [.. surface.Coefficients.EnumerateIndexed()];
            terms =
            [
                .. terms
                    .Where(term => Math.Abs(term.Value) > 1e-12 * largest)
                    .OrderByDescending(term => Math.Abs(term.Value)),
            ];
            report.Line($"The sum of these products, where s and t are how far {names[0]} and {names[1]} move:");
            report.Table(
                ["coefficient", "in s", "in t"],
                terms
                    .Take(LongestTable)
                    .Select(term => new object?[] { term.Value, rows[term.Row], columns[term.Column] })
            );
            if (terms.Count > LongestTable)
            {
                report.Line(
                    $"{Cells.Counted(terms.Count - LongestTable, "smaller term")} left out here: --json gives them all."
                );
            }
        }

        foreach (var (field, (x, y, value)) in new[] { ("minimum", surface.Minimum()), ("maximum", surface.Maximum()) })
        {
            Extremum(report, field, names, [x, y], value, surface.StandardError(x, y), surface.BiasBound(x, y));
        }
    }

    private static string[] Waves(FourierBasis basis, string variable) =>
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

    private static void Extremum(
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
            (fields["standardError"], line) = (error, $"{line} +- {Cells.Rough(error)}");
        }

        if (bias > 0)
        {
            (fields["biasBound"], line) = (bias, $"{line} (bias at most {Cells.Rough(bias)})");
        }

        report[field] = fields;
        report.Line($"{line} at {string.Join(", ", names.Zip(at, (name, x) => $"{name} = {Cells.Number(x)}"))}");
    }
}
