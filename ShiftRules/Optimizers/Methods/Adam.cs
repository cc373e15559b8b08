using ShiftRules.Plans;
using ShiftRules.Spectra;
using static ShiftRules.Optimizers.Vectors;

namespace ShiftRules.Optimizers;

/// <summary>
/// Adam, with its usual decay rates. Unless the learning rate is given, an exact run halves it whenever a stretch of steps
/// finds nothing lower than the stretch before, and with shots it falls to zero along a cosine.
/// </summary>
internal sealed class Adam(NormalizedProblem normalized, OptimizerOptions options) : StepMethod(normalized)
{
    private const double FirstRate = 0.3;
    private const double MeanDecay = 0.9;
    private const double SquareDecay = 0.999;
    private const int Stretch = 15;

    private readonly StepPlanFactory<Estimate> _gradient = normalized.GradientFactory(options.Method);

    public override StepDefaults Defaults => new(3000, 80, 10);

    public override IReadOnlyList<StepPlanFactory> PlanFactories => [_gradient];

    public override double[] GradientAtFixedRate(Position position) =>
        options.LearningRate is null ? [] : Times(1 / (1 - Math.Pow(MeanDecay, position.Age)), position.Gradient);

    public override async Task<(Position To, double Gain)> MoveAsync(
        BudgetedPlanRunner runner,
        Position current,
        int move,
        double elapsed
    )
    {
        var gradient = Normalized.Coordinates.Gradient(
            (await runner.RunAsync(_gradient, current).ConfigureAwait(false)).Values
        );
        if (current.Age == 0 && Norm(gradient) <= Normalized.Rounding)
        {
            return (current, 0);
        }

        var age = current.Age + 1;
        double[] means =
        [
            .. gradient.Select(
                (slope, i) => (MeanDecay * current.Gradient.ElementAtOrDefault(i)) + ((1 - MeanDecay) * slope)
            ),
        ];
        double[] squares =
        [
            .. gradient.Select(
                (slope, i) =>
                    (SquareDecay * current.Squares.ElementAtOrDefault(i)) + ((1 - SquareDecay) * slope * slope)
            ),
        ];
        double[] recent = current.Value is { } value ? [.. current.Recent.TakeLast((2 * Stretch) - 1), value] : [];
        var isStalled =
            age % Stretch == 0 && recent.Length == 2 * Stretch && recent[Stretch..].Min() >= recent[..Stretch].Min();
        var rate = options.LearningRate
            ?? (
                runner.IsSampled
                    ? FirstRate * (1 + Math.Cos(Math.PI * elapsed)) / 2
                    : (current.Size ?? FirstRate) / (isStalled ? 2 : 1)
            );
        double[] step =
        [
            .. means.Zip(squares, (mean, square) =>
                -rate
                * mean
                / (1 - Math.Pow(MeanDecay, age))
                / (Math.Sqrt(square / (1 - Math.Pow(SquareDecay, age))) + (1e-8 * Normalized.Size))
            ),
        ];
        step = Times(Normalized.AllowedFraction(current.Values, step), step);
        var next = new Position(Normalized.Coordinates.Moved(current.Values, step))
        {
            Size = rate,
            Age = age,
            Gradient = means,
            Squares = squares,
            Recent = recent,
        };
        var to = await runner.VisitAsync(Normalized, next).ConfigureAwait(false);
        return (to, Math.Abs(to.Value - current.Value ?? PortableVectors.Dot(gradient, step)));
    }
}
