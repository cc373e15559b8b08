using ShiftRules.Spectra;

namespace ShiftRules.Rules;

/// <summary>
/// Exact rules for any listed frequencies, Eqs. (90) and (91). Their weights solve a linear system with one equation
/// for each frequency. Shifts that are fixed in advance can make it singular, so they are picked by pivoting.
/// </summary>
internal static class SolvedRules
{
    /// <summary>The error allowed to a rule, as a fraction of Ωᵈ.</summary>
    private const double Accuracy = 1e-11;

    private const int MaxGridLength = 1 << 16;

    /// <summary>Up to this many frequencies it costs only milliseconds to try several sets of shifts.</summary>
    private const int FewFrequencies = 64;

    /// <summary>
    /// The paper's rule for an arbitrary spectrum: R pairs of shifts, and 0 for even orders. Frequencies too close to
    /// tell apart in double precision need fewer pairs.
    /// </summary>
    public static ShiftRule General(Spectrum spectrum, int order = 1)
    {
        CheckSolvable(spectrum, order);

        // The paper leaves the shifts open, so the optimal ones serve, where they are just as many.
        var count = spectrum.Frequencies.Length;
        var optimal = count <= FewFrequencies ? OptimalRules.TryCreate(spectrum, order) : null;
        return optimal?.Evaluations == ShiftRule.EvaluationsFor(count, order) ? optimal : Pivoted(spectrum, order);
    }

    /// <summary>
    /// A rule on pairs of shifts that column-pivoted QR picks from <see cref="ShiftGrid"/>, or from a finer grid.
    /// </summary>
    public static ShiftRule Pivoted(Spectrum spectrum, int order)
    {
        CheckSolvable(spectrum, order);
        if (spectrum.IsEmpty)
        {
            return ShiftRule.Empty(order);
        }

        var grid = Candidates(spectrum, order);
        var onGrid = Pick(spectrum, grid, [order])?[0];
        if (onGrid?.Norm <= 1.1 * Math.Pow(spectrum.Bandwidth, order))
        {
            return onGrid;
        }

        // On the grid itself a rule is stationary in ω at Ω, so a close neighbour of Ω needs the finer one.
        var onFinerGrid = Pick(spectrum, Scaled(grid, 0.9), [order])?[0];
        ShiftRule?[] found = [onGrid, onFinerGrid];
        return found.OfType<ShiftRule>().MinBy(rule => rule.Norm)
            ?? throw new InputException(
                Invariant($"no accurate rule of order {order} was found ")
                    + Invariant($"for these {spectrum.Frequencies.Length} frequencies")
            );
    }

    /// <summary>Orders 1 and 2 on the same pairs of shifts and 0, or null where no accurate pair is found.</summary>
    public static (ShiftRule First, ShiftRule Second)? SharedPair(Spectrum spectrum)
    {
        var count = spectrum.Frequencies.Length;
        var bandwidth = spectrum.Bandwidth;
        ShiftRule.CheckOrder(2, bandwidth);
        if (spectrum.IsEmpty || EquidistantRules.StepOf(spectrum) is not null)
        {
            var step = bandwidth / Math.Max(count, 1);
            return (EquidistantRules.Create(count, step), EquidistantRules.SecondFromGradientPoints(count, step));
        }

        if (!spectrum.IsListed || count > Limits.SolvedFrequencies)
        {
            return null;
        }

        // Each rule's shots, against the fewest possible, are the square of its norm over Ωᵈ.
        var best = SharedCandidates(spectrum)
            .Select(candidates => Pick(spectrum, candidates, [1, 2]))
            .OfType<ShiftRule[]>()
            .MinBy(pair => Math.Pow(pair[0].Norm / bandwidth, 2) + Math.Pow(pair[1].Norm / bandwidth / bandwidth, 2));
        return best is null ? null : (best[0], best[1]);
    }

    /// <summary>Refuses a bad order, a bare bandwidth and too many frequencies.</summary>
    public static void CheckSolvable(Spectrum spectrum, int order)
    {
        ShiftRule.CheckOrder(order, spectrum.Bandwidth);
        if (!spectrum.IsListed)
        {
            throw new InputException(
                $"found the frequencies '{spectrum}', expected a list: a bare bandwidth has no finite exact rule"
            );
        }

        Limits.Check(spectrum.Frequencies.Length, Limits.SolvedFrequencies, "frequencies for a solved rule");
    }

    private static double[] Scaled(double[] shifts, double factor) => Array.ConvertAll(shifts, shift => factor * shift);

    /// <summary>Grid shifts that reach far enough to tell the closest frequencies apart.</summary>
    private static double[] Candidates(Spectrum spectrum, int order)
    {
        var frequencies = ShiftGrid.Normalized(spectrum);
        var smallestGap = frequencies.Zip(frequencies.Prepend(0), (frequency, below) => frequency - below).Min();
        var dense = (3 * frequencies.Length) + 16;
        var length = (int)Math.Clamp(4 / smallestGap, dense, MaxGridLength);
        var positions = ShiftGrid.Indices(dense, sparse: frequencies.Length + 96, length);
        return Array.ConvertAll(positions, position => ShiftGrid.PositiveShift(position, order));
    }

    /// <summary>
    /// Sets of shifts to try for orders 1 and 2 together. None is best for both, so they are the first order's grid at
    /// several scales, and its optimal shifts.
    /// </summary>
    private static List<double[]> SharedCandidates(Spectrum spectrum)
    {
        var grid = Candidates(spectrum, 1);
        if (spectrum.Frequencies.Length > FewFrequencies)
        {
            return [Scaled(grid, 0.94)];
        }

        int[] stretches = [0, -3, -2, -1, 1, 2, 3];
        var optimal = OptimalRules.TryCreate(spectrum)?.Shifts.Where(shift => shift > 0) ?? [];
        return
        [
            .. stretches.Select(stretch => Scaled(grid, 1 + (0.06 * stretch))),
            Scaled([.. optimal], spectrum.Bandwidth),
        ];
    }

    /// <summary>
    /// One rule for each order, all on the same few of the candidates; or null if one is not accurate.
    /// </summary>
    private static ShiftRule[]? Pick(Spectrum spectrum, double[] candidates, int[] orders)
    {
        // The column of the shift s is scaled by 1/s. That favours short shifts, and evens out the rounding noise.
        var frequencies = ShiftGrid.Normalized(spectrum);
        var noise = 8 * ShiftRule.Epsilon * Math.Sqrt(frequencies.Length);
        var systems = Array.ConvertAll(orders, order => new ColumnBasis(
            Array.ConvertAll(candidates, shift => ShiftGrid.Column(frequencies, shift, order, 1 / shift)),
            ShiftGrid.Target(frequencies, order)
        ));

        var unfinished = systems;
        while (unfinished.Length > 0 && NextPivot(unfinished, noise) is { } pivot)
        {
            foreach (var system in unfinished.Where(system => system.Remainder(pivot) > noise))
            {
                system.Add(pivot);
            }

            unfinished = Array.FindAll(unfinished, system => system.Chosen.Count < system.Rows);
        }

        ShiftRule RuleOf(ColumnBasis system, int order)
        {
            double[] shifts = [.. system.Chosen.Select(column => candidates[column])];
            double[] weights = [.. system.Solve().Zip(shifts, (weight, shift) => weight / shift)];
            return ShiftRule.Mirrored(order, shifts, weights).Scaled(spectrum.Bandwidth);
        }

        ShiftRule[] rules = [.. systems.Zip(orders, RuleOf)];
        return rules.All(rule => rule.Holds(spectrum, Accuracy)) ? rules : null;
    }

    /// <summary>
    /// The column whose remainders in the systems have the largest product, or null if all are only noise.
    /// </summary>
    private static int? NextPivot(ColumnBasis[] systems, double noise)
    {
        int? best = null;
        var bestProduct = 0.0;
        for (var column = 0; column < systems[0].Columns; column++)
        {
            var product = 1.0;
            var longest = 0.0;
            foreach (var system in systems)
            {
                var remainder = system.Remainder(column);
                product *= Math.Max(remainder, noise);
                longest = Math.Max(longest, remainder);
            }

            // The margin gives a tie to the shorter shift, whatever the rounding.
            if (longest > noise && product > 1.000001 * bestProduct)
            {
                best = column;
                bestProduct = product;
            }
        }

        return best;
    }
}
