using static ShiftRules.Optimizers.Vectors;

namespace ShiftRules.Optimizers;

/// <summary>
/// Goes to the minimum of a measured model within a trust region. In an exact run the radius follows how well the model
/// predicted the gain, and a step that fails is shortened on the same model. With shots it follows
/// <see cref="StepMethod.Persistence"/>.
/// </summary>
internal abstract class ModelDescent(NormalizedProblem normalized) : StepMethod(normalized)
{
    public override StepDefaults Defaults => new(ExactSteps: 200, SampledSteps: 12, Patience: 1);

    protected virtual double LargestRadius => Math.PI * Math.Sqrt(Normalized.Coordinates.Count);

    public override async Task<MoveResult> MoveAsync(
        BudgetedPlanRunner runner,
        Position current,
        int move,
        double elapsed
    )
    {
        var propose = await ModelAsync(runner, current).ConfigureAwait(false);

        // A global model is the cost function itself, and can be trusted at any distance.
        var radius = current.Size ?? (IsGlobal ? LargestRadius : Math.Min(1, LargestRadius));
        while (true)
        {
            var (step, promisedGain) = propose(radius);
            if (!(promisedGain > Normalized.Rounding))
            {
                return new(current, Gain: 0);
            }

            var length = Norm(step);
            if (Normalized.AllowedFraction(current.Values, step) < 1)
            {
                radius = length / 2;
                continue;
            }

            var next = new Position(Normalized.Coordinates.Moved(current.Values, step)) { Step = step };
            var to = await runner.VisitAsync(Normalized, next).ConfigureAwait(false);
            if (runner.IsSampled)
            {
                return new(to with { Size = RadiusWithShots(radius, step, current.Step) }, promisedGain);
            }

            // The minimum of a global model needs no second model to confirm it.
            var gain = current.Value!.Value - to.Value!.Value;
            if (IsGlobal && length < 0.99 * radius && Math.Abs(gain - promisedGain) < Normalized.Threshold)
            {
                return new(to, Gain: 0);
            }

            radius = ExactRadius(radius, length, gain, promisedGain);
            if (gain > 0)
            {
                return new(to with { Size = radius }, Math.Max(gain, promisedGain));
            }

            if (promisedGain < Normalized.Threshold)
            {
                return new(current, promisedGain);
            }
        }
    }

    /// <summary>Measures the model, and returns its minimiser for any radius.</summary>
    protected abstract Task<Func<double, Proposal>> ModelAsync(BudgetedPlanRunner runner, Position at);

    private double RadiusWithShots(double radius, double[] step, double[] previousStep) =>
        IsGlobal ? radius : Math.Min(radius * Persistence(step, previousStep), Math.Min(2, LargestRadius));

    /// <summary>
    /// The region shrinks if a step kept less than 1/4 of its promise, and grows if it kept over 3/4.
    /// </summary>
    private double ExactRadius(double radius, double stepLength, double gain, double promisedGain)
    {
        if (gain < promisedGain / 4)
        {
            return stepLength / 4;
        }

        return gain > 0.75 * promisedGain ? Math.Min(Math.Max(radius, 2 * stepLength), LargestRadius) : radius;
    }
}
