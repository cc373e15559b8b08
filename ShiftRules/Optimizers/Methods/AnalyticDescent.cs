using ShiftRules.Derivatives;
using ShiftRules.Plans;
using ShiftRules.Spectra;

namespace ShiftRules.Optimizers;

/// <summary>Quantum analytic descent: a trigonometric model, minimised classically.</summary>
internal sealed class AnalyticDescent : ModelDescent
{
    /// <summary>A global model has many minima, so its search begins at this many points.</summary>
    private const int GlobalStarts = 64;

    private readonly StepPlanFactory<QadModel> _model;

    /// <summary>
    /// With shots and a free choice of model, the slopes are measured on their own, as in <see cref="Newton"/>.
    /// </summary>
    private readonly StepPlanFactory<Estimate>? _gradient;

    public AnalyticDescent(NormalizedProblem normalized, QadModelKind kind)
        : base(normalized)
    {
        var spectra = Frequencies.Of(normalized.Problem);
        var isInterpolation = Qad.Resolve(kind, spectra) == QadModelKind.Interpolation;
        _model = new(
            (at, options) => Qad.Plan(normalized.Problem, at.Values, kind, options),
            model => model.Cost,
            weight: 0.4
        );
        if (normalized.IsSampled && kind == QadModelKind.Auto && !isInterpolation)
        {
            _gradient = normalized.GradientFactory(GradientMethod.Auto);
        }

        // The interpolation is exact on every coordinate plane, and two parameters have only one.
        IsGlobal = isInterpolation && normalized.Coordinates.Count <= 2;
        LargestRadius = RadiusLimit(HalfPeriods(spectra), isInterpolation);
    }

    public override StepDefaults Defaults => IsGlobal ? base.Defaults with { SampledSteps = 1 } : base.Defaults;

    public override IReadOnlyList<StepPlanFactory> PlanFactories => _gradient is null ? [_model] : [_model, _gradient];

    public override bool IsGlobal { get; }

    protected override double LargestRadius { get; }

    protected override async Task<Func<double, Proposal>> ModelAsync(BudgetedPlanRunner runner, Position at)
    {
        var model = await runner.RunAsync(_model, at).ConfigureAwait(false);
        if (_gradient is not null)
        {
            var gradient = await runner.RunAsync(_gradient, at).ConfigureAwait(false);
            model = model.WithGradient(gradient.Values);
        }

        // The model takes the parameters' own units, and the trust region is in the run's coordinates.
        var coordinates = Normalized.Coordinates;
        ImmutableArray<double> origin = [.. at.Values.Select(_ => 0.0)];
        var slopes = new double[origin.Length];
        double Change(double[] step, double[] gradient)
        {
            var change = model.Change([.. coordinates.Moved(origin, step)], slopes);
            coordinates.Gradient(slopes).CopyTo(gradient, 0);
            return change;
        }

        var starts = IsGlobal ? GlobalStarts : 1;
        return TrustRegion.Smooth(Change, coordinates.Count, starts, 1e-9 * Normalized.Size, runner.Cancellation);
    }

    /// <summary>For each coordinate, half a period of its lowest frequency.</summary>
    private double[] HalfPeriods(ImmutableArray<Spectrum?> spectra)
    {
        double HalfPeriod(int k, double scale) =>
            spectra[k] is { IsListed: true } listed ? Math.PI * (scale / listed.Frequencies[0]) : Math.PI;
        return [.. Normalized.Coordinates.Active.Zip(Normalized.Coordinates.Scales, HalfPeriod)];
    }

    private double RadiusLimit(double[] halfPeriods, bool isInterpolation)
    {
        if (IsGlobal)
        {
            return Math.Min(Vectors.Norm(halfPeriods), 10 * Math.PI);
        }

        // The other models' factor A(x) vanishes at half a period, and there they say nothing.
        return isInterpolation
            ? base.LargestRadius
            : Math.Min(base.LargestRadius, 0.95 * halfPeriods.DefaultIfEmpty().Min());
    }
}
