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
        var (point, builder) = (problem.Point(at), new PlanBuilder(options, ProblemAnalysis.Of(problem).Partitions));
        CheckAffine(problem.Circuit, parameter);
        var circuit = problem.Circuit.Bind(point);
        var scan = Scan.Of(problem, point, parameter, landscape ?? new(), builder, 1);
        return builder.Build(
            [
                .. scan.Interpolation.Shifts.Select(shift =>
                    shift == 0 && landscape?.CentreValue is { } known
                        ? new OutcomePolynomial { Constant = known }
                        : Sample(problem, builder, new(circuit, scan.Step(shift)))
                ),
            ],
            samples => new Reconstruction(scan.Interpolation, point[parameter], samples, problem.Observable.Norm)
        );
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
        var (point, builder) = (problem.Point(at), new PlanBuilder(options, ProblemAnalysis.Of(problem).Partitions));
        CheckAffine(problem.Circuit, parameters.X, parameters.Y);
        if (parameters.X == parameters.Y)
        {
            throw new InputException(
                $"found the parameter '{problem.Circuit.Parameters[parameters.X]}' twice, expected two different ones"
            );
        }

        // The error of one fit passes through the other's weights, whose sizes add up to less than 10.
        var circuit = problem.Circuit.Bind(point);
        var first = Scan.Of(problem, point, parameters.X, landscape ?? new(), builder, 0.5);
        var second = Scan.Of(problem, point, parameters.Y, landscape ?? new(), builder, 0.05);
        Limits.Check(
            (double)first.Interpolation.Shifts.Length * second.Interpolation.Shifts.Length,
            Limits.Experiments,
            "evaluations in one plan"
        );
        var grid =
            from x in first.Interpolation.Shifts
            from y in second.Interpolation.Shifts
            select Sample(problem, builder, new(circuit, [.. first.Step(x), .. second.Step(y)]));
        return builder.Build([.. grid], samples => new Surface(
            first.Interpolation,
            second.Interpolation,
            (point[parameters.X], point[parameters.Y]),
            samples,
            problem.Observable.Norm
        ));
    }

    /// <summary>Whether <see cref="Plan"/> takes this parameter.</summary>
    internal static bool Supports(Circuit circuit, int parameter) => FirstCurvedGate(circuit, [parameter]) < 0;

    private static void CheckAffine(Circuit circuit, params int[] parameters)
    {
        foreach (var parameter in parameters)
        {
            if (parameter < 0 || parameter >= circuit.Parameters.Length)
            {
                throw new InputException(
                    Invariant(
                        $"found the parameter position {parameter}, expected one below {circuit.Parameters.Length} that is not negative"
                    )
                );
            }
        }

        if (FirstCurvedGate(circuit, parameters) is >= 0 and var gate)
        {
            var names = string.Join(
                " and ",
                parameters.Distinct().Select(parameter => $"'{circuit.Parameters[parameter]}'")
            );
            throw new InputException(
                Circuit.PlaceOf(gate),
                $"its angle is not affine in {names}, so the landscape has no fixed frequencies: make that angle a parameter of its own"
            );
        }
    }

    private static int FirstCurvedGate(Circuit circuit, int[] parameters)
    {
        // Expressions share their parts, so each is judged once.
        var known = new Dictionary<Angle, bool>(ReferenceEqualityComparer.Instance);
        bool Moves(Angle angle) => Array.Exists(parameters, angle.Parameters.Contains);
        bool IsAffine(Angle angle) =>
            angle.IsAffine
            || !Moves(angle)
            || (
                known.TryGetValue(angle, out var answer)
                    ? answer
                    : known[angle] = angle switch
                    {
                        { Operation: AngleOperation.Add, Left: { } left, Right: { } right } => IsAffine(left)
                            && IsAffine(right),
                        { Operation: AngleOperation.Multiply, Left: { } left, Right: { } right } => Moves(left)
                            ? !Moves(right) && IsAffine(left)
                            : IsAffine(right),
                        { Operation: AngleOperation.Divide, Left: { } left, Right: { } right } => !Moves(right)
                            && IsAffine(left),
                        _ => false,
                    }
            );

        return Enumerable
            .Range(0, circuit.Gates.Length)
            .FirstOrDefault(g => !circuit.Gates[g].Terms.All(term => IsAffine(term.Angle)), -1);
    }

    private static OutcomePolynomial Sample(Problem problem, PlanBuilder builder, Experiment experiment) =>
        problem.Observable.Terms.IsEmpty
            ? new() { Constant = problem.Observable.Constant }
            : new OutcomePolynomial().Add(builder.Outcome(experiment, problem.Observable));

    /// <summary>A parameter's line through the space of circuits, if it moves any gate, and the points on it.</summary>
    private sealed record Scan(Direction? Direction, Interpolation Interpolation)
    {
        /// <summary>The scan whose fit, if it needs one, uses up a <paramref name="share"/> of the tolerance.</summary>
        public static Scan Of(
            Problem problem,
            ImmutableArray<double> point,
            int parameter,
            LandscapeOptions landscape,
            PlanBuilder builder,
            double share
        )
        {
            var tangent = ProblemAnalysis.Of(problem).Tangent(point, parameter);
            var direction = tangent?.Direction;
            var spectrum = tangent?.Tight.Spectrum ?? Spectrum.Empty;
            var tolerance =
                builder.Options.AllowedBias / problem.Observable.Norm
                ?? (builder.Options.Shots is { } shots ? 1e-3 / Math.Sqrt(shots) : ShiftRule.RoundingLevel);
            var (interpolation, name) = (
                Interpolations.For(spectrum, landscape, share * tolerance),
                problem.Circuit.Parameters[parameter]
            );
            if (interpolation.Basis is ChebyshevBasis)
            {
                builder.Note(
                    $"'{name}' has no short list of frequencies, "
                        + Invariant(
                            $"so its landscape is a polynomial that holds only within {interpolation.Window:G6} of its value."
                        )
                );
            }
            else if (interpolation.Period is null && !spectrum.IsEmpty && landscape.Window is null)
            {
                builder.Note(
                    $"The landscape of '{name}' has no short period, "
                        + Invariant(
                            $"so extrema are sought within {interpolation.Window:G6} of its value. A wider window may hold better ones."
                        )
                );
            }

            if (interpolation.IsBlurred)
            {
                builder.Note(
                    $"Some frequencies of '{name}' are too close to tell apart. "
                        + "Their single coefficients are uncertain, but the function within the window is not."
                );
            }

            return new(spectrum.IsEmpty ? null : direction, interpolation);
        }

        public ImmutableArray<Shift> Step(double shift) => Direction is null ? [] : [new(Direction, shift)];
    }
}
