using ShiftRules.Plans;

namespace ShiftRules.Optimizers;

/// <summary>Runs an optimisation's plans: seeds them, counts them, and refuses any that would eat into the final value's share.</summary>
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

    public long Plans { get; private set; } = start.Plans;

    /// <summary>The present step's spare shots.</summary>
    public long Spare { get; set; } = start.SpareShots;

    /// <summary>The bias bound of the latest value.</summary>
    public double Bias { get; private set; } = start.Bias;

    /// <summary>How much of the budget of circuits is spent.</summary>
    public double Fraction => (double)Spent.Circuits / budget ?? 0;

    public bool IsSampled => options.IsSampled;

    public CancellationToken Cancellation => cancellationToken;

    /// <exception cref="ExhaustedException">The plan does not fit in what is left, and did not run.</exception>
    public Task<T> RunAsync<T>(StepPlanFactory<T> probe, Position at) =>
        RunAsync(probe, at, schedule.For(probe, Spare), schedule.ValueCircuits, schedule.Reserve);

    /// <summary>The value at a point. An exact one needs no second look, so it may use the circuits kept for the final one.</summary>
    /// <exception cref="ExhaustedException">It does not fit in what is left. The final one always does.</exception>
    public async Task<Estimate> ValueAsync(
        NormalizedProblem terrain,
        ImmutableArray<double> values,
        bool isFinal = false
    )
    {
        var measuring = isFinal
            ? RunAsync(terrain.Value, new(values), schedule.Final(options.Shots - Spent.Shots), 0, 0)
            : RunAsync(
                terrain.Value,
                new(values),
                schedule.For(terrain.Value, Spare),
                IsSampled ? schedule.ValueCircuits : 0,
                schedule.Reserve
            );
        var estimate = await measuring.ConfigureAwait(false);
        Bias = estimate.BiasBounds.FirstOrDefault();
        return estimate;
    }

    /// <summary>The point with its value if the run is exact, and without one otherwise.</summary>
    public async Task<Position> VisitAsync(NormalizedProblem terrain, Position position) =>
        position with
        {
            Value = IsSampled ? null : (await ValueAsync(terrain, position.Values).ConfigureAwait(false)).Values[0],
        };

    private async Task<T> RunAsync<T>(
        StepPlanFactory<T> probe,
        Position at,
        PlanOptions own,
        long keptCircuits,
        long keptShots
    )
    {
        var left = options.Shots - Spent.Shots - keptShots;
        var plan =
            (Plan<T>)
                probe.Fit(
                    at,
                    own with
                    {
                        Seed = (long)SeededRandom.Derive((ulong)start.Seed, Plans),
                        Shots = own.Shots > left ? Math.Max(1, left.Value) : own.Shots,
                    }
                );
        if (plan.Cost.Shots > left || Spent.Circuits + plan.Cost.Circuits + keptCircuits > budget)
        {
            throw new ExhaustedException(plan.Cost.Shots > left ? StopReason.Shots : StopReason.Budget);
        }

        var result = await plan.RunAsync(backend, null, cancellationToken).ConfigureAwait(false);
        (Spent, Plans) = (Spent + probe.Spent(result), Plans + 1);
        return result;
    }
}

/// <summary>Unwinds a move for which the circuits or the shots do not last.</summary>
internal sealed class ExhaustedException(StopReason reason) : Exception
{
    public StopReason Reason => reason;
}
