using ShiftRules.Plans;
using ShiftRules.Spectra;
using static ShiftRules.Optimizers.Vectors;

namespace ShiftRules.Optimizers;

/// <summary>
/// Adam, with its usual decay rates. Unless the learning rate is given, an exact run halves it whenever a stretch of steps
/// finds nothing lower than the stretch before, and with shots it falls to zero along a cosine.
/// </summary>
internal sealed class Adam(NormalizedProblem terrain, OptimizerOptions options) : Method(terrain)
{
    private const double FirstRate = 0.3;
    private const double MeanDecay = 0.9;
    private const double SquareDecay = 0.999;
    private const int Stretch = 15;

    private readonly StepPlanFactory<Estimate> _gradient = terrain.Gradient(options.Method);

    public override StepDefaults Pace => new(3000, 80, 10);

    public override IReadOnlyList<StepPlanFactory> Probes => [_gradient];

    public override async Task<(Position To, double Gain)> MoveAsync(
        BudgetedPlanRunner meter,
        Position from,
        int move,
        double elapsed
    )
    {
        var gradient = Terrain.Coordinates.Gradient(
            (await meter.RunAsync(_gradient, from).ConfigureAwait(false)).Values
        );
        if (from.Age == 0 && Norm(gradient) <= Terrain.Rounding)
        {
            return (from, 0);
        }

        var age = from.Age + 1;
        double[] means =
        [
            .. gradient.Select(
                (slope, i) => (MeanDecay * from.Gradient.ElementAtOrDefault(i)) + ((1 - MeanDecay) * slope)
            ),
        ];
        double[] squares =
        [
            .. gradient.Select(
                (slope, i) => (SquareDecay * from.Squares.ElementAtOrDefault(i)) + ((1 - SquareDecay) * slope * slope)
            ),
        ];
        double[] recent = from.Value is { } value ? [.. from.Recent.TakeLast((2 * Stretch) - 1), value] : [];
        var isStalled =
            age % Stretch == 0 && recent.Length == 2 * Stretch && recent[Stretch..].Min() >= recent[..Stretch].Min();
        var rate = options.LearningRate
            ?? (
                meter.IsSampled
                    ? FirstRate * (1 + Math.Cos(Math.PI * elapsed)) / 2
                    : (from.Size ?? FirstRate) / (isStalled ? 2 : 1)
            );
        double[] step =
        [
            .. means.Zip(squares, (mean, square) =>
                -rate
                * mean
                / (1 - Math.Pow(MeanDecay, age))
                / (Math.Sqrt(square / (1 - Math.Pow(SquareDecay, age))) + (1e-8 * Terrain.Size))
            ),
        ];
        step = Times(Terrain.Reach(from.Values, step), step);
        var next = new Position(Terrain.Coordinates.Moved(from.Values, step))
        {
            Size = rate,
            Age = age,
            Gradient = means,
            Squares = squares,
            Recent = recent,
        };
        var to = await meter.VisitAsync(Terrain, next).ConfigureAwait(false);
        return (to, Math.Abs(to.Value - from.Value ?? PortableVectors.Dot(gradient, step)));
    }
}
