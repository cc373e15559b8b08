using ShiftRules.Derivatives;
using ShiftRules.Plans;

namespace ShiftRules.Optimizers;

/// <summary>
/// Each move reconstructs the cost function in one parameter, and goes to its global minimum there. A function without
/// a period may have ever lower minima ever further out, so after the first sweeps its search keeps to the valley that
/// it is in.
/// </summary>
internal sealed class Rotosolve : StepMethod
{
    /// <summary>The sweeps that search beyond the present valley.</summary>
    public const int WideSweeps = 3;

    /// <summary>A spectrum has a short period if no frequency is more than this multiple of a base frequency.</summary>
    private const int LargestMultiple = 4096;

    private readonly StepPlanFactory[] _factories;

    public Rotosolve(NormalizedProblem normalized)
        : base(normalized) => _factories = [.. normalized.Coordinates.Active.Select(FactoryFor)];

    public override StepDefaults Defaults => new(ExactSteps: 500, SampledSteps: 8, Patience: 1);

    public override IReadOnlyList<StepPlanFactory> PlanFactories => _factories;

    public override int Moves => _factories.Length;

    public override bool IsGlobal => Moves == 1;

    public override bool InfersValue => true;

    public override IEnumerable<string> Notes(IEnumerable<Plan> plans)
    {
        int[] windowed =
        [
            .. Normalized.Coordinates.Active.Where(k =>
                !CanReconstruct(k) || ValleyWidth(k, Normalized.Start) is not null
            ),
        ];
        if (windowed.Length > 0)
        {
            yield return $"The cost has no short period in {Normalized.Names(windowed)}, "
                + "so Rotosolve looks for the minimum in a window around the present value.";
        }
    }

    public override async Task<MoveResult> MoveAsync(
        BudgetedPlanRunner runner,
        Position current,
        int move,
        double elapsed
    )
    {
        var k = Normalized.Coordinates.Active[move];
        var moving = _factories[move] is StepPlanFactory<Reconstruction> factory
            ? SolveAsync(runner, factory, current, k)
            : new LineSearch(Normalized, current, k).RunAsync(runner, (StepPlanFactory<Estimate>)_factories[move]);
        var (to, gain) = await moving.ConfigureAwait(false);
        var endsTheSweep = move == Moves - 1;
        return new(to with { Age = endsTheSweep ? current.Age + 1 : current.Age }, gain);
    }

    private bool CanReconstruct(int k) => Landscape.Supports(Normalized.Problem.Circuit, k);

    private StepPlanFactory FactoryFor(int k)
    {
        Plan<Reconstruction> PlanLandscape(Position at, PlanOptions options)
        {
            var window = at.Age < WideSweeps ? null : ValleyWidth(k, at.Values);
            var landscape = new LandscapeOptions { CentreValue = at.Value, Window = window };
            return Landscape.Plan(Normalized.Problem, k, at.Values, landscape, options);
        }

        Plan<Estimate> PlanGrid(Position at, PlanOptions options) => new LineSearch(Normalized, at, k).Plan(options);

        return CanReconstruct(k)
            ? new StepPlanFactory<Reconstruction>(PlanLandscape, line => line.Samples.Cost)
            : new StepPlanFactory<Estimate>(PlanGrid, grid => grid.Cost);
    }

    private async Task<MoveResult> SolveAsync(
        BudgetedPlanRunner runner,
        StepPlanFactory<Reconstruction> factory,
        Position current,
        int k
    )
    {
        var line = await runner.RunAsync(factory, current).ConfigureAwait(false);
        var (at, lowest) = line.Minimum();
        var gain = line.Value(line.Centre) - lowest;

        // A gain that rounding or a biased fit explains is no reason to jump along a flat line.
        if (gain <= Normalized.Rounding + line.BiasBound(at))
        {
            return new(current, Gain: 0);
        }

        return new(new Position(current.Values.SetItem(k, at), runner.IsSampled ? null : lowest), gain);
    }

    /// <summary>π / Ω for the bandwidth Ω, or null if the cost function is periodic in this parameter.</summary>
    private double? ValleyWidth(int k, ImmutableArray<double> values)
    {
        var spectrum = ProblemAnalysis.Of(Normalized.Problem).Tangent(values, k)?.Tight.Spectrum;
        if (spectrum is null || spectrum.IsEmpty || spectrum.Base(LargestMultiple) is not null)
        {
            return null;
        }

        return Math.PI / spectrum.Bandwidth;
    }
}
