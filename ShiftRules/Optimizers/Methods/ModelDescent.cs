using static ShiftRules.Optimizers.Vectors;

namespace ShiftRules.Optimizers;

/// <summary>
/// Goes to the minimum of a measured model within a trust region. In an exact run the radius follows how well the model
/// predicted the gain, and a step that fails is shortened on the same model. With shots it follows <see cref="StepMethod.Persistence"/>.
/// </summary>
internal abstract class ModelDescent(NormalizedProblem normalized) : StepMethod(normalized)
{
    public override StepDefaults Defaults => new(200, 12, 1);

    /// <summary>Whether the model is the cost function itself, so that it can be trusted at any distance.</summary>
    protected virtual bool IsGlobal => false;

    protected virtual double LargestRadius => Math.PI * Math.Sqrt(Normalized.Coordinates.Count);

    public override async Task<(Position To, double Gain)> MoveAsync(
        BudgetedPlanRunner runner,
        Position current,
        int move,
        double elapsed
    )
    {
        var propose = await ModelAsync(runner, current).ConfigureAwait(false);
        for (var radius = current.Size ?? Math.Min(IsGlobal ? double.MaxValue : 1, LargestRadius); ; )
        {
            var (step, promise) = propose(radius);
            if (!(promise > Normalized.Rounding))
            {
                return (current, 0);
            }

            var length = Norm(step);
            if (Normalized.AllowedFraction(current.Values, step) < 1)
            {
                radius = length / 2;
                continue;
            }

            var to = await runner
                .VisitAsync(Normalized, new(Normalized.Coordinates.Moved(current.Values, step)) { Step = step })
                .ConfigureAwait(false);
            if (current.Value - to.Value is not { } gain)
            {
                return (
                    to with
                    {
                        Size = IsGlobal
                            ? radius
                            : Math.Min(radius * Persistence(step, current.Step), Math.Min(2, LargestRadius)),
                    },
                    promise
                );
            }

            // The minimum of a global model needs no second model to confirm it.
            if (IsGlobal && length < 0.99 * radius && Math.Abs(gain - promise) < Normalized.Threshold)
            {
                return (to, 0);
            }

            radius =
                gain < promise / 4 ? length / 4
                : gain > 0.75 * promise ? Math.Min(Math.Max(radius, 2 * length), LargestRadius)
                : radius;
            if (gain > 0 || promise < Normalized.Threshold)
            {
                return (gain > 0 ? to with { Size = radius } : current, Math.Max(gain, promise));
            }
        }
    }

    /// <summary>Measures the model, and returns its minimiser for any radius.</summary>
    protected abstract Task<Func<double, Proposal>> ModelAsync(BudgetedPlanRunner runner, Position at);
}
