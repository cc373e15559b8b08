using ShiftRules.Plans;

namespace ShiftRules.Optimizers;

/// <summary>The plans of one step and of one value, made at the start of a run to learn what they take.</summary>
internal sealed class StepSurvey
{
    public StepSurvey(StepMethod method, Position start, PlanOptions options)
    {
        // Under a total of shots only the circuits are counted here, so the precision has no say.
        var surveying = options.Shots is null ? options : options with { Precision = null };
        var hasParameters = method.Normalized.Coordinates.Count > 0;
        Plans = hasParameters ? [.. method.PlanFactories.Select(factory => factory.Create(start, surveying))] : [];

        // The cheapest grouping of the terms can depend on the shots, so the value is planned with many and with few.
        PlanOptions[] extremes = [surveying, surveying with { Shots = (surveying.Shots / 10) + 1 }];
        var values = extremes.Select(extreme => method.Normalized.ValueFactory.Create(start, extreme));
        var value = values.MaxBy(plan => plan.Cost.Circuits)!;
        ValueCircuits = value.Cost.Circuits;
        LeastValueShots = StepPlanFactory.LeastShots(value);
    }

    /// <summary>One plan for each of the method's factories. Empty if no parameter can be varied.</summary>
    public Plan[] Plans { get; }

    public long StepCircuits => Plans.Sum(plan => plan.Cost.Circuits);

    public long LeastStepShots => Plans.Sum(StepPlanFactory.LeastShots);

    public long ValueCircuits { get; }

    public long LeastValueShots { get; }
}
