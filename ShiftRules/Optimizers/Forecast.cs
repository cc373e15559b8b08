using ShiftRules.Plans;

namespace ShiftRules.Optimizers;

/// <summary>What a run takes if it uses all its steps, counted from the plans of a step at the start.</summary>
internal sealed class Forecast
{
    /// <summary>Totals are capped here, a little below the largest <see cref="long"/>.</summary>
    private const double LargestTotal = 9e18;

    public Forecast(StepMethod method, Position at, Schedule schedule, PlanOptions options, long? budget)
    {
        var averageSpareShots = schedule.RemainingSpareShots(step: 0, spent: 0) / Math.Max(1, schedule.Steps);
        Plan AveragePlan(StepPlanFactory factory) =>
            factory.Create(at, schedule.OptionsFor(factory, averageSpareShots));

        var valueFactory = method.Normalized.ValueFactory;
        Plan[] stepPlans = schedule.Steps > 0 ? [.. method.PlanFactories.Select(AveragePlan)] : [];
        var monitoredValue = schedule.Steps > 0 && schedule.IsMonitored ? AveragePlan(valueFactory) : null;
        var finalOptions = schedule.FinalOptions(options.Shots is null ? null : schedule.FinalShots);
        var finalValue = valueFactory.Create(at, finalOptions);

        var valueCost = monitoredValue?.Cost ?? default;
        Step = stepPlans.Aggregate(schedule.Stride == 1 ? valueCost : default, (sum, plan) => sum + plan.Cost);

        // A budget can end the run after some whole steps, and a sweep after some of its moves.
        var circuitsForSteps = (budget ?? long.MaxValue) - finalValue.Cost.Circuits;
        var wholeSteps = Math.Min(schedule.Steps, circuitsForSteps / Math.Max(1, Step.Circuits));
        var circuitsLeft = circuitsForSteps - (wholeSteps * Step.Circuits) - valueCost.Circuits;
        var extraMoves = wholeSteps < schedule.Steps && method.Moves > 1 ? PlansWithin(stepPlans, circuitsLeft) : 0;
        var runs = stepPlans.Select((plan, move) => (plan, Times: wholeSteps + (move < extraMoves ? 1 : 0))).ToList();

        // The value is measured before each stride of steps, and at the end.
        if (monitoredValue is not null)
        {
            var stepsBegun = wholeSteps + Math.Sign(extraMoves);
            runs.Add((monitoredValue, (stepsBegun + schedule.Stride - 1) / schedule.Stride));
        }

        Plans = [.. runs.Where(run => run.Times > 0), (finalValue, 1)];

        // The final value takes whatever is left of a total of shots, unless a precision needs fewer.
        var spendsEveryShot = options.Shots is not null && options.Precision is null && finalValue.Cost.Shots > 0;
        var shots = spendsEveryShot ? options.Shots!.Value : Sum(cost => cost.Shots);
        Total = new(Sum(cost => cost.Evaluations), Sum(cost => cost.Circuits), shots);
    }

    /// <summary>What the average step takes.</summary>
    public Cost Step { get; }

    public Cost Total { get; }

    /// <summary>Plans that stand for those of the run, and how often each runs.</summary>
    public ImmutableArray<(Plan Plan, long Times)> Plans { get; }

    /// <summary>How many of the first plans fit in so many circuits.</summary>
    private static int PlansWithin(Plan[] plans, long circuits)
    {
        var count = 0;
        while (count < plans.Length && plans[count].Cost.Circuits <= circuits)
        {
            circuits -= plans[count].Cost.Circuits;
            count++;
        }

        return count;
    }

    private long Sum(Func<Cost, long> part) =>
        (long)Math.Min(Plans.Sum(run => (double)run.Times * part(run.Plan.Cost)), LargestTotal);
}
