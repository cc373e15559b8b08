using ShiftRules.Derivatives;
using ShiftRules.Plans;

namespace ShiftRules.Optimizers;

/// <summary>Quantum analytic descent: a trigonometric model, minimised classically.</summary>
internal sealed class AnalyticDescent : ModelDescent
{
    private readonly StepPlanFactory<QadModel> _model;

    /// <summary>With shots and a free choice of model, the slopes are measured on their own, as in <see cref="Newton"/>.</summary>
    private readonly StepPlanFactory<Estimate>? _gradient;

    public AnalyticDescent(NormalizedProblem normalized, QadModelKind kind)
        : base(normalized)
    {
        var spectra = Frequencies.Of(normalized.Problem);
        var isDamped = Qad.Resolve(kind, spectra) != QadModelKind.Interpolation;
        _model = new((at, options) => Qad.Plan(normalized.Problem, at.Values, kind, options), model => model.Cost, 0.4);
        _gradient =
            normalized.IsSampled && isDamped && kind == QadModelKind.Auto
                ? normalized.GradientFactory(GradientMethod.Auto)
                : null;
        IsGlobal = !isDamped && normalized.Coordinates.Count <= 2;

        // Half a period of each parameter's lowest frequency. The factor A(x) vanishes there, and the model says nothing.
        double[] halves =
        [
            .. normalized.Coordinates.Active.Zip(normalized.Coordinates.Scales, (k, scale) =>
                Math.PI * (spectra[k] is { IsListed: true } listed ? scale / listed.Frequencies[0] : 1)
            ),
        ];
        LargestRadius = IsGlobal
            ? Math.Min(Vectors.Norm(halves), 10 * Math.PI)
            : Math.Min(base.LargestRadius, isDamped ? 0.95 * halves.DefaultIfEmpty().Min() : double.MaxValue);
    }

    public override StepDefaults Defaults => IsGlobal ? base.Defaults with { SampledSteps = 1 } : base.Defaults;

    public override IReadOnlyList<StepPlanFactory> PlanFactories => _gradient is null ? [_model] : [_model, _gradient];

    protected override bool IsGlobal { get; }

    protected override double LargestRadius { get; }

    protected override async Task<Func<double, Proposal>> ModelAsync(BudgetedPlanRunner runner, Position at)
    {
        var (model, coordinates) = (await runner.RunAsync(_model, at).ConfigureAwait(false), Normalized.Coordinates);
        model = _gradient is null
            ? model
            : model.WithGradient((await runner.RunAsync(_gradient, at).ConfigureAwait(false)).Values);
        ImmutableArray<double> origin = [.. at.Values.Select(_ => 0.0)];
        var slopes = new double[origin.Length];
        double Change(double[] step, double[] gradient)
        {
            var change = model.Change([.. coordinates.Moved(origin, step)], slopes);
            coordinates.Gradient(slopes).CopyTo(gradient, 0);
            return change;
        }

        return TrustRegion.Smooth(
            Change,
            coordinates.Count,
            IsGlobal ? 64 : 1,
            1e-9 * Normalized.Size,
            runner.Cancellation
        );
    }
}
