using ShiftRules.Spectra;

namespace ShiftRules.Rules;

/// <summary>
/// Exact rules with the fewest shots and at most two shifts a frequency. Scale the bandwidth to 1, and take the shifts
/// s of <see cref="ShiftGrid"/> with alternating signs. Such a rule is exact if the sizes u ≥ 0 of its weights solve
/// Σ u cos((1 - ω) s) = ωᵈ at each frequency ω. The equation for ω = 1 says that the norm Σ u is 1, the least possible.
/// </summary>
internal static class OptimalRules
{
    private const int MaxFrequencies = 512;

    /// <summary>About a second of work.</summary>
    private const long MaxMultiplications = 6_000_000_000;

    /// <summary>
    /// A rule of norm Ωᵈ with at most 2R shifts, and 0 for even orders. Null for a bare bandwidth, and where rounding
    /// or the work limit rules one out.
    /// </summary>
    public static ShiftRule? TryCreate(Spectrum spectrum, int order = 1)
    {
        ShiftRule.CheckOrder(order, spectrum.Bandwidth);
        var count = spectrum.Frequencies.Length;
        if (spectrum.IsEmpty || EquidistantRules.StepOf(spectrum) is not null)
        {
            return EquidistantRules.Create(count, spectrum.Bandwidth / Math.Max(count, 1), order);
        }

        return spectrum.IsListed && count <= MaxFrequencies ? Search(spectrum, order) : null;
    }

    /// <summary>Tries ever longer grids, since short shifts are better, until one holds an accurate rule.</summary>
    private static ShiftRule? Search(Spectrum spectrum, int order)
    {
        // With a base frequency W, half a period is Ω/W steps of the grid. Within that half a solution is certain.
        var count = spectrum.Frequencies.Length;
        int? halfPeriod = spectrum.Base(64 * count) is { } step ? (int)Math.Round(spectrum.Bandwidth / step) : null;
        var maxLength = (halfPeriod + ShiftGrid.FirstPositive(order)) ?? ShiftGrid.MaxLength;

        var multiplications = MaxMultiplications;
        for (long length = count + 2; multiplications > 0; length *= length < 16 * count ? 2 : 4)
        {
            var grid = ShiftGrid.Indices((4 * count) + 16, (4 * count) + 96, (int)Math.Min(length, maxLength));
            if (Solve(spectrum, grid, order, ref multiplications) is { } unscaled)
            {
                var folded = halfPeriod is { } steps ? EquidistantRules.Folded(unscaled, steps * Math.PI) : unscaled;
                var rule = folded.Scaled(spectrum.Bandwidth);
                var isShort = rule.Evaluations <= ShiftRule.EvaluationsFor(count, order);
                if (isShort && rule.Holds(spectrum, ShiftRule.RoundingLevel))
                {
                    return rule;
                }
            }

            if (length >= maxLength)
            {
                break;
            }
        }

        return null;
    }

    /// <summary>The rule for the bandwidth 1 on some of these grid points, or null if none is found.</summary>
    private static ShiftRule? Solve(Spectrum spectrum, int[] grid, int order, ref long multiplications)
    {
        // An even rule must also vanish on constants.
        var isEven = order % 2 == 0;
        double[] frequencies = isEven ? [0, .. ShiftGrid.Normalized(spectrum)] : ShiftGrid.Normalized(spectrum);
        var columns = new double[grid.Length][];
        var noise = new double[grid.Length];
        for (var j = 0; j < grid.Length; j++)
        {
            var shift = ShiftGrid.Shift(grid[j], order);
            columns[j] = Array.ConvertAll(frequencies, frequency => Math.Cos((1 - frequency) * shift));
            noise[j] = 4 * ShiftRule.Epsilon * Math.Sqrt(frequencies.Length) * (1 + shift);
        }

        var basis = new ColumnBasis(columns, ShiftGrid.Target(frequencies, order));
        if (NonNegativeLeastSquares.Solve(basis, noise, tolerance: 5e-14, ref multiplications) is not { } sizes)
        {
            return null;
        }

        // R + 1 pairs are one too many. An even rule has the shift 0 anyway, so that can stand in for a pair.
        if (isEven && sizes.Length == basis.Rows && !basis.Chosen.Contains(0))
        {
            TradePairForCentre(sizes, basis.Express(0));
        }

        // Each size is split between ±s. The mirrored rule works out the weight of the shift 0 for itself.
        var shifts = new List<double>();
        var weights = new List<double>();
        for (var i = 0; i < sizes.Length; i++)
        {
            var k = grid[basis.Chosen[i]];
            if (sizes[i] > 1e-15 && k >= ShiftGrid.FirstPositive(order))
            {
                shifts.Add(ShiftGrid.Shift(k, order));
                weights.Add((k % 2 == 0 ? 0.5 : -0.5) * sizes[i]);
            }
        }

        return ShiftRule.Mirrored(order, [.. shifts], [.. weights]);
    }

    /// <summary>One simplex step: it moves weight to the shift 0 until the size of some pair is zero.</summary>
    /// <param name="sizes">The sizes of the chosen columns.</param>
    /// <param name="centre">The column of the shift 0, as a combination of the chosen ones.</param>
    private static void TradePairForCentre(double[] sizes, double[] centre)
    {
        var moved = sizes.Zip(centre, (size, part) => part > 0 ? size / part : 1).Min();
        for (var i = 0; i < sizes.Length; i++)
        {
            sizes[i] -= moved * centre[i];
        }
    }
}
