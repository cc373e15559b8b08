using ShiftRules.Derivatives;
using ShiftRules.Plans;
using ShiftRules.Spectra;

namespace ShiftRules.Optimizers;

/// <summary>
/// Rebuilds the cost as a function of one parameter, and goes to that function's global minimum. A function without a period
/// may have ever lower minima ever further out, so after the first sweeps its search keeps to the valley that it is in.
/// </summary>
internal sealed class Rotosolve : StepMethod
{
    public const int WideSweeps = 3;

    private readonly StepPlanFactory[] _factories;

    public Rotosolve(NormalizedProblem normalized)
        : base(normalized) => _factories = [.. normalized.Coordinates.Active.Select(FactoryFor)];

    public override StepDefaults Defaults => new(500, 8, 1);

    public override IReadOnlyList<StepPlanFactory> PlanFactories => _factories;

    public override int Moves => _factories.Length;

    public override bool InfersValue => true;

    public override IEnumerable<string> Notes(IEnumerable<Plan> plans)
    {
        var windowed = Normalized.Coordinates.Active.Where(
            (k, i) => _factories[i] is StepPlanFactory<Estimate> || Valley(k, Normalized.Start) is not null
        );
        string[] names = [.. windowed.Select(k => Normalized.Problem.Circuit.Parameters[k])];
        var some = string.Join(", ", names.Take(5)) + (names.Length > 5 ? " and others" : "");
        return names.Length == 0
            ? []
            :
            [
                $"The cost has no short period in {some}, so Rotosolve looks for the minimum in a window around the present value.",
            ];
    }

    public override async Task<(Position To, double Gain)> MoveAsync(
        BudgetedPlanRunner runner,
        Position current,
        int move,
        double elapsed
    )
    {
        var k = Normalized.Coordinates.Active[move];
        var (to, gain) = await (
            _factories[move] is StepPlanFactory<Reconstruction> factory
                ? SolveAsync(runner, factory, current, k)
                : new LineSearch(Normalized, current, k).RunAsync(runner, (StepPlanFactory<Estimate>)_factories[move])
        ).ConfigureAwait(false);
        return (to with { Age = current.Age + (move == Moves - 1 ? 1 : 0) }, gain);
    }

    private StepPlanFactory FactoryFor(int k)
    {
        Plan<Reconstruction> Line(Position at, PlanOptions options)
        {
            var window = at.Age < WideSweeps ? null : Valley(k, at.Values);
            return Landscape.Plan(
                Normalized.Problem,
                k,
                at.Values,
                new() { CentreValue = at.Value, Window = window },
                options
            );
        }

        return Landscape.Supports(Normalized.Problem.Circuit, k)
            ? new StepPlanFactory<Reconstruction>(Line, line => line.Samples.Cost)
            : new StepPlanFactory<Estimate>(
                (at, options) => new LineSearch(Normalized, at, k).Plan(options),
                grid => grid.Cost
            );
    }

    private async Task<(Position To, double Gain)> SolveAsync(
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
        return gain <= Normalized.Rounding + line.BiasBound(at)
            ? (current, 0)
            : (new(current.Values.SetItem(k, at), runner.IsSampled ? null : lowest), gain);
    }

    /// <summary>Half a wavelength of the highest frequency, or null if the cost is periodic in this parameter.</summary>
    private double? Valley(int k, ImmutableArray<double> values) =>
        ProblemAnalysis.Of(Normalized.Problem).Tangent(values, k)?.Tight.Spectrum is { IsEmpty: false } spectrum
        && spectrum.Base(4096) is null
            ? Math.PI / spectrum.Bandwidth
            : null;
}
