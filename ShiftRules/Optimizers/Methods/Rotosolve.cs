using ShiftRules.Derivatives;
using ShiftRules.Plans;
using ShiftRules.Spectra;

namespace ShiftRules.Optimizers;

/// <summary>
/// Rebuilds the cost as a function of one parameter, and goes to that function's global minimum. A function without a period
/// may have ever lower minima ever further out, so after the first sweeps its search keeps to the valley that it is in.
/// </summary>
internal sealed class Rotosolve : Method
{
    public const int WideSweeps = 3;

    private readonly StepPlanFactory[] _probes;

    public Rotosolve(NormalizedProblem terrain)
        : base(terrain) => _probes = [.. terrain.Coordinates.Active.Select(ProbeFor)];

    public override StepDefaults Pace => new(500, 8, 1);

    public override IReadOnlyList<StepPlanFactory> Probes => _probes;

    public override int Moves => _probes.Length;

    public override bool InfersValue => true;

    public override IEnumerable<string> Notes(IEnumerable<Plan> plans)
    {
        var windowed = Terrain.Coordinates.Active.Where(
            (k, i) => _probes[i] is StepPlanFactory<Estimate> || Valley(k, Terrain.Start) is not null
        );
        string[] names = [.. windowed.Select(k => Terrain.Problem.Circuit.Parameters[k])];
        var some = string.Join(", ", names.Take(5)) + (names.Length > 5 ? " and others" : "");
        return names.Length == 0
            ? []
            :
            [
                $"The cost has no short period in {some}, so Rotosolve looks for the minimum in a window around the present value.",
            ];
    }

    public override async Task<(Position To, double Gain)> MoveAsync(
        BudgetedPlanRunner meter,
        Position from,
        int move,
        double elapsed
    )
    {
        var k = Terrain.Coordinates.Active[move];
        var (to, gain) = await (
            _probes[move] is StepPlanFactory<Reconstruction> probe
                ? SolveAsync(meter, probe, from, k)
                : new LineSearch(Terrain, from, k).RunAsync(meter, (StepPlanFactory<Estimate>)_probes[move])
        ).ConfigureAwait(false);
        return (to with { Age = from.Age + (move == Moves - 1 ? 1 : 0) }, gain);
    }

    private StepPlanFactory ProbeFor(int k)
    {
        Plan<Reconstruction> Line(Position at, PlanOptions options)
        {
            var window = at.Age < WideSweeps ? null : Valley(k, at.Values);
            return Landscape.Plan(
                Terrain.Problem,
                k,
                at.Values,
                new() { CentreValue = at.Value, Window = window },
                options
            );
        }

        return Landscape.Supports(Terrain.Problem.Circuit, k)
            ? new StepPlanFactory<Reconstruction>(Line, line => line.Samples.Cost)
            : new StepPlanFactory<Estimate>(
                (at, options) => new LineSearch(Terrain, at, k).Plan(options),
                grid => grid.Cost
            );
    }

    private async Task<(Position To, double Gain)> SolveAsync(
        BudgetedPlanRunner meter,
        StepPlanFactory<Reconstruction> probe,
        Position from,
        int k
    )
    {
        var line = await meter.RunAsync(probe, from).ConfigureAwait(false);
        var (at, lowest) = line.Minimum();
        var gain = line.Value(line.Centre) - lowest;

        // A gain that rounding or a biased fit explains is no reason to jump along a flat line.
        return gain <= Terrain.Rounding + line.BiasBound(at)
            ? (from, 0)
            : (new(from.Values.SetItem(k, at), meter.IsSampled ? null : lowest), gain);
    }

    /// <summary>Half a wavelength of the highest frequency, or null if the cost is periodic in this parameter.</summary>
    private double? Valley(int k, ImmutableArray<double> values) =>
        ProblemAnalysis.Of(Terrain.Problem).Tangent(values, k)?.Tight.Spectrum is { IsEmpty: false } spectrum
        && spectrum.Base(4096) is null
            ? Math.PI / spectrum.Bandwidth
            : null;
}
