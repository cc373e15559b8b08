using ShiftRules.Derivatives;
using ShiftRules.Plans;

namespace ShiftRules.Optimizers;

/// <summary>
/// Newton's method, whose model is g·s + s·Hs / 2. An exact run takes the gradient from the Hessian's own points. With
/// shots the gradient has a plan and most of the shots to itself, since it alone decides where the run ends.
/// </summary>
internal sealed class Newton(NormalizedProblem normalized) : ModelDescent(normalized)
{
    private readonly StepPlanFactory<Estimate>? _gradient = normalized.IsSampled
        ? normalized.GradientFactory(GradientMethod.Auto)
        : null;
    private readonly StepPlanFactory<HessianEstimate> _hessian = new(
        (at, options) =>
            Hessian.Plan(normalized.Problem, at.Values, new() { WithGradient = !normalized.IsSampled }, options),
        estimate => estimate.Hessian.Cost,
        weight: 0.4
    );

    public override IReadOnlyList<StepPlanFactory> PlanFactories =>
        _gradient is null ? [_hessian] : [_hessian, _gradient];

    protected override async Task<Func<double, Proposal>> ModelAsync(BudgetedPlanRunner runner, Position at)
    {
        var coordinates = Normalized.Coordinates;
        var derivatives = await runner.RunAsync(_hessian, at).ConfigureAwait(false);
        var gradient = derivatives.Gradient ?? await runner.RunAsync(_gradient!, at).ConfigureAwait(false);
        var hessian = derivatives.Hessian;
        var noise = Math.Max(2 * coordinates.Noise(hessian.StandardErrors), 100 * Normalized.Rounding);
        return TrustRegion.Quadratic(coordinates.Gradient(gradient.Values), coordinates.Tensor(hessian.Values), noise);
    }
}
