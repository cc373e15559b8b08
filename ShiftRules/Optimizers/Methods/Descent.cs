using MathNet.Numerics.LinearAlgebra;
using ShiftRules.Derivatives;
using ShiftRules.Plans;
using ShiftRules.Plans.Measuring;
using ShiftRules.Spectra;
using static ShiftRules.Optimizers.Vectors;

namespace ShiftRules.Optimizers;

/// <summary>
/// The step -rate × F⁻¹g, where F is the identity or the metric. An exact run takes the Barzilai-Borwein rate and backs off
/// until the value is below the worst of the last few. With shots the rate follows <see cref="Method.Persistence"/>.
/// </summary>
internal sealed class Descent : Method
{
    /// <summary>Added to the metric's eigenvalues: a hundredth of a Pauli rotation's largest.</summary>
    private const double Damping = 0.0025;

    /// <summary>The largest angle of the first step.</summary>
    private const double FirstAngle = 0.4;

    private const int Remembered = 5;

    private readonly StepPlanFactory<Estimate> _gradient;
    private readonly StepPlanFactory<Estimate>? _metric;
    private readonly double? _rate;

    public Descent(NormalizedProblem terrain, OptimizerOptions options)
        : base(terrain)
    {
        (_gradient, _rate) = (terrain.Gradient(options.Method), options.LearningRate);
        _metric =
            options.Optimizer == Optimizer.Natural
                ? new(
                    (at, own) => Metric.Plan(terrain.Problem, at.Values, MetricMethod.Auto, own),
                    estimate => estimate.Cost,
                    0.4
                )
                : null;
    }

    public override StepDefaults Pace => _metric is null ? new(3000, 30, 3) : new(1000, 20, 3);

    public override IReadOnlyList<StepPlanFactory> Probes => _metric is null ? [_gradient] : [_gradient, _metric];

    /// <summary>
    /// With shots no value checks the first step, so it must not overshoot a minimum that is near. The observable's typical spread
    /// stands for the curvature, and a Pauli rotation's metric is 1/4.
    /// </summary>
    private double CautiousRate =>
        (_metric is null ? 1 : 0.25) / Readout.TypicalSpread(Terrain.Problem.Observable.Terms);

    public override async Task<(Position To, double Gain)> MoveAsync(
        BudgetedPlanRunner meter,
        Position from,
        int move,
        double elapsed
    )
    {
        var gradient = Terrain.Coordinates.Gradient(
            (await meter.RunAsync(_gradient, from).ConfigureAwait(false)).Values
        );
        if (Norm(gradient) <= Terrain.Rounding)
        {
            return (from, 0);
        }

        var (downhill, lastLength) = _metric is null
            ? (Times(-1, gradient), PortableVectors.Dot(from.Step, from.Step))
            : Natural(await meter.RunAsync(_metric, from).ConfigureAwait(false), gradient, from.Step);
        var (slope, angle) = (-PortableVectors.Dot(gradient, downhill), downhill.Max(Math.Abs));
        var rate = _rate
            ?? (
                from.Size is not { } size
                    ? Math.Min(FirstAngle / angle, meter.IsSampled ? CautiousRate : double.MaxValue)
                : meter.IsSampled ? Math.Min(size * Persistence(downhill, from.Step), 1 / angle)
                : Math.Min(
                    PortableVectors.Dot(from.Step, gradient) - PortableVectors.Dot(from.Step, from.Gradient)
                        is > 0
                            and var bend
                        ? lastLength / bend
                        : 4 * size,
                    2 / angle
                )
            );
        double[] recent = from.Value is { } value ? [.. from.Recent.TakeLast(Remembered - 1), value] : [];
        while (true)
        {
            rate *= Terrain.Reach(from.Values, Times(rate, downhill));
            var step = Times(rate, downhill);
            var next = new Position(Terrain.Coordinates.Moved(from.Values, step))
            {
                Size = rate,
                Step = step,
                Gradient = gradient,
                Recent = recent,
            };
            var to = await meter.VisitAsync(Terrain, next).ConfigureAwait(false);
            if (
                to.Value - from.Value is not { } rise
                || _rate is not null
                || to.Value < recent.Max() - (1e-4 * rate * slope)
            )
            {
                return (to, Math.Max(rate * slope, Math.Abs(to.Value - from.Value ?? 0)));
            }

            if (rate * slope < Terrain.Threshold)
            {
                return (from, 0);
            }

            // To the lowest point of the parabola with this slope and this rise.
            rate *= Math.Clamp(rate * slope / (2 * (rise + (rate * slope))), 0.1, 0.5);
        }
    }

    /// <summary>-F⁻¹g and s·Fs, with the metric's eigenvalues raised above zero and above their noise.</summary>
    private (double[] Downhill, double LastLength) Natural(Estimate metric, double[] gradient, double[] lastStep)
    {
        var (eigenvalues, axes) = Decompose(Terrain.Coordinates.Tensor(metric.Values));
        var damped = eigenvalues.PointwiseMaximum(0) + Damping + Terrain.Coordinates.Noise(metric.StandardErrors);
        Vector<double> Along(double[] vector) => axes.TransposeThisAndMultiply(Vector<double>.Build.Dense(vector));
        return (
            (axes * -Along(gradient).PointwiseDivide(damped)).ToArray(),
            lastStep.Length == 0 ? 0 : Along(lastStep).PointwisePower(2).DotProduct(damped)
        );
    }
}
