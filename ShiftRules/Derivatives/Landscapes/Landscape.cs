using ShiftRules.Circuits;
using ShiftRules.Plans;
using ShiftRules.Rules;
using ShiftRules.Spectra;

namespace ShiftRules.Derivatives;

/// <summary>The whole dependence of the cost function on one or two parameters, with the others held still.</summary>
public static class Landscape
{
    /// <summary>Plans the cost function along one parameter.</summary>
    /// <param name="problem">The circuit and the observable.</param>
    /// <param name="parameter">The parameter's position. Every angle must be affine in it.</param>
    /// <param name="at">The parameter values; by default the problem's own.</param>
    /// <param name="landscape">The part, the points and the window.</param>
    /// <param name="options">The accuracy wanted of each sampled point; by default, exact.</param>
    public static Plan<Reconstruction> Plan(
        Problem problem,
        int parameter,
        IReadOnlyList<double>? at = null,
        LandscapeOptions? landscape = null,
        PlanOptions? options = null
    )
    {
        var point = problem.Point(at);
        var builder = new PlanBuilder(options, ProblemAnalysis.Of(problem).Partitions);
        var request = new LandscapeRequest(problem, point, parameter, null, landscape ?? new(), builder.Options);
        AffineAngles.Require(problem.Circuit, parameter);
        var circuit = problem.Circuit.Bind(point);
        var line = LineOf(request, parameter, builder, toleranceShare: 1);
        OutcomePolynomial ValueAt(double shift) =>
            shift == 0 && request.Wanted.CentreValue is { } known
                ? new() { Constant = known }
                : Value(problem, builder, new(circuit, line.ShiftsBy(shift)));

        var shape = new CurveShape(line.Axis, request.Wanted.Part, problem.Observable.Norm, problem.Maximize);
        return builder.Build([.. line.Distances.Select(ValueAt)], shape).WithOrigin(request);
    }

    /// <summary>Plans the cost function on the plane of two parameters, from the grid of their own points.</summary>
    /// <param name="problem">The circuit and the observable.</param>
    /// <param name="parameters">The two parameters' positions. Every angle must be affine in the pair.</param>
    /// <param name="at">The parameter values; by default the problem's own.</param>
    /// <param name="landscape">The part, the points and the window, each for both parameters.</param>
    /// <param name="options">The accuracy wanted of each sampled point; by default, exact.</param>
    public static Plan<Surface> PlanSurface(
        Problem problem,
        (int X, int Y) parameters,
        IReadOnlyList<double>? at = null,
        LandscapeOptions? landscape = null,
        PlanOptions? options = null
    )
    {
        var point = problem.Point(at);
        var builder = ProblemAnalysis.Of(problem).NewBuilder(options, mergesByDefault: true);
        var request = new LandscapeRequest(
            problem,
            point,
            parameters.X,
            parameters.Y,
            landscape ?? new(),
            builder.Options
        );
        AffineAngles.Require(problem.Circuit, parameters.X, parameters.Y);
        if (parameters.X == parameters.Y)
        {
            throw new InputException(
                $"found the parameter '{problem.Circuit.Parameters[parameters.X]}' twice, expected two different ones"
            );
        }

        // The error of the second fit passes through the first one's weights, whose sizes add up to less than 10.
        var circuit = problem.Circuit.Bind(point);
        var first = LineOf(request, parameters.X, builder, toleranceShare: 0.5);
        var second = LineOf(request, parameters.Y, builder, toleranceShare: 0.05);
        var points = (double)first.Distances.Length * second.Distances.Length;
        Limits.Check(points, Limits.Experiments, "evaluations in one plan");
        var grid =
            from x in first.Distances
            from y in second.Distances
            select Value(problem, builder, new(circuit, [.. first.ShiftsBy(x), .. second.ShiftsBy(y)]));

        var shape = new SurfaceShape(
            first.Axis,
            second.Axis,
            request.Wanted.Part,
            problem.Observable.Norm,
            problem.Maximize
        );
        return builder.Build([.. grid], shape).WithOrigin(request);
    }

    /// <summary>Whether <see cref="Plan"/> takes this parameter.</summary>
    internal static bool Supports(Circuit circuit, int parameter) => AffineAngles.Hold(circuit, parameter);

    private static OutcomePolynomial Value(Problem problem, PlanBuilder builder, Experiment experiment) =>
        problem.Observable.Terms.IsEmpty
            ? new() { Constant = problem.Observable.Constant }
            : new OutcomePolynomial().Add(builder.Outcome(experiment, problem.Observable));

    /// <summary>
    /// Chooses the points for one parameter. A polynomial fit, if it needs one, takes a share of the tolerance.
    /// </summary>
    internal static LandscapeLine LineOf(
        LandscapeRequest request,
        int parameter,
        PlanBuilder builder,
        double toleranceShare
    )
    {
        var tangent = ProblemAnalysis.Of(request.Problem).Tangent(request.At, parameter);
        var spectrum = tangent?.Tight.Spectrum ?? Spectrum.Empty;
        var interpolation = Interpolations.For(spectrum, request.Wanted, toleranceShare * RelativeTolerance(request));
        var name = request.Parameters[parameter];
        if (interpolation.Basis is ChebyshevBasis)
        {
            builder.Note(
                $"'{name}' has no short list of frequencies, so its landscape is a polynomial that holds only "
                    + Invariant($"within {interpolation.Window:G6} of its value.")
            );
        }
        else if (interpolation.Period is null && !spectrum.IsEmpty && request.Wanted.Window is null)
        {
            builder.Note(
                $"The landscape of '{name}' has no short period, so extrema are sought "
                    + Invariant($"within {interpolation.Window:G6} of its value. A wider window may hold better ones.")
            );
        }

        if (interpolation.IsBlurred)
        {
            builder.Note(
                $"Some frequencies of '{name}' are too close to tell apart. "
                    + "Their single coefficients are uncertain, but the function within the window is not."
            );
        }

        return new(spectrum.IsEmpty ? null : tangent?.Direction, new(parameter, request.At[parameter], interpolation));
    }

    /// <summary>The bias allowed to a fit of a function that stays within 1 of a constant.</summary>
    private static double RelativeTolerance(LandscapeRequest request) =>
        request.Options switch
        {
            { AllowedBias: { } allowed } => allowed / request.Problem.Observable.Norm,
            { Shots: { } shots } => 1e-3 / Math.Sqrt(shots),
            _ => ShiftRule.RoundingLevel,
        };

    /// <summary>A parameter's direction, or null if it changes nothing, and the points along it.</summary>
    internal sealed record LandscapeLine(Direction? Direction, LandscapeAxis Axis)
    {
        public ImmutableArray<double> Distances => Axis.Interpolation.Shifts;

        public ImmutableArray<Shift> ShiftsBy(double distance) => Direction is null ? [] : [new(Direction, distance)];
    }
}
