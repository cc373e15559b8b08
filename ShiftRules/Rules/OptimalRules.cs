using ShiftRules.Spectra;

namespace ShiftRules.Rules;

/// <summary>
/// Exact rules with the fewest shots and at most two shifts a frequency. On the shifts s of <see cref="ShiftGrid"/>,
/// with alternating signs, a rule is exact if its sizes u ≥ 0 solve Σ u cos((1 - ω) s) = ωᵈ; ω = 1 then gives Σ u = 1.
/// </summary>
internal static class OptimalRules
{
    private const int MaxFrequencies = 512;

    /// <summary>Multiplications to spend before giving up: about a second.</summary>
    private const long Budget = 6_000_000_000;

    /// <summary>
    /// A rule of norm Wᵈ with at most 2R shifts, and 0 for even orders. Null for a bare bandwidth, and where rounding or
    /// the work limit rules one out.
    /// </summary>
    public static ShiftRule? TryCreate(Spectrum spectrum, int order = 1)
    {
        ShiftRule.CheckOrder(order, spectrum.Bandwidth);
        var count = spectrum.Frequencies.Length;
        if (spectrum.IsEmpty || EquidistantRules.StepOf(spectrum) is not null)
        {
            return EquidistantRules.Create(count, spectrum.Bandwidth / Math.Max(count, 1), order);
        }

        if (!spectrum.IsListed || count > MaxFrequencies)
        {
            return null;
        }

        // A periodic function repeats past half its period, and within that half a solution is certain.
        var multiple = spectrum.Base(64 * count) is { } step ? (int)Math.Round(spectrum.Bandwidth / step) : 0;
        var limit = multiple > 0 ? multiple + 1 - (order % 2) : ShiftGrid.MaxReach;
        var budget = Budget;
        for (
            long reach = count + 2, previous = 0;
            previous < limit && budget > 0;
            previous = reach, reach *= reach < 16 * count ? 2 : 4
        )
        {
            var indices = ShiftGrid.Indices((4 * count) + 16, (4 * count) + 96, (int)Math.Min(reach, limit));
            if (Solve(spectrum, indices, order, ref budget) is { } unit)
            {
                var rule = (multiple > 0 ? EquidistantRules.Folded(unit, multiple * Math.PI) : unit).Scaled(
                    spectrum.Bandwidth
                );
                if (rule.Evaluations <= (2 * count) + 1 - (order % 2) && rule.Holds(spectrum, ShiftRule.RoundingLevel))
                {
                    return rule;
                }
            }
        }

        return null;
    }

    private static ShiftRule? Solve(Spectrum spectrum, int[] indices, int order, ref long budget)
    {
        // An even rule must also vanish on constants.
        double[] frequencies = order % 2 == 0 ? [0, .. ShiftGrid.Normalized(spectrum)] : ShiftGrid.Normalized(spectrum);
        var (columns, noise) = (new double[indices.Length][], new double[indices.Length]);
        for (var j = 0; j < indices.Length; j++)
        {
            var shift = ShiftGrid.Shift(indices[j], order);
            columns[j] = Array.ConvertAll(frequencies, frequency => Math.Cos((1 - frequency) * shift));
            noise[j] = 4 * ShiftRule.Epsilon * Math.Sqrt(frequencies.Length) * (1 + shift);
        }

        var basis = new ColumnBasis(columns, ShiftGrid.Target(frequencies, order));
        if (NonNegativeLeastSquares.Solve(basis, noise, 5e-14, ref budget) is not { } sizes)
        {
            return null;
        }

        if (order % 2 == 0 && sizes.Length == basis.Rows && !basis.Chosen.Contains(0))
        {
            MakeRoomForCentre(sizes, basis.Express(0));
        }

        var (shifts, weights) = (new List<double>(), new List<double>());
        for (var i = 0; i < sizes.Length; i++)
        {
            var k = indices[basis.Chosen[i]];
            if (sizes[i] > 1e-15 && ShiftGrid.Shift(k, order) > 0)
            {
                shifts.Add(ShiftGrid.Shift(k, order));
                weights.Add((k % 2 == 0 ? 0.5 : -0.5) * sizes[i]);
            }
        }

        return ShiftRule.Mirrored(order, [.. shifts], [.. weights]);
    }

    /// <summary>One simplex step that trades a pair of shifts for the single shift 0, whose column is Σ parts × the chosen ones.</summary>
    private static void MakeRoomForCentre(double[] sizes, double[] parts)
    {
        var step = sizes.Zip(parts, (size, part) => part > 0 ? size / part : 1).Min();
        for (var i = 0; i < sizes.Length; i++)
        {
            sizes[i] -= step * parts[i];
        }
    }
}
