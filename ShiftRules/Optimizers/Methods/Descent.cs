using MathNet.Numerics.LinearAlgebra;
using ShiftRules.Derivatives;
using ShiftRules.Plans;
using ShiftRules.Plans.Measuring;
using ShiftRules.Spectra;
using static ShiftRules.Optimizers.Vectors;

namespace ShiftRules.Optimizers;

/// <summary>
/// The step -rate × F⁻¹g, where F is the identity or the metric. An exact run takes the Barzilai-Borwein rate and backs off
/// until the value is below the worst of the last few. With shots the rate follows <see cref="StepMethod.Persistence"/>.
/// </summary>
internal sealed class Descent : StepMethod
{
    /// <summary>Added to the metric's eigenvalues: a hundredth of a Pauli rotation's largest.</summary>
    private const double Damping = 0.0025;

    /// <summary>The largest angle of the first step.</summary>
    private const double FirstAngle = 0.4;

    private const int Remembered = 5;

    private readonly StepPlanFactory<Estimate> _gradient;
    private readonly StepPlanFactory<Estimate>? _metric;
    private readonly double? _rate;

    public Descent(NormalizedProblem normalized, OptimizerOptions options)
        : base(normalized)
    {
        (_gradient, _rate) = (normalized.GradientFactory(options.Method), options.LearningRate);
        _metric =
            options.Optimizer == Optimizer.Natural
                ? new(
                    (at, own) => Metric.Plan(normalized.Problem, at.Values, MetricMethod.Auto, own),
                    estimate => estimate.Cost,
                    0.4
                )
                : null;
    }

    public override StepDefaults Defaults => _metric is null ? new(3000, 30, 3) : new(1000, 20, 3);

    public override IReadOnlyList<StepPlanFactory> PlanFactories =>
        _metric is null ? [_gradient] : [_gradient, _metric];

    /// <summary>
    /// With shots no value checks the first step, so it must not overshoot a minimum that is near. The observable's typical spread
    /// stands for the curvature, and a Pauli rotation's metric is 1/4.
    /// </summary>
    private double CautiousRate =>
        (_metric is null ? 1 : 0.25) / Readout.TypicalSpread(Normalized.Problem.Observable.Terms);

    public override double[] GradientAtFixedRate(Position position) => _rate is null ? [] : position.Gradient;

    public override async Task<(Position To, double Gain)> MoveAsync(
        BudgetedPlanRunner runner,
        Position current,
        int move,
        double elapsed
    )
    {
        var gradient = Normalized.Coordinates.Gradient(
            (await runner.RunAsync(_gradient, current).ConfigureAwait(false)).Values
        );
        if (Norm(gradient) <= Normalized.Rounding)
        {
            return (current with { Gradient = gradient }, 0);
        }

        var (downhill, lastLength) = _metric is null
            ? (Times(-1, gradient), PortableVectors.Dot(current.Step, current.Step))
            : Natural(await runner.RunAsync(_metric, current).ConfigureAwait(false), gradient, current.Step);
        var (slope, angle) = (-PortableVectors.Dot(gradient, downhill), downhill.Max(Math.Abs));
        var rate = _rate
            ?? (
                current.Size is not { } size
                    ? Math.Min(FirstAngle / angle, runner.IsSampled ? CautiousRate : double.MaxValue)
                : runner.IsSampled ? Math.Min(size * Persistence(downhill, current.Step), 1 / angle)
                : Math.Min(
                    PortableVectors.Dot(current.Step, gradient) - PortableVectors.Dot(current.Step, current.Gradient)
                        is > 0
                            and var bend
                        ? lastLength / bend
                        : 4 * size,
                    2 / angle
                )
            );
        double[] recent = current.Value is { } value ? [.. current.Recent.TakeLast(Remembered - 1), value] : [];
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
            if (
                to.Value - current.Value is not { } rise
                || _rate is not null
                || to.Value < recent.Max() - (1e-4 * rate * slope)
            )
            {
                return (to, Math.Max(rate * slope, Math.Abs(to.Value - current.Value ?? 0)));
            }

            if (rate * slope < Normalized.Threshold)
            {
                return (current, 0);
            }

            // To the lowest point of the parabola with this slope and this rise.
            rate *= Math.Clamp(rate * slope / (2 * (rise + (rate * slope))), 0.1, 0.5);
        }
    }

    /// <summary>-F⁻¹g and s·Fs, with the metric's eigenvalues raised above zero and above their noise.</summary>
    private (double[] Downhill, double LastLength) Natural(Estimate metric, double[] gradient, double[] lastStep)
    {
        var (eigenvalues, axes) = Decompose(Normalized.Coordinates.Tensor(metric.Values));
        var damped = eigenvalues.PointwiseMaximum(0) + Damping + Normalized.Coordinates.Noise(metric.StandardErrors);
        Vector<double> Along(double[] vector) => axes.TransposeThisAndMultiply(Vector<double>.Build.Dense(vector));
        return (
            (axes * -Along(gradient).PointwiseDivide(damped)).ToArray(),
            lastStep.Length == 0 ? 0 : Along(lastStep).PointwisePower(2).DotProduct(damped)
        );
    }
}
