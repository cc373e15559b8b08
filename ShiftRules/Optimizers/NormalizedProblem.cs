using ShiftRules.Circuits;
using ShiftRules.Derivatives;
using ShiftRules.Plans;

namespace ShiftRules.Optimizers;

/// <summary>A problem as the methods see it: always minimised, and without its constant, which would only cost digits.</summary>
internal sealed class NormalizedProblem
{
    /// <summary>A step that is still outside the angles' domain after this many halvings is not taken.</summary>
    private const int MostHalvings = 60;

    private readonly Problem _original;
    private readonly Angle[] _curved;

    public NormalizedProblem(
        Problem problem,
        ImmutableArray<double> start,
        OptimizerOptions settings,
        PlanOptions options
    )
    {
        (_original, Start, IsSampled) = (problem, start, options.IsSampled);
        Problem = new(problem.Circuit, Sign * problem.Observable.WithoutConstant());
        if (Size is > 1e100 or (> 0 and < 1e-100))
        {
            // Steps take squares of gradients, which must neither overflow nor vanish.
            throw new InputException(
                Invariant(
                    $"found an observable of size {Size:G3}, expected one between 1e-100 and 1e100 to optimise: rescale it"
                )
            );
        }

        _curved = [.. ProblemAnalysis.Of(Problem).Axes.All.Select(axis => axis.Angle).Where(angle => !angle.IsAffine)];
        Angles = Coordinates.Of(problem.Circuit, start, Frequencies.Of(Problem));
        Coordinates = settings.LearningRate is null ? Angles : Angles.Unscaled();
        Threshold = settings.Convergence ?? (options.Precision / 10) ?? (options.IsSampled ? 0 : 1e-9 * Size);
        Value = new((at, own) => Expectation.Plan(Problem, at.Values, own), estimate => estimate.Cost);
    }

    public Problem Problem { get; }

    public ImmutableArray<double> Start { get; }

    public bool IsSampled { get; }

    /// <summary>The parameters in units of angle.</summary>
    public Coordinates Angles { get; }

    /// <summary>The units that steps are in: angles, unless a learning rate is given.</summary>
    public Coordinates Coordinates { get; }

    /// <summary>A bound on the size of the cost.</summary>
    public double Size => Problem.Observable.Norm;

    /// <summary>A change in the cost that rounding can explain.</summary>
    public double Rounding => 1e-14 * Size;

    /// <summary>A gain too small to go on for. Zero where a total of shots is to be spent.</summary>
    public double Threshold { get; }

    public StepPlanFactory<Estimate> Value { get; }

    private int Sign => _original.Maximize ? -1 : 1;

    public StepPlanFactory<Estimate> Gradient(GradientMethod method) =>
        new(
            (at, own) => Derivatives.Gradient.Plan(Problem, at.Values, method, own),
            estimate => estimate.Cost,
            weight: 0.6
        );

    /// <summary>The user's own cost for one of ours.</summary>
    public double Reported(double value) => (Sign * value) + _original.Observable.Constant;

    /// <summary>Whether every angle is defined and smooth there. A step can leave the domain of a root or a logarithm.</summary>
    public bool Allows(ImmutableArray<double> values) =>
        values.All(double.IsFinite)
        && _curved.All(angle =>
            double.IsFinite(angle.Evaluate(values))
            && angle.Parameters.All(k => double.IsFinite(angle.Slope(values, k) + angle.Curvature(values, k, k)))
        );

    /// <summary>The fraction of a step that can be taken: 1, 1/2, 1/4, ... or 0.</summary>
    public double Reach(ImmutableArray<double> from, double[] step, Coordinates? units = null) =>
        Enumerable
            .Range(0, MostHalvings)
            .Select(halvings => Math.ScaleB(1, -halvings))
            .FirstOrDefault(fraction => Allows((units ?? Coordinates).Moved(from, Vectors.Times(fraction, step))));
}
