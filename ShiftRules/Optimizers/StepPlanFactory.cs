using ShiftRules.Plans;

namespace ShiftRules.Optimizers;

/// <summary>Makes one kind of plan that an optimiser runs in every step. Equal by reference.</summary>
/// <param name="weight">Its claim on a step's spare shots; null for a claim as large as its number of circuits.</param>
internal abstract class StepPlanFactory(double? weight)
{
    public double? Weight => weight;

    /// <summary>The fewest shots that a plan accepts: two for each circuit.</summary>
    public static long LeastShots(long circuits) => Math.Max(1, 2 * circuits);

    /// <summary>The plan for these options. If their shots are too few, it takes the fewest that it accepts.</summary>
    public abstract Plan Create(Position at, PlanOptions options);
}

/// <summary>Makes plans whose result is a <typeparamref name="T"/>.</summary>
internal sealed class StepPlanFactory<T>(
    Func<Position, PlanOptions, Plan<T>> planner,
    Func<T, Cost> costOf,
    double? weight = null
) : StepPlanFactory(weight)
{
    /// <summary>What the run that gave this result spent.</summary>
    public Cost CostOf(T result) => costOf(result);

    public override Plan<T> Create(Position at, PlanOptions options)
    {
        try
        {
            return planner(at, options);
        }
        catch (InputException) when (options.Shots is not null)
        {
            // The fewest shots cannot be asked for in advance: a planner picks cheaper rules as shots get scarce, and
            // refuses only if none fits. So it is tried first. Any other fault comes up again with plenty of shots.
            var withPlenty = planner(at, options with { Shots = Limits.Shots });
            return planner(at, options with { Shots = LeastShots(withPlenty.Cost.Circuits) });
        }
    }
}
