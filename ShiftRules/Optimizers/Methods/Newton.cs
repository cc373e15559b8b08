using ShiftRules.Derivatives;
using ShiftRules.Plans;

namespace ShiftRules.Optimizers;

/// <summary>
/// The quadratic model. An exact run takes the gradient from the Hessian's own points. With shots the gradient has a plan
/// and most of the shots to itself, since it alone decides where the run ends.
/// </summary>
internal sealed class Newton(NormalizedProblem terrain) : ModelDescent(terrain)
{
    private readonly StepPlanFactory<Estimate>? _gradient = terrain.IsSampled
        ? terrain.Gradient(GradientMethod.Auto)
        : null;
    private readonly StepPlanFactory<HessianEstimate> _hessian = new(
        (at, options) => Hessian.Plan(terrain.Problem, at.Values, new() { WithGradient = !terrain.IsSampled }, options),
        estimate => estimate.Hessian.Cost,
        weight: 0.4
    );

    public override IReadOnlyList<StepPlanFactory> Probes => _gradient is null ? [_hessian] : [_hessian, _gradient];

    protected override async Task<Func<double, Proposal>> ModelAsync(BudgetedPlanRunner meter, Position at)
    {
        var (second, coordinates) = (await meter.RunAsync(_hessian, at).ConfigureAwait(false), Terrain.Coordinates);
        var gradient = second.Gradient ?? await meter.RunAsync(_gradient!, at).ConfigureAwait(false);
        var noise = Math.Max(2 * coordinates.Noise(second.Hessian.StandardErrors), 100 * Terrain.Rounding);
        return TrustRegion.Quadratic(
            coordinates.Gradient(gradient.Values),
            coordinates.Tensor(second.Hessian.Values),
            noise
        );
    }
}
