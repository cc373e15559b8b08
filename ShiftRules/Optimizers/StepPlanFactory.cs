using ShiftRules.Plans;

namespace ShiftRules.Optimizers;

/// <summary>One kind of plan that an optimiser runs in every step. Equal by reference.</summary>
/// <param name="weight">Its claim on a step's shots; null for as many as it has circuits.</param>
internal abstract class StepPlanFactory(double? weight)
{
    public double? Weight => weight;

    /// <summary>The plan for these options, or else for the fewest shots that it accepts.</summary>
    public Plan Fit(Position at, PlanOptions options)
    {
        try
        {
            return Plan(at, options);
        }
        catch (InputException) when (options.Shots is not null)
        {
            // Any fault but a lack of shots comes up again here.
            return Plan(
                at,
                options with
                {
                    Shots = Schedule.LeastShots(Plan(at, options with { Shots = Limits.Shots })),
                }
            );
        }
    }

    protected abstract Plan Plan(Position at, PlanOptions options);
}

/// <summary>A probe whose result is a <typeparamref name="T"/>.</summary>
internal sealed class StepPlanFactory<T>(
    Func<Position, PlanOptions, Plan<T>> planner,
    Func<T, Cost> spent,
    double? weight = null
) : StepPlanFactory(weight)
{
    public Cost Spent(T result) => spent(result);

    protected override Plan Plan(Position at, PlanOptions options) => planner(at, options);
}
