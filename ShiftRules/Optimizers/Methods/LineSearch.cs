using ShiftRules.Derivatives;
using ShiftRules.Plans;

namespace ShiftRules.Optimizers;

/// <summary>
/// Rotosolve's move for a parameter that has no spectrum: a grid over about one turn of its angles, then parabolas
/// through the lowest point and its neighbours. With shots the first parabola decides.
/// </summary>
internal sealed class LineSearch(NormalizedProblem normalized, Position current, int parameter)
{
    private const double Spacing = Math.PI / 8;
    private const int WidePointsOnASide = 8;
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
        OutcomePolynomial ValueAt(double angle)
        {
            if (angle == 0 && current.Value is { } known)
            {
                return new() { Constant = known };
            }

            var circuit = normalized.Problem.Circuit.Bind(Values(angle));
            return new OutcomePolynomial().Add(builder.Outcome(new(circuit), normalized.Problem.Observable));
        }

        return builder.Build([.. Grid.Select(ValueAt)]);
    }

    public async Task<MoveResult> RunAsync(BudgetedPlanRunner runner, StepPlanFactory<Estimate> gridFactory)
    {
        var grid = await runner.RunAsync(gridFactory, current).ConfigureAwait(false);
        var points = Grid.Zip(grid.Values, (angle, value) => new LinePoint(angle, value)).ToList();
        var presentValue = points.Find(point => point.Angle == 0).Value;
        if (runner.IsSampled)
        {
            var predicted = PredictedMinimum(points, Lowest(points));
            return new(new Position(Values(predicted.Angle)), presentValue - predicted.Value);
        }

        try
        {
            await RefineAsync(runner, points).ConfigureAwait(false);
        }
        catch (ExhaustedException)
        {
            // The budget has ended, and only the refinement is lost.
        }

        var lowest = Lowest(points);
        return new(new Position(Values(lowest.Angle), lowest.Value), presentValue - lowest.Value);
    }

    /// <summary>The lowest point of the parabola through three, if it has one between them.</summary>
    private static LinePoint? Vertex(LinePoint left, LinePoint middle, LinePoint right)
    {
        // The parabola is middle.Value + slope × d + bend × d², at the distance d from the middle point.
        var leftSlope = (middle.Value - left.Value) / (middle.Angle - left.Angle);
        var rightSlope = (right.Value - middle.Value) / (right.Angle - middle.Angle);
        var bend = (rightSlope - leftSlope) / (right.Angle - left.Angle);
        var slope = leftSlope + (bend * (middle.Angle - left.Angle));
        var distance = -slope / (2 * bend);
        var angle = middle.Angle + distance;
        var isBetween = bend > 0 && angle > left.Angle && angle < right.Angle;
        return isBetween ? new(angle, middle.Value - (bend * distance * distance)) : null;
    }

    /// <summary>
    /// Measures the predicted minimum and adds it to the points, for as long as that promises a gain.
    /// </summary>
    private async Task RefineAsync(BudgetedPlanRunner runner, List<LinePoint> points)
    {
        for (var refinement = 0; refinement < MostRefinements; refinement++)
        {
            var lowest = Lowest(points);
            var predicted = PredictedMinimum(points, lowest);
            var promisesAGain = lowest.Value - predicted.Value > normalized.Threshold / 100;
            if (!promisesAGain || points.Exists(point => point.Angle == predicted.Angle))
            {
                return;
            }

            var at = new Position(Values(predicted.Angle));
            var measured = await runner.RunAsync(normalized.ValueFactory, at).ConfigureAwait(false);
            var place = points.IndexOf(lowest) + (predicted.Angle < lowest.Angle ? 0 : 1);
            points.Insert(place, new(predicted.Angle, measured.Values[0]));
        }
    }

    /// <summary>The lowest point. Of several that are equal up to rounding, it is the nearest.</summary>
    private LinePoint Lowest(List<LinePoint> points)
    {
        var ceiling = points.Min(point => point.Value) + normalized.Rounding;
        return points.Where(point => point.Value <= ceiling).MinBy(point => Math.Abs(point.Angle));
    }

    /// <summary>The vertex of the parabola through the lowest point and its neighbours, or else that point.</summary>
    private LinePoint PredictedMinimum(List<LinePoint> points, LinePoint lowest)
    {
        var i = points.IndexOf(lowest);
        var hasNeighbours = i > 0 && i < points.Count - 1;
        var vertex = hasNeighbours ? Vertex(points[i - 1], lowest, points[i + 1]) : null;
        return vertex is { } found && normalized.Allows(Values(found.Angle)) ? found : lowest;
    }

    private IEnumerable<double> Side(int sign)
    {
        var count = current.Age < Rotosolve.WideSweeps ? WidePointsOnASide : 1;
        var spacing = sign * Spacing * normalized.AllowedFraction(current.Values, [sign * Spacing * count], _line);
        return Enumerable
            .Range(1, count)
            .Select(j => j * spacing)
            .Where(angle => angle != 0 && normalized.Allows(Values(angle)));
    }

    private ImmutableArray<double> Values(double angle) => _line.Moved(current.Values, [angle]);

    /// <summary>A turn from the present position, and the cost function there.</summary>
    private readonly record struct LinePoint(double Angle, double Value);
}
