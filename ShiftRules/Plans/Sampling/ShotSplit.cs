namespace ShiftRules.Plans.Sampling;

/// <summary>
/// Splits shots over circuits, where number k has the variance Σ_c v_kc / n_c for n_c shots of circuit c.
/// </summary>
internal static class ShotSplit
{
    /// <summary>The fewest shots for a circuit: a variance takes two.</summary>
    public const int Least = 2;

    private const int MostIterations = 24;

    /// <summary>
    /// Whole shots. A sample variance can exceed the largest true one by n / (n - 1); one more makes up for that.
    /// </summary>
    public static double RoundUp(double shots) => Math.Max(Least, Math.Ceiling(shots) + 1);

    /// <summary>n_c ∝ √(Σ_k λ_k v_kc), which minimises Σ_k λ_k × variance_k for the importances λ.</summary>
    public static double[] Proportions(VarianceContribution[][] contributions, double[] importances, int circuits)
    {
        var squares = new double[circuits];
        for (var k = 0; k < contributions.Length; k++)
        {
            foreach (var (circuit, variance) in contributions[k])
            {
                squares[circuit] += importances[k] * variance;
            }
        }

        return Array.ConvertAll(squares, Math.Sqrt);
    }

    /// <summary>
    /// Nearly the fewest shots, not yet whole, that keep each number's variance within its allowance.
    /// </summary>
    public static double[] Needed(VarianceContribution[][] contributions, double[] allowances, int circuits)
    {
        // The optimum is the best split for some importances, its Lagrange multipliers. They start at
        // λ_k = (Σ_c √v_kc / allowance_k)², which is exact for numbers that share no circuit. Each iteration
        // multiplies λ_k by the factor by which number k exceeds its allowance.
        double[] importances =
        [
            .. contributions.Select((own, k) => Math.Pow(own.Sum(part => Math.Sqrt(part.Variance)) / allowances[k], 2)),
        ];
        for (var iteration = 0; ; iteration++)
        {
            var shots = Proportions(contributions, importances, circuits);
            double[] excess = [.. contributions.Select((own, k) => VarianceWith(shots, own) / allowances[k])];
            var hasConverged = Array.TrueForAll(excess, factor => factor == 0 || Math.Abs(factor - 1) < 1e-3);
            if (hasConverged || iteration == MostIterations)
            {
                return ScaledToFit(shots, contributions, excess);
            }

            importances = [.. importances.Zip(excess, (importance, factor) => importance * factor)];
        }
    }

    /// <summary>
    /// Whole shots that add up to the total: at least <see cref="Least"/> each, and otherwise in proportion.
    /// </summary>
    public static ImmutableArray<long> Apportion(double[] proportions, long total)
    {
        var scale = ScaleAboveTheLeast(proportions, total);

        // The scale is not finite where all the proportions are zero. Then the circuits share alike.
        var extras = Array.ConvertAll(proportions, share =>
            double.IsFinite(scale) ? Math.Max(0, (scale * share) - Least) : 1
        );
        var allExtras = extras.Sum();
        var spare = total - ((long)Least * proportions.Length);

        // Rounding the running sum, and not each share, makes the shares add up exactly.
        var shots = new long[proportions.Length];
        var runningSum = 0.0;
        var given = 0L;
        for (var c = 0; c < shots.Length; c++)
        {
            runningSum += extras[c];
            var rounded = allExtras > 0 ? (long)Math.Round(runningSum / allExtras * spare) : 0;
            var givenAfter = c == shots.Length - 1 ? spare : Math.Clamp(rounded, given, spare);
            shots[c] = Least + givenAfter - given;
            given = givenAfter;
        }

        return [.. shots];
    }

    private static double VarianceWith(double[] shots, VarianceContribution[] contributions) =>
        contributions.Sum(part => shots[part.Circuit] > 0 ? part.Variance / shots[part.Circuit] : 0);

    /// <summary>
    /// Each circuit's shots, times the largest excess of a number that reads it. Then every number fits.
    /// </summary>
    private static double[] ScaledToFit(double[] shots, VarianceContribution[][] contributions, double[] excess)
    {
        var needed = new double[shots.Length];
        for (var k = 0; k < contributions.Length; k++)
        {
            foreach (var (circuit, _) in contributions[k])
            {
                needed[circuit] = Math.Max(needed[circuit], shots[circuit] * excess[k]);
            }
        }

        return needed;
    }

    /// <summary>
    /// The shots for each unit of proportion. Circuits whose share falls below the least get the least, from the
    /// smallest up, and each lowers the share of the others.
    /// </summary>
    private static double ScaleAboveTheLeast(double[] proportions, long total)
    {
        double[] sorted = [.. proportions.Order()];
        var rest = sorted.Sum();
        var atLeast = 0;
        double ShotsLeft() => total - ((double)Least * atLeast);
        while (atLeast < sorted.Length - 1 && sorted[atLeast] * ShotsLeft() < Least * rest)
        {
            rest -= sorted[atLeast];
            atLeast++;
        }

        return ShotsLeft() / sorted.Skip(atLeast).Sum();
    }
}
