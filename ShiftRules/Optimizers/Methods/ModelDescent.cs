using static ShiftRules.Optimizers.Vectors;

namespace ShiftRules.Optimizers;

/// <summary>
/// Goes to the minimum of a measured model within a trust region. In an exact run the radius follows how well the model
/// predicted the gain, and a step that fails is shortened on the same model. With shots it follows <see cref="Method.Persistence"/>.
/// </summary>
internal abstract class ModelDescent(NormalizedProblem terrain) : Method(terrain)
{
    public override StepDefaults Pace => new(200, 12, 1);

    /// <summary>Whether the model is the cost function itself, so that it can be trusted at any distance.</summary>
    protected virtual bool IsGlobal => false;

    protected virtual double LargestRadius => Math.PI * Math.Sqrt(Terrain.Coordinates.Count);

    public override async Task<(Position To, double Gain)> MoveAsync(
        BudgetedPlanRunner meter,
        Position from,
        int move,
        double elapsed
    )
    {
        var propose = await ModelAsync(meter, from).ConfigureAwait(false);
        for (var radius = from.Size ?? Math.Min(IsGlobal ? double.MaxValue : 1, LargestRadius); ; )
        {
            var (step, promise) = propose(radius);
            if (!(promise > Terrain.Rounding))
            {
                return (from, 0);
            }

            var length = Norm(step);
            if (Terrain.Reach(from.Values, step) < 1)
            {
                radius = length / 2;
                continue;
            }

            var to = await meter
                .VisitAsync(Terrain, new(Terrain.Coordinates.Moved(from.Values, step)) { Step = step })
                .ConfigureAwait(false);
            if (from.Value - to.Value is not { } gain)
            {
                return (
                    to with
                    {
                        Size = IsGlobal
                            ? radius
                            : Math.Min(radius * Persistence(step, from.Step), Math.Min(2, LargestRadius)),
                    },
                    promise
                );
            }

            // The minimum of a global model needs no second model to confirm it.
            if (IsGlobal && length < 0.99 * radius && Math.Abs(gain - promise) < Terrain.Threshold)
            {
                return (to, 0);
            }

            radius =
                gain < promise / 4 ? length / 4
                : gain > 0.75 * promise ? Math.Min(Math.Max(radius, 2 * length), LargestRadius)
                : radius;
            if (gain > 0 || promise < Terrain.Threshold)
            {
                return (gain > 0 ? to with { Size = radius } : from, Math.Max(gain, promise));
            }
        }
    }

    /// <summary>Measures the model, and returns its minimiser for any radius.</summary>
    protected abstract Task<Func<double, Proposal>> ModelAsync(BudgetedPlanRunner meter, Position at);
}
