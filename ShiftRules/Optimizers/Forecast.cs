using ShiftRules.Plans;

namespace ShiftRules.Optimizers;

/// <summary>What a run takes if it uses all its steps, counted from the plans of a step at the start.</summary>
internal sealed class Forecast
{
    public Forecast(StepMethod method, Position at, Schedule schedule, PlanOptions options, long? budget)
    {
        var spare = schedule.RemainingSpareShots(0, 0) / Math.Max(1, schedule.Steps);
        Plan[] step =
            schedule.Steps == 0
                ? []
                : [.. method.PlanFactories.Select(factory => factory.Create(at, schedule.OptionsFor(factory, spare)))];
        var value =
            schedule.IsMonitored && schedule.Steps > 0
                ? method.Normalized.ValueFactory.Create(at, schedule.OptionsFor(method.Normalized.ValueFactory, spare))
                : null;
        var final = method.Normalized.ValueFactory.Create(
            at,
            schedule.FinalOptions(options.Shots is null ? null : schedule.FinalShots)
        );
        Step = step.Aggregate(schedule.Stride == 1 ? value?.Cost ?? default : default, (sum, plan) => sum + plan.Cost);

        // The value is measured at the start and after each step, the last time as the final one. A budget can end a sweep midway.
        var left = (budget ?? long.MaxValue) - final.Cost.Circuits;
        var whole = Math.Min(schedule.Steps, left / Math.Max(1, Step.Circuits));
        left -= whole * Step.Circuits;
        left -= value?.Cost.Circuits ?? 0;
        var begun =
            whole < schedule.Steps && method.Moves > 1
                ? step.TakeWhile(plan => (left -= plan.Cost.Circuits) >= 0).Count()
                : 0;
        var looks = (whole + Math.Sign(begun) + schedule.Stride - 1) / schedule.Stride;
        var runs = step.Select((plan, i) => (Plan: plan, Times: whole + (i < begun ? 1 : 0)));
        runs = value is null ? runs : runs.Append((value, looks));
        Plans = [.. runs.Where(entry => entry.Times > 0), (final, 1)];
        long Sum(Func<Cost, long> part) =>
            (long)Math.Min(Plans.Sum(entry => (double)entry.Times * part(entry.Plan.Cost)), 9e18);
        var shots =
            options is { Shots: { } all, Precision: null } && final.Cost.Shots > 0 ? all : Sum(cost => cost.Shots);
        Total = new(Sum(cost => cost.Evaluations), Sum(cost => cost.Circuits), shots);
    }

    public Cost Step { get; }

    public Cost Total { get; }

    public ImmutableArray<(Plan Plan, long Times)> Plans { get; }
}
