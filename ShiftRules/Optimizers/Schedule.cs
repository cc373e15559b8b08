using ShiftRules.Plans;

namespace ShiftRules.Optimizers;

/// <summary>
/// How many steps a run takes at most, and how its shots are shared. A tenth is set aside for the final value. Each
/// plan gets the fewest it accepts, and the spare ones grow geometrically over the steps: early steps need only a rough direction.
/// </summary>
internal sealed class Schedule
{
    private const double FinalShare = 0.1;
    private const double MonitorShare = 0.05;
    private const int MostMonitored = 20;

    /// <summary>The last step's spare shots over the first's.</summary>
    private const double Growth = 10;

    /// <summary>Unless the steps are given, there are so few that a step has this many times its fewest shots on average.</summary>
    private const int Comfort = 3;

    private readonly Dictionary<StepPlanFactory, (long Least, double Share)> _claims = [];
    private readonly PlanOptions _options;
    private readonly long _leastStep;

    public Schedule(Method method, Position start, OptimizerOptions settings, PlanOptions options)
    {
        _options = options;
        var survey = options.Shots is null ? options : options with { Precision = null };
        var plans =
            method.Terrain.Coordinates.Count == 0
                ? []
                : method.Probes.Select(probe => probe.Fit(start, survey)).ToArray();

        // The cheapest grouping of the terms can depend on the shots.
        PlanOptions[] extremes = [survey, survey with { Shots = (survey.Shots / 10) + 1 }];
        var value = extremes.Select(own => method.Terrain.Value.Fit(start, own)).MaxBy(plan => plan.Cost.Circuits)!;
        var (stepCircuits, leastValue) = (plans.Sum(plan => plan.Cost.Circuits), LeastShots(value));
        (ValueCircuits, _leastStep) = (value.Cost.Circuits, plans.Sum(LeastShots));
        Steps = plans.Length == 0 ? 0 : settings.Steps ?? DefaultSteps(method.Pace);
        Limit =
            plans.Length == 0 ? StopReason.Converged
            : options.Shots is null || settings.Steps is not null ? StopReason.Steps
            : StopReason.Shots;
        Notes = [.. method.Notes(plans)];

        // A sweep can stop between two parameters, and any other step is of use only whole.
        var firstMove =
            Steps == 0
                ? 0
                : (method.Moves > 1 ? plans[0].Cost.Circuits : stepCircuits) + (options.IsSampled ? 0 : ValueCircuits);
        if (settings.Budget < firstMove + ValueCircuits)
        {
            throw new InputException(
                Invariant(
                    $"found a budget of {settings.Budget} circuits, and the first move and the value take {firstMove + ValueCircuits}"
                )
            );
        }

        IsMonitored = !options.IsSampled || !(settings.Budget < stepCircuits + (2 * ValueCircuits));
        if (options.Shots is not { } total)
        {
            return;
        }

        var least = (Steps == 0 ? 0 : _leastStep) + leastValue;
        if (total < least)
        {
            throw new InputException(
                Invariant(
                    $"too few shots: found {total}, and one step and the final value take at least {least} (two for each circuit)"
                )
            );
        }

        Reserve = Steps == 0 ? total : Math.Clamp((long)(FinalShare * total), leastValue, total - _leastStep);
        var affordable = (total - Reserve) / Math.Max(1, _leastStep * (settings.Steps is null ? Comfort : 1));
        (Steps, Limit) =
            Math.Max(affordable, 1) < Steps ? ((int)Math.Max(affordable, 1), StopReason.Shots) : (Steps, Limit);
        IsMonitored &= total - Reserve >= 2.0 * (Steps + 1) * (_leastStep + leastValue);
        var monitor = IsMonitored ? ValueCircuits : 0;
        if (
            (settings.Budget - ValueCircuits) / Math.Max(1, stepCircuits + monitor) is { } withinBudget
            && withinBudget < Steps
        )
        {
            (Steps, Limit) = ((int)Math.Max(withinBudget, 1), StopReason.Budget);
        }

        var weights = plans.Zip(method.Probes, (plan, probe) => probe.Weight ?? plan.Cost.Circuits).ToArray();
        var unit = (IsMonitored ? 1 - MonitorShare : 1) / Math.Max(weights.Sum(), 1e-9);
        foreach (var (probe, plan, weight) in method.Probes.Zip(plans, weights))
        {
            _claims[probe] = (LeastShots(plan), unit * weight);
        }

        _claims[method.Terrain.Value] = (leastValue, Stride * MonitorShare);
        _leastStep += IsMonitored ? leastValue : 0;
    }

    public int Steps { get; }

    /// <summary>What set <see cref="Steps"/>.</summary>
    public StopReason Limit { get; }

    /// <summary>Every how many steps the value is measured. A long run on a total of shots pools them for fewer, better looks.</summary>
    public int Stride => _options.Shots is null ? 1 : ((Math.Max(Steps, 1) - 1) / MostMonitored) + 1;

    /// <summary>Whether the value is measured along the way. On a tight budget of shots it is not.</summary>
    public bool IsMonitored { get; }

    /// <summary>The shots kept for the final value.</summary>
    public long Reserve { get; }

    public long ValueCircuits { get; }

    public ImmutableArray<string> Notes { get; }

    public static long LeastShots(Plan plan) => Math.Max(1, 2 * plan.Cost.Circuits);

    /// <summary>The spare shots of a step, given those spent before it.</summary>
    public long Spare(int step, long spent)
    {
        var (left, ratio) = (Steps - step, Math.Pow(Growth, 1.0 / Math.Max(1, Steps - 1)));
        return left <= 0 ? 0 : (long)(AllSpare(step, spent) * ((ratio - 1) / (Math.Pow(ratio, left) - 1)));
    }

    /// <summary>The spare shots of a step and all that follow.</summary>
    public long AllSpare(int step, long spent) =>
        (long)Math.Max(0, (_options.Shots ?? 0) - Reserve - spent - ((double)(Steps - step) * _leastStep));

    /// <summary>The options for one plan of a step with these spare shots.</summary>
    public PlanOptions For(StepPlanFactory probe, long spare) =>
        _options.Shots is null
            ? _options
            : _options with
            {
                Shots = _claims[probe].Least + (long)(_claims[probe].Share * spare),
            };

    /// <summary>The options for the final value. It aims a little below the precision, so that its own error bar is within it.</summary>
    public PlanOptions Final(long? shots) => _options with { Shots = shots, Precision = 0.95 * _options.Precision };

    /// <summary>Plentiful shots can resolve a slow approach to the minimum, and get up to three times the steps for it, unless jobs are billed.</summary>
    private int DefaultSteps(StepDefaults pace) =>
        _options.Shots is not { } total ? pace.ExactSteps / (_options.IsSampled ? 10 : 1)
        : pace.SampledSteps == 1 || _options.Tariff is not null ? pace.SampledSteps
        : (int)(pace.SampledSteps * Math.Clamp(Math.Pow(total / (500.0 * _leastStep), 0.25), 1, 3));
}
