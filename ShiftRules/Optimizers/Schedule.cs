using ShiftRules.Plans;

namespace ShiftRules.Optimizers;

/// <summary>
/// How many steps a run takes at most, and how a total of shots is shared. A tenth is set aside for the final value.
/// Each plan gets the fewest shots that it accepts. The rest are <em>spare</em>, and grow geometrically over the
/// steps, since early steps need only a rough direction.
/// </summary>
internal sealed class Schedule
{
    private const double FinalShare = 0.1;

    /// <summary>The share of the spare shots for the values that are measured along the way.</summary>
    private const double MonitorShare = 0.05;
    private const int MostMonitoredValues = 20;

    /// <summary>The last step's spare shots over the first's.</summary>
    private const double Growth = 10;

    /// <summary>Unless the steps are given, the average step has at least this many times its fewest shots.</summary>
    private const int ShotMargin = 3;

    private readonly PlanOptions _options;
    private readonly Dictionary<StepPlanFactory, ShotClaim> _claims;

    public Schedule(StepMethod method, StepSurvey survey, OptimizerOptions settings, PlanOptions options)
    {
        _options = options;
        Survey = survey;

        var wanted = WantedSteps(method.Defaults, settings.Steps);
        var takesSteps = wanted.Steps > 0;
        CheckBudget(settings.Budget, takesSteps ? FirstMoveCircuits(method) : 0);
        FinalShots = options.Shots is { } total ? ShotsForFinalValue(total, takesSteps) : 0;

        var withinShots = WithinShots(wanted, areStepsGiven: settings.Steps is not null);
        IsMonitored = CanMonitor(withinShots.Steps, settings.Budget);
        (Steps, Limit) = WithinBudget(withinShots, settings.Budget);
        _claims = Claims(method);
    }

    /// <summary>The most steps.</summary>
    public int Steps { get; }

    /// <summary>Why a run that has taken all its <see cref="Steps"/> stops.</summary>
    public StopReason Limit { get; }

    /// <summary>Whether the value is measured along the way. With few shots or circuits it is not.</summary>
    public bool IsMonitored { get; }

    /// <summary>
    /// Every how many steps the value is measured. A long run on a total of shots measures fewer values, and better.
    /// </summary>
    public int Stride => _options.Shots is null ? 1 : ((Math.Max(Steps, 1) - 1) / MostMonitoredValues) + 1;

    /// <summary>The shots kept for the final value.</summary>
    public long FinalShots { get; }

    /// <summary>The circuits that one value takes.</summary>
    public long ValueCircuits => Survey.ValueCircuits;

    public StepSurvey Survey { get; }

    private long StepCircuits => Survey.Circuits.Sum();

    private long LeastStepShots => Survey.Circuits.Sum(StepPlanFactory.LeastShots);

    private long LeastValueShots => StepPlanFactory.LeastShots(ValueCircuits);

    /// <summary>Whether the value is measured after this step. The last step has the final value instead.</summary>
    public bool MonitorsAfter(int step) => IsMonitored && step < Steps && step % Stride == 0;

    /// <summary>The spare shots of a step, given the shots spent before it.</summary>
    public long SpareShots(int step, long spent)
    {
        var stepsLeft = Steps - step;
        if (stepsLeft <= 0)
        {
            return 0;
        }

        // The first of n terms of a geometric series with the ratio r is (r - 1) / (rⁿ - 1) of their sum.
        var ratio = Math.Pow(Growth, 1.0 / Math.Max(1, Steps - 1));
        return (long)(RemainingSpareShots(step, spent) * ((ratio - 1) / (Math.Pow(ratio, stepsLeft) - 1)));
    }

    /// <summary>The spare shots of a step and of all that follow.</summary>
    public long RemainingSpareShots(int step, long spent)
    {
        var leastOfAStep = LeastStepShots + (IsMonitored ? LeastValueShots : 0);
        var shotsLeft = (_options.Shots ?? 0) - FinalShots - spent;
        return (long)Math.Max(0, shotsLeft - ((double)(Steps - step) * leastOfAStep));
    }

    /// <summary>The options for one plan of a step that has these spare shots.</summary>
    public PlanOptions OptionsFor(StepPlanFactory factory, long spareShots)
    {
        if (_options.Shots is null)
        {
            return _options;
        }

        var claim = _claims[factory];
        return _options with { Shots = claim.LeastShots + (long)(claim.SpareShare * spareShots) };
    }

    /// <summary>
    /// The options for the final value. It aims a little below the precision, so that its own error bar is within it.
    /// </summary>
    public PlanOptions FinalOptions(long? shots) =>
        _options with
        {
            Shots = shots,
            Precision = 0.95 * _options.Precision,
        };

    private StepLimit WantedSteps(StepDefaults defaults, int? given)
    {
        if (Survey.Circuits.IsEmpty)
        {
            return new(0, StopReason.Converged);
        }

        if (given is { } steps)
        {
            return new(steps, StopReason.Steps);
        }

        if (_options.Shots is { } total)
        {
            return new(StepsForShots(defaults.SampledSteps, total), StopReason.Shots);
        }

        return new(_options.IsSampled ? defaults.ExactSteps / 10 : defaults.ExactSteps, StopReason.Steps);
    }

    /// <summary>
    /// Plentiful shots can resolve a slow approach to the minimum, and get up to three times the usual steps for it,
    /// unless one step is enough or jobs are billed.
    /// </summary>
    private int StepsForShots(int usualSteps, long total)
    {
        if (usualSteps == 1 || _options.Tariff is not null)
        {
            return usualSteps;
        }

        var plenty = total / (500.0 * LeastStepShots);
        return (int)(usualSteps * Math.Clamp(Math.Pow(plenty, 0.25), 1, 3));
    }

    /// <summary>A sweep can stop between two parameters. Any other step is of use only whole.</summary>
    private long FirstMoveCircuits(StepMethod method)
    {
        var move = method.Moves > 1 ? Survey.Circuits[0] : StepCircuits;
        var valueAtTheStart = _options.IsSampled ? 0 : ValueCircuits;
        return valueAtTheStart + move;
    }

    private void CheckBudget(long? budget, long firstMoveCircuits)
    {
        var least = firstMoveCircuits + ValueCircuits;
        if (budget < least)
        {
            throw new InputException(
                Invariant($"found a budget of {budget} circuits, and the first move and the value take {least}")
            );
        }
    }

    private long ShotsForFinalValue(long total, bool takesSteps)
    {
        var least = (takesSteps ? LeastStepShots : 0) + LeastValueShots;
        if (total < least)
        {
            throw new InputException(
                Invariant($"too few shots: found {total}, and one step and the final value take at least {least} ")
                    + "(two for each circuit)"
            );
        }

        return takesSteps ? Math.Clamp((long)(FinalShare * total), LeastValueShots, total - LeastStepShots) : total;
    }

    private StepLimit WithinShots(StepLimit limit, bool areStepsGiven)
    {
        if (_options.Shots is not { } total)
        {
            return limit;
        }

        var shotsOfAStep = Math.Max(1, LeastStepShots * (areStepsGiven ? 1 : ShotMargin));
        var affordable = Math.Max((total - FinalShots) / shotsOfAStep, 1);
        return affordable < limit.Steps ? new((int)affordable, StopReason.Shots) : limit;
    }

    private bool CanMonitor(int steps, long? budget)
    {
        var lacksCircuits = budget < StepCircuits + (2 * ValueCircuits);
        var leastShots = 2.0 * (steps + 1) * (LeastStepShots + LeastValueShots);
        var lacksShots = _options.Shots - FinalShots < leastShots;
        return !_options.IsSampled || !(lacksCircuits || lacksShots);
    }

    /// <summary>
    /// A total of shots is spread only over the steps that the budget of circuits allows. Any other run simply goes on
    /// until it meets the budget.
    /// </summary>
    private StepLimit WithinBudget(StepLimit limit, long? budget)
    {
        if (_options.Shots is null || budget is not { } circuits)
        {
            return limit;
        }

        var circuitsOfAStep = Math.Max(1, StepCircuits + (IsMonitored ? ValueCircuits : 0));
        var affordable = (circuits - ValueCircuits) / circuitsOfAStep;
        return affordable < limit.Steps ? new((int)Math.Max(affordable, 1), StopReason.Budget) : limit;
    }

    private Dictionary<StepPlanFactory, ShotClaim> Claims(StepMethod method)
    {
        double[] weights =
        [
            .. Survey.Circuits.Zip(method.PlanFactories, (circuits, factory) => factory.Weight ?? circuits),
        ];
        var shareOfAWeight = (IsMonitored ? 1 - MonitorShare : 1) / Math.Max(weights.Sum(), 1e-9);
        var claims = new Dictionary<StepPlanFactory, ShotClaim>();
        foreach (var (factory, circuits, weight) in method.PlanFactories.Zip(Survey.Circuits, weights))
        {
            claims[factory] = new(StepPlanFactory.LeastShots(circuits), shareOfAWeight * weight);
        }

        claims[method.Normalized.ValueFactory] = new(LeastValueShots, Stride * MonitorShare);
        return claims;
    }

    /// <summary>A number of steps, and what a run that has taken them gives as its reason to stop.</summary>
    private readonly record struct StepLimit(int Steps, StopReason Reason);

    /// <summary>The fewest shots of one kind of plan, and its share of a step's spare ones.</summary>
    private readonly record struct ShotClaim(long LeastShots, double SpareShare);
}
