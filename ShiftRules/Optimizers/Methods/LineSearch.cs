using ShiftRules.Derivatives;
using ShiftRules.Plans;

namespace ShiftRules.Optimizers;

/// <summary>
/// Rotosolve's move for a parameter that has no spectrum: a grid over about one turn of its angles, then parabolas through
/// the lowest point and its neighbours. With shots the first parabola decides.
/// </summary>
internal sealed class LineSearch(NormalizedProblem normalized, Position current, int parameter)
{
    private const double Spacing = Math.PI / 8;
    private const int MostRefinements = 20;

    private readonly Coordinates _line = Coordinates.Of(
        normalized.Problem.Circuit,
        current.Values,
        active: [parameter]
    );

    /// <summary>The grid's angles, ascending. It narrows where the angle's domain ends.</summary>
    private double[] Grid => field ??= [.. Side(-1).Reverse(), 0, .. Side(1)];

    public Plan<Estimate> Plan(PlanOptions options)
    {
        var builder = new PlanBuilder(options, ProblemAnalysis.Of(normalized.Problem).Partitions);
        return builder.Build([
            .. Grid.Select(angle =>
                angle == 0 && current.Value is { } known
                    ? new OutcomePolynomial { Constant = known }
                    : new OutcomePolynomial().Add(
                        builder.Outcome(
                            new(normalized.Problem.Circuit.Bind(Values(angle))),
                            normalized.Problem.Observable
                        )
                    )
            ),
        ]);
    }

    public async Task<(Position To, double Gain)> RunAsync(BudgetedPlanRunner runner, StepPlanFactory<Estimate> factory)
    {
        List<(double Angle, double Value)> points =
        [
            .. Grid.Zip((await runner.RunAsync(factory, current).ConfigureAwait(false)).Values),
        ];
        var centre = points.Find(point => point.Angle == 0).Value;
        for (var round = 0; ; round++)
        {
            var level = points.Min(point => point.Value) + normalized.Rounding;
            var best = points.Where(point => point.Value <= level).MinBy(point => Math.Abs(point.Angle));
            var i = points.IndexOf(best);
            var parabola = i > 0 && i < points.Count - 1 ? Vertex(points[i - 1], best, points[i + 1]) : null;
            var vertex = parabola is { } found && normalized.Allows(Values(found.Angle)) ? found : best;
            var isPromising =
                best.Value - vertex.Value > normalized.Threshold / 100
                && !points.Exists(point => point.Angle == vertex.Angle);
            if (runner.IsSampled || round == MostRefinements || !isPromising)
            {
                var (angle, value) = runner.IsSampled ? vertex : best;
                return (new(Values(angle), runner.IsSampled ? null : value), centre - value);
            }

            // Nothing is lost if the budget ends here but the refinement.
            try
            {
                var measured = await runner
                    .RunAsync(normalized.ValueFactory, new(Values(vertex.Angle)))
                    .ConfigureAwait(false);
                points.Insert(vertex.Angle < best.Angle ? i : i + 1, (vertex.Angle, measured.Values[0]));
            }
            catch (ExhaustedException)
            {
                round = MostRefinements - 1;
            }
        }
    }

    /// <summary>The lowest point of the parabola through three, if it has one between them.</summary>
    private static (double Angle, double Value)? Vertex(
        (double X, double Y) a,
        (double X, double Y) b,
        (double X, double Y) c
    )
    {
        var (left, right) = ((b.Y - a.Y) / (b.X - a.X), (c.Y - b.Y) / (c.X - b.X));
        var bend = (right - left) / (c.X - a.X);
        var offset = -(left + (bend * (b.X - a.X))) / (2 * bend);
        return bend > 0 && b.X + offset > a.X && b.X + offset < c.X
            ? (b.X + offset, b.Y - (bend * offset * offset))
            : null;
    }

    private IEnumerable<double> Side(int sign)
    {
        var count = current.Age < Rotosolve.WideSweeps ? 8 : 1;
        var spacing = sign * Spacing * normalized.AllowedFraction(current.Values, [sign * Spacing * count], _line);
        return Enumerable
            .Range(1, count)
            .Select(j => j * spacing)
            .Where(angle => angle != 0 && normalized.Allows(Values(angle)));
    }

    private ImmutableArray<double> Values(double angle) => _line.Moved(current.Values, [angle]);
}
