using ShiftRules.Circuits;
using ShiftRules.Derivatives;
using ShiftRules.Plans;

namespace ShiftRules.Optimizers;

/// <summary>
/// A problem as the methods see it: always minimised, and without its constant, which would only cost digits. The mean
/// of its cost function over all states is therefore zero.
/// </summary>
internal sealed class NormalizedProblem
{
    /// <summary>A step that is still outside the angles' domain after this many halvings is not taken.</summary>
    private const int MostHalvings = 60;

    private readonly Problem _original;
    private readonly Angle[] _nonlinearAngles;

    public NormalizedProblem(
        Problem problem,
        ImmutableArray<double> start,
        OptimizerOptions settings,
        PlanOptions options
    )
    {
        _original = problem;
        Start = start;
        IsSampled = options.IsSampled;
        Problem = new(problem.Circuit, Sign * problem.Observable.WithoutConstant());
        CheckSize(Size);
        var axes = ProblemAnalysis.Of(Problem).Axes.All;
        _nonlinearAngles = [.. axes.Select(axis => axis.Angle).Where(angle => !angle.IsAffine)];

        var effective = Coordinates.Of(problem.Circuit, start, Frequencies.Of(Problem));
        EffectiveParameters = effective.Active;
        Angles = options.ReplaysFormat1 ? effective : effective.Without(Obstacles.Immovable(problem.Circuit, start));
        Coordinates = settings.LearningRate is null ? Angles : Angles.Unscaled();

        var defaultThreshold = options.IsSampled ? (options.Precision ?? 0) / 10 : 1e-9 * Size;
        Threshold = settings.Convergence ?? defaultThreshold;
        ValueFactory = new((at, own) => Expectation.Plan(Problem, at.Values, own), estimate => estimate.Cost);
    }

    public Problem Problem { get; }

    public ImmutableArray<double> Start { get; }

    public bool IsSampled { get; }

    /// <summary>The positions of the parameters that can change the cost function.</summary>
    public IReadOnlyList<int> EffectiveParameters { get; }

    /// <summary>Whether some of those stay at their start, because rounding would swallow their steps.</summary>
    public bool HoldsParameters => Angles.Count < EffectiveParameters.Count;

    /// <summary>The parameters that the run varies, in units of angle.</summary>
    public Coordinates Angles { get; }

    /// <summary>The units that steps are in: angles, unless a learning rate is given.</summary>
    public Coordinates Coordinates { get; }

    /// <summary>Σ |coefficient|, which bounds the size of the cost function.</summary>
    public double Size => Problem.Observable.Norm;

    /// <summary>A change in the cost function that rounding can explain.</summary>
    public double Rounding => 1e-14 * Size;

    /// <summary>A gain too small to go on for. Zero where a total of shots is to be spent.</summary>
    public double Threshold { get; }

    /// <summary>The most that a converged run may leave ungained. With a precision, it is that precision.</summary>
    public double AllowedExcess => Math.Max(10 * Threshold, 1e-6 * Size);

    /// <summary>Plans the value of the cost function.</summary>
    public StepPlanFactory<Estimate> ValueFactory { get; }

    private int Sign => _original.Maximize ? -1 : 1;

    public StepPlanFactory<Estimate> GradientFactory(GradientMethod method) =>
        new((at, own) => Gradient.Plan(Problem, at.Values, method, own), estimate => estimate.Cost, weight: 0.6);

    /// <summary>The value of the user's cost function, given that of ours.</summary>
    public double ToReported(double value) => (Sign * value) + _original.Observable.Constant;

    /// <summary>The value of our cost function, given that of the user's.</summary>
    public double FromReported(double value) => Sign * (value - _original.Observable.Constant);

    /// <summary>
    /// Whether every angle is defined and smooth at a point. A step can leave the domain of a root or a logarithm.
    /// </summary>
    public bool Allows(ImmutableArray<double> values) =>
        values.All(double.IsFinite) && _nonlinearAngles.All(angle => IsSmooth(angle, values));

    /// <summary>The fraction of a step that stays in the angles' domain: 1, 1/2, 1/4, ... or 0.</summary>
    public double AllowedFraction(ImmutableArray<double> from, double[] step, Coordinates? units = null) =>
        Enumerable
            .Range(0, MostHalvings)
            .Select(halvings => Math.ScaleB(1, -halvings))
            .FirstOrDefault(fraction => Allows((units ?? Coordinates).Moved(from, Vectors.Times(fraction, step))));

    /// <summary>The names of some parameters for a message, the first five in full.</summary>
    public string Names(IReadOnlyList<int> parameters) =>
        string.Join(", ", parameters.Take(5).Select(k => Problem.Circuit.Parameters[k]))
        + (parameters.Count > 5 ? " and others" : "");

    private static bool IsSmooth(Angle angle, ImmutableArray<double> values) =>
        double.IsFinite(angle.Evaluate(values))
        && angle.Parameters.All(k => double.IsFinite(angle.Slope(values, k) + angle.Curvature(values, k, k)));

    /// <summary>Steps take squares of gradients, which must neither overflow nor vanish.</summary>
    private static void CheckSize(double size)
    {
        if (size is > 1e100 or (> 0 and < 1e-100))
        {
            throw new InputException(
                Invariant($"found an observable of size {size:G3}, ")
                    + "expected one between 1e-100 and 1e100 to optimise: rescale it"
            );
        }
    }
}
