using MathNet.Numerics.LinearAlgebra;
using ShiftRules.Derivatives;
using ShiftRules.Plans;
using ShiftRules.Plans.Measuring;
using ShiftRules.Spectra;
using static ShiftRules.Optimizers.Vectors;

namespace ShiftRules.Optimizers;

/// <summary>
/// The step -rate × F⁻¹g, where F is the identity or, for the natural gradient of Eq. (48), the metric. An exact run
/// takes the Barzilai-Borwein rate and backs off until the value is below the worst of the last few. With shots the
/// rate follows <see cref="StepMethod.Persistence"/>.
/// </summary>
internal sealed class Descent : StepMethod
{
    /// <summary>Added to the metric's eigenvalues: a hundredth of a Pauli rotation's largest.</summary>
    private const double Damping = 0.0025;

    /// <summary>The largest angle of the first step.</summary>
    private const double FirstAngle = 0.4;

    /// <summary>A step must end below the worst of this many values.</summary>
    private const int RememberedValues = 5;

    private readonly StepPlanFactory<Estimate> _gradient;
    private readonly StepPlanFactory<Estimate>? _metric;
    private readonly double? _fixedRate;

    public Descent(NormalizedProblem normalized, OptimizerOptions options)
        : base(normalized)
    {
        _gradient = normalized.GradientFactory(options.Method);
        _fixedRate = options.LearningRate;
        if (options.Optimizer == Optimizer.Natural)
        {
            _metric = new(
                (at, planOptions) => Metric.Plan(normalized.Problem, at.Values, MetricMethod.Auto, planOptions),
                estimate => estimate.Cost,
                weight: 0.4
            );
        }
    }

    public override StepDefaults Defaults =>
        _metric is null
            ? new(ExactSteps: 3000, SampledSteps: 30, Patience: 3)
            : new(ExactSteps: 1000, SampledSteps: 20, Patience: 3);

    public override IReadOnlyList<StepPlanFactory> PlanFactories =>
        _metric is null ? [_gradient] : [_gradient, _metric];

    /// <summary>
    /// With shots no value checks the first step, so it must not overshoot a minimum that is near. The observable's
    /// typical spread stands for the curvature, and a Pauli rotation's metric is 1/4.
    /// </summary>
    private double CautiousRate =>
        (_metric is null ? 1 : 0.25) / Readout.TypicalSpread(Normalized.Problem.Observable.Terms);

    public override double[] GradientAtFixedRate(Position position) => _fixedRate is null ? [] : position.Gradient;

    public override async Task<MoveResult> MoveAsync(
        BudgetedPlanRunner runner,
        Position current,
        int move,
        double elapsed
    )
    {
        var estimate = await runner.RunAsync(_gradient, current).ConfigureAwait(false);
        var gradient = Normalized.Coordinates.Gradient(estimate.Values);
        if (Norm(gradient) <= Normalized.Rounding)
        {
            return new(current with { Gradient = gradient }, Gain: 0);
        }

        var heading = _metric is null
            ? new Heading(Times(-1, gradient), PortableVectors.Dot(current.Step, current.Step))
            : NaturalHeading(await runner.RunAsync(_metric, current).ConfigureAwait(false), gradient, current.Step);
        var rate = _fixedRate ?? AdaptedRate(current, gradient, heading);
        return await StepAsync(runner, current, gradient, heading.Downhill, rate).ConfigureAwait(false);
    }

    /// <summary>The heading in the metric, whose eigenvalues are raised above zero and above their noise.</summary>
    private Heading NaturalHeading(Estimate metric, double[] gradient, double[] lastStep)
    {
        var (eigenvalues, eigenvectors) = Decompose(Normalized.Coordinates.Tensor(metric.Values));
        var damped = eigenvalues.PointwiseMaximum(0) + Damping + Normalized.Coordinates.Noise(metric.StandardErrors);
        Vector<double> InEigenbasis(double[] vector) =>
            eigenvectors.TransposeThisAndMultiply(Vector<double>.Build.Dense(vector));
        var downhill = eigenvectors * -InEigenbasis(gradient).PointwiseDivide(damped);
        var lastStepSquared = lastStep.Length == 0 ? 0 : InEigenbasis(lastStep).PointwisePower(2).DotProduct(damped);
        return new(downhill.ToArray(), lastStepSquared);
    }

    /// <summary>The rate where none is given. It turns no angle by more than 1 with shots, or 2 without.</summary>
    private double AdaptedRate(Position current, double[] gradient, Heading heading)
    {
        var largestEntry = heading.Downhill.Max(Math.Abs);
        if (current.Size is not { } lastRate)
        {
            return Math.Min(FirstAngle / largestEntry, Normalized.IsSampled ? CautiousRate : double.MaxValue);
        }

        if (Normalized.IsSampled)
        {
            return Math.Min(lastRate * Persistence(heading.Downhill, current.Step), 1 / largestEntry);
        }

        // Barzilai and Borwein's rate is s·Fs / s·(g - g'), for the last step s and the gradient g' before it.
        var bend = PortableVectors.Dot(current.Step, gradient) - PortableVectors.Dot(current.Step, current.Gradient);
        var rate = bend > 0 ? heading.LastStepSquared / bend : 4 * lastRate;
        return Math.Min(rate, 2 / largestEntry);
    }

    /// <summary>
    /// Steps downhill. An exact run with no fixed rate shortens the step until it lowers the value enough.
    /// </summary>
    private async Task<MoveResult> StepAsync(
        BudgetedPlanRunner runner,
        Position current,
        double[] gradient,
        double[] downhill,
        double rate
    )
    {
        // To first order, a step gains rate × slope.
        var slope = -PortableVectors.Dot(gradient, downhill);
        var recent = current.RecentValues(RememberedValues);
        while (true)
        {
            rate *= Normalized.AllowedFraction(current.Values, Times(rate, downhill));
            var step = Times(rate, downhill);
            var next = new Position(Normalized.Coordinates.Moved(current.Values, step))
            {
                Size = rate,
                Step = step,
                Gradient = gradient,
                Recent = recent,
            };
            var to = await runner.VisitAsync(Normalized, next).ConfigureAwait(false);
            var rise = (to.Value - current.Value) ?? 0;
            var isChecked = !runner.IsSampled && _fixedRate is null;
            if (!isChecked || to.Value < recent.Max() - (1e-4 * rate * slope))
            {
                return new(to, Math.Max(rate * slope, Math.Abs(rise)));
            }

            if (rate * slope < Normalized.Threshold)
            {
                return new(current, Gain: 0);
            }

            // The next try aims at the lowest point of the parabola with this slope and this rise.
            rate *= Math.Clamp(rate * slope / (2 * (rise + (rate * slope))), 0.1, 0.5);
        }
    }

    /// <summary>Which way a step goes.</summary>
    /// <param name="Downhill">The vector -F⁻¹g.</param>
    /// <param name="LastStepSquared">The number s·Fs, for the last step s.</param>
    private readonly record struct Heading(double[] Downhill, double LastStepSquared);
}
