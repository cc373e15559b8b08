using ShiftRules.Plans;
using ShiftRules.Spectra;
using static ShiftRules.Optimizers.Vectors;

namespace ShiftRules.Optimizers;

/// <summary>
/// Adam: step t is -rate × m̂ / (√v̂ + ε), where m and v are running means of the gradient and of its squares, and a
/// hat divides by 1 - decayᵗ. Unless the learning rate is given, an exact run halves it whenever a stretch of steps
/// finds nothing lower than the stretch before, and with shots it falls to zero along a cosine.
/// </summary>
internal sealed class Adam(NormalizedProblem normalized, OptimizerOptions options) : StepMethod(normalized)
{
    private const double FirstRate = 0.3;
    private const double MeanDecay = 0.9;
    private const double SquareDecay = 0.999;
    private const int Stretch = 15;

    private readonly StepPlanFactory<Estimate> _gradient = normalized.GradientFactory(options.Method);

    public override StepDefaults Defaults => new(ExactSteps: 3000, SampledSteps: 80, Patience: 10);

    public override IReadOnlyList<StepPlanFactory> PlanFactories => [_gradient];

    public override double[] GradientAtFixedRate(Position position) =>
        options.LearningRate is null ? [] : Times(1 / (1 - Math.Pow(MeanDecay, position.Age)), position.Gradient);

    public override async Task<MoveResult> MoveAsync(
        BudgetedPlanRunner runner,
        Position current,
        int move,
        double elapsed
    )
    {
        var estimate = await runner.RunAsync(_gradient, current).ConfigureAwait(false);
        var gradient = Normalized.Coordinates.Gradient(estimate.Values);
        if (current.Age == 0 && Norm(gradient) <= Normalized.Rounding)
        {
            return new(current, Gain: 0);
        }

        var age = current.Age + 1;
        var means = new double[gradient.Length];
        var squares = new double[gradient.Length];
        foreach (var (i, slope) in gradient.Index())
        {
            means[i] = (MeanDecay * current.Gradient.ElementAtOrDefault(i)) + ((1 - MeanDecay) * slope);
            squares[i] = (SquareDecay * current.Squares.ElementAtOrDefault(i)) + ((1 - SquareDecay) * slope * slope);
        }

        var recent = current.RecentValues(2 * Stretch);
        var rate = options.LearningRate ?? (runner.IsSampled ? CosineRate(elapsed) : HalvingRate(current, age, recent));
        double[] wholeStep = [.. means.Zip(squares, (mean, square) => StepOf(mean, square, rate, age))];
        var step = Times(Normalized.AllowedFraction(current.Values, wholeStep), wholeStep);
        var next = new Position(Normalized.Coordinates.Moved(current.Values, step))
        {
            Size = rate,
            Age = age,
            Gradient = means,
            Squares = squares,
            Recent = recent,
        };
        var to = await runner.VisitAsync(Normalized, next).ConfigureAwait(false);

        // With shots there are no values, and the gradient predicts the change.
        var change = (to.Value - current.Value) ?? PortableVectors.Dot(gradient, step);
        return new(to, Math.Abs(change));
    }

    private static double CosineRate(double elapsed) => FirstRate * (1 + Math.Cos(Math.PI * elapsed)) / 2;

    private static double HalvingRate(Position current, int age, double[] recent)
    {
        var rate = current.Size ?? FirstRate;
        var endsASecondStretch = age % Stretch == 0 && recent.Length == 2 * Stretch;
        var foundNothingLower = endsASecondStretch && recent[Stretch..].Min() >= recent[..Stretch].Min();
        return foundNothingLower ? rate / 2 : rate;
    }

    private double StepOf(double mean, double square, double rate, int age)
    {
        var spread = Math.Sqrt(square / (1 - Math.Pow(SquareDecay, age)));
        return -rate * mean / (1 - Math.Pow(MeanDecay, age)) / (spread + (1e-8 * Normalized.Size));
    }
}
