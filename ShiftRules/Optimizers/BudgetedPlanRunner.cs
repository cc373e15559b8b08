using ShiftRules.Plans;
using ShiftRules.Plans.Running;

namespace ShiftRules.Optimizers;

/// <summary>
/// Runs an optimisation's plans: seeds them, counts what they spend, and refuses any that would take the circuits or
/// the shots kept for the final value.
/// </summary>
internal sealed class BudgetedPlanRunner(
    IBackend backend,
    Schedule schedule,
    PlanOptions options,
    long? budget,
    RunState start,
    CancellationToken cancellationToken
)
{
    public Cost Spent { get; private set; } = start.Spent;

    /// <summary>How many plans have run.</summary>
    public long Plans { get; private set; } = start.Plans;

    /// <summary>The present step's shots beyond the fewest that its plans accept.</summary>
    public long SpareShots { get; set; } = start.SpareShots;

    /// <summary>The bias bound of the latest value.</summary>
    public double Bias { get; private set; } = start.Bias;

    /// <summary>How much of the budget of circuits is spent; zero if there is none.</summary>
    public double BudgetFraction => budget is { } circuits ? (double)Spent.Circuits / circuits : 0;

    public bool IsSampled => options.IsSampled;

    public CancellationToken Cancellation => cancellationToken;

    /// <summary>What the final value needs, and no other plan may spend.</summary>
    private Cost FinalReserve => new(Evaluations: 0, schedule.ValueCircuits, schedule.FinalShots);

    /// <summary>Runs one of a step's plans.</summary>
    /// <exception cref="ExhaustedException">The plan does not fit in what is left, and did not run.</exception>
    public Task<T> RunAsync<T>(StepPlanFactory<T> factory, Position at) =>
        RunAsync(factory, at, schedule.OptionsFor(factory, SpareShots), FinalReserve);

    /// <summary>Measures the value at a point.</summary>
    /// <exception cref="ExhaustedException">It does not fit in what is left. The final one always does.</exception>
    public async Task<Estimate> ValueAsync(
        NormalizedProblem normalized,
        ImmutableArray<double> values,
        bool isFinal = false
    )
    {
        var factory = normalized.ValueFactory;
        var planOptions = isFinal
            ? schedule.FinalOptions(options.Shots - Spent.Shots)
            : schedule.OptionsFor(factory, SpareShots);

        // An exact value needs no second measurement, so any one can be the final one.
        var reserve = isFinal || !IsSampled ? default : FinalReserve;
        var estimate = await RunAsync(factory, new(values), planOptions, reserve).ConfigureAwait(false);
        Bias = estimate.BiasBounds.FirstOrDefault();
        return estimate;
    }

    /// <summary>The position with its value if the run is exact, and without one otherwise.</summary>
    public async Task<Position> VisitAsync(NormalizedProblem normalized, Position position)
    {
        if (IsSampled)
        {
            return position with { Value = null };
        }

        var estimate = await ValueAsync(normalized, position.Values).ConfigureAwait(false);
        return position with { Value = estimate.Values[0] };
    }

    private async Task<T> RunAsync<T>(StepPlanFactory<T> factory, Position at, PlanOptions planOptions, Cost reserve)
    {
        var seed = (long)SeededRandom.Derive((ulong)start.Seed, Plans);
        var plan = StoredPlan<T>(seed) ?? NewPlan(factory, at, planOptions with { Seed = seed }, reserve);

        // Whether to merge was settled for the whole run, so the plan runs as it is.
        var numbers = await PlanRunner.RunAsync(plan, backend, null, cancellationToken).ConfigureAwait(false);
        var result = plan.Shape.Read(numbers);
        Spent += factory.CostOf(result);
        Plans++;
        return result;
    }

    /// <summary>
    /// The plan that a journal has for this turn. Each plan of a run has a seed of its own, which marks it.
    /// </summary>
    private Plan<T>? StoredPlan<T>(long seed)
    {
        var next = (backend as IJournalledBackend)?.NextStoredRound?.Plan as Plan<T>;
        return next?.Sampled.Seed == seed ? next : null;
    }

    private Plan<T> NewPlan<T>(StepPlanFactory<T> factory, Position at, PlanOptions planOptions, Cost reserve)
    {
        // Each of these is null where there is no such limit, and a comparison with null is false.
        var shotsLeft = options.Shots - Spent.Shots - reserve.Shots;
        var circuitsLeft = budget - Spent.Circuits - reserve.Circuits;

        var shots = planOptions.Shots > shotsLeft ? Math.Max(1, shotsLeft.Value) : planOptions.Shots;
        var plan = factory.Create(at, planOptions with { Shots = shots });
        if (plan.Cost.Shots > shotsLeft)
        {
            throw new ExhaustedException(StopReason.Shots);
        }

        return plan.Cost.Circuits > circuitsLeft ? throw new ExhaustedException(StopReason.Budget) : plan;
    }
}

/// <summary>Unwinds a move for which the circuits or the shots do not last.</summary>
internal sealed class ExhaustedException(StopReason reason) : Exception
{
    public StopReason Reason => reason;
}
