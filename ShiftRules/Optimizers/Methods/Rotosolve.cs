using ShiftRules.Derivatives;
using ShiftRules.Plans;

namespace ShiftRules.Optimizers;

/// <summary>
/// Each move reconstructs the cost function in one parameter, and goes to its global minimum there. A function without
/// a period may have ever lower minima ever further out, so after the first sweeps its search keeps to the valley that
/// it is in. With merging, a move does that for a whole <see cref="ParameterClass"/>.
/// </summary>
internal sealed class Rotosolve : StepMethod
{
    /// <summary>The sweeps that search beyond the present valley.</summary>
    public const int WideSweeps = 3;

    /// <summary>A spectrum has a short period if no frequency is more than this multiple of a base frequency.</summary>
    private const int LargestMultiple = 4096;

    private readonly ParameterClass[] _classes;
    private readonly StepPlanFactory[] _factories;

    public Rotosolve(NormalizedProblem normalized, bool merges)
        : base(normalized)
    {
        var sharesMoves = normalized.Coordinates.Active.ToLookup(k => merges && CanReconstruct(k));
        var classes = merges ? ParameterClass.Partition(normalized.Problem, [.. sharesMoves[true]]) : [];
        var alone = sharesMoves[false].Select(k => new ParameterClass([k]));
        _classes = [.. classes.Concat(alone).OrderBy(members => members.Parameters[0])];
        _factories = Array.ConvertAll(_classes, FactoryFor);
    }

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
        var parameters = _classes[move].Parameters;
        var moving = _factories[move] switch
        {
            StepPlanFactory<Reconstruction> one => SolveAsync(runner, one, current, parameters[0]),
            StepPlanFactory<ImmutableArray<Reconstruction>> many => SolveAsync(runner, many, current, parameters),
            var grid => new LineSearch(Normalized, current, parameters[0]).RunAsync(
                runner,
                (StepPlanFactory<Estimate>)grid
            ),
        };
        var (to, gain) = await moving.ConfigureAwait(false);
        var endsTheSweep = move == Moves - 1;
        return new(to with { Age = endsTheSweep ? current.Age + 1 : current.Age }, gain);
    }

    private bool CanReconstruct(int k) => Landscape.Supports(Normalized.Problem.Circuit, k);

    private StepPlanFactory FactoryFor(ParameterClass members) =>
        members.Parameters is [var only]
            ? FactoryFor(only)
            : new StepPlanFactory<ImmutableArray<Reconstruction>>(
                (at, options) => members.Plan(Normalized.Problem, at.Values, k => WindowOf(k, at), options),
                lines => lines[0].Samples.Cost
            );

    private StepPlanFactory FactoryFor(int k)
    {
        Plan<Reconstruction> PlanLandscape(Position at, PlanOptions options)
        {
            var landscape = new LandscapeOptions { CentreValue = at.Value, Window = WindowOf(k, at) };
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
        if (DescentAlong(line) is not var (at, lowest, gain))
        {
            return new(current, Gain: 0);
        }

        return new(new Position(current.Values.SetItem(k, at), runner.IsSampled ? null : lowest), gain);
    }

    /// <summary>No term sees two of the parameters, so their gains add up.</summary>
    private async Task<MoveResult> SolveAsync(
        BudgetedPlanRunner runner,
        StepPlanFactory<ImmutableArray<Reconstruction>> factory,
        Position current,
        ImmutableArray<int> parameters
    )
    {
        var lines = await runner.RunAsync(factory, current).ConfigureAwait(false);
        var values = current.Values.ToBuilder();
        var total = 0.0;
        foreach (var (k, line) in parameters.Zip(lines))
        {
            if (DescentAlong(line) is var (at, _, gain))
            {
                values[k] = at;
                total += gain;
            }
        }

        return new(new Position(values.ToImmutable(), runner.IsSampled ? null : current.Value - total), total);
    }

    /// <summary>The minimum of a line, and how far it lies below the centre. Null if the line is flat.</summary>
    private (double At, double Lowest, double Gain)? DescentAlong(Reconstruction line)
    {
        var (at, lowest) = line.Minimum();
        var gain = line.Value(line.Centre) - lowest;

        // A gain that rounding or a biased fit explains is no reason to jump along a flat line.
        return gain <= Normalized.Rounding + line.BiasBound(at) ? null : (at, lowest, gain);
    }

    private double? WindowOf(int k, Position at) => at.Age < WideSweeps ? null : ValleyWidth(k, at.Values);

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
