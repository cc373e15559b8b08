using MathNet.Numerics.LinearAlgebra;
using ShiftRules.Spectra;

namespace ShiftRules.Rules;

/// <summary>Exact rules for any listed frequencies, from the linear system with one equation a frequency.</summary>
internal static class SolvedRules
{
    private const double Accuracy = 1e-11;

    /// <summary>The caller's shifts may be badly conditioned; past this error, as a fraction of Wᵈ, they are refused.</summary>
    private const double AccuracyAtChosenShifts = 1e-9;

    private const int MaxChosenShifts = 512;

    private const int MaxPivotedReach = 1 << 16;

    /// <summary>Up to this many frequencies it costs only milliseconds to try several sets of shifts.</summary>
    private const int Few = 64;

    /// <summary>See <see cref="ShiftRule.AtShifts"/>. With shifts to spare, the weights are those of least square sum.</summary>
    public static ShiftRule AtShifts(Spectrum spectrum, IEnumerable<double> shifts, int order = 1)
    {
        Check(spectrum, order);
        var given = shifts.Distinct().Take(MaxChosenShifts + 1).ToArray();
        Limits.Check(given.Length, MaxChosenShifts, "chosen shifts");
        if (!given.All(shift => double.IsFinite(shift * spectrum.Bandwidth)))
        {
            throw new InputException("a shift is NaN or infinite, expected finite numbers");
        }

        if (spectrum.IsEmpty)
        {
            return ShiftRule.Empty(order);
        }

        var mirrored =
            given.All(shift => shift >= 0)
            || (given.All(shift => given.Contains(-shift)) && (order % 2 == 1 || given.Contains(0)));
        var rule = mirrored
            ? AtPairs(spectrum, [.. given.Where(shift => shift > 0)], order)
            : AtPoints(spectrum, given, order);
        if (rule.Holds(spectrum, AccuracyAtChosenShifts))
        {
            return rule;
        }

        var count = spectrum.Frequencies.Length;
        var (found, needed) = mirrored ? (given.Count(shift => shift > 0), count) : (given.Length, (2 * count) + 1);
        throw new InputException(
            found < needed
                ? Invariant(
                    $"found {found} distinct {(mirrored ? "positive " : "")}shift(s), expected {needed} for {count} frequencies"
                )
                : Invariant(
                    $"these shifts make the system for order {order} singular, or so nearly that rounding spoils the rule: choose others, or give none"
                )
        );
    }

    /// <summary>
    /// The paper's rule for an arbitrary spectrum: R pairs of shifts, and 0 for even orders. Frequencies too close to
    /// tell apart in double precision need fewer pairs.
    /// </summary>
    public static ShiftRule General(Spectrum spectrum, int order = 1)
    {
        Check(spectrum, order);
        var count = spectrum.Frequencies.Length;
        return
            count <= Few
            && OptimalRules.TryCreate(spectrum, order) is { } rule
            && rule.Evaluations == (2 * count) + 1 - (order % 2)
            ? rule
            : Pivoted(spectrum, order);
    }

    /// <summary>A rule on pairs of shifts that column-pivoted QR picks from <see cref="ShiftGrid"/>, or from a finer grid.</summary>
    public static ShiftRule Pivoted(Spectrum spectrum, int order)
    {
        Check(spectrum, order);
        if (spectrum.IsEmpty)
        {
            return ShiftRule.Empty(order);
        }

        // On the grid itself a rule is stationary in ω at W, so a close neighbour of W needs the finer one.
        var grid = Candidates(spectrum, order);
        var first = Pick(spectrum, grid, [order])?[0];
        return first?.Norm <= 1.1 * Math.Pow(spectrum.Bandwidth, order)
            ? first
            : new[] { first, Pick(spectrum, Array.ConvertAll(grid, shift => 0.9 * shift), [order])?[0] }.MinBy(rule =>
                rule?.Norm ?? double.PositiveInfinity
            )
                ?? throw new InputException(
                    Invariant(
                        $"no accurate rule of order {order} was found for these {spectrum.Frequencies.Length} frequencies"
                    )
                );
    }

    /// <summary>Orders 1 and 2 on the same pairs of shifts and 0, or null where no accurate pair is found.</summary>
    public static (ShiftRule First, ShiftRule Second)? SharedPair(Spectrum spectrum)
    {
        var (count, bandwidth) = (spectrum.Frequencies.Length, spectrum.Bandwidth);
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

        // No shifts are best for both orders, so try the first order's grid at several scales, and its optimal shifts.
        var grid = Candidates(spectrum, 1);
        var sets = new List<double[]> { count <= Few ? grid : Array.ConvertAll(grid, shift => 0.94 * shift) };
        if (count <= Few)
        {
            sets.AddRange(
                Enumerable
                    .Range(-3, 7)
                    .Where(i => i != 0)
                    .Select(i => Array.ConvertAll(grid, shift => shift * (1 + (0.06 * i))))
            );
            sets.Add([
                .. (OptimalRules.TryCreate(spectrum)?.Shifts ?? [])
                    .Where(shift => shift > 0)
                    .Select(shift => shift * bandwidth),
            ]);
        }

        var best = sets.Select(set => Pick(spectrum, set, [1, 2]))
            .OfType<ShiftRule[]>()
            .MinBy(pair => Math.Pow(pair[0].Norm / bandwidth, 2) + Math.Pow(pair[1].Norm / bandwidth / bandwidth, 2));
        return best is null ? null : (best[0], best[1]);
    }

    private static void Check(Spectrum spectrum, int order)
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

    /// <summary>Grid shifts that reach far enough to tell the closest frequencies apart.</summary>
    private static double[] Candidates(Spectrum spectrum, int order)
    {
        var frequencies = ShiftGrid.Normalized(spectrum);
        var gap = frequencies.Select((frequency, l) => frequency - (l == 0 ? 0 : frequencies[l - 1])).Min();
        var dense = (3 * frequencies.Length) + 16;
        var indices = ShiftGrid.Indices(
            dense,
            frequencies.Length + 96,
            (int)Math.Clamp(4 / gap, dense, MaxPivotedReach)
        );
        return Array.ConvertAll(indices, k => ShiftGrid.Shift(k + 1 - (order % 2), order));
    }

    /// <summary>
    /// One rule for each order, all on the same candidates, taken greedily by the product of their pivots. Columns are
    /// scaled by 1/s, which favours short shifts and gives every column the same rounding noise.
    /// </summary>
    private static ShiftRule[]? Pick(Spectrum spectrum, double[] candidates, int[] orders)
    {
        var frequencies = ShiftGrid.Normalized(spectrum);
        var noise = 8 * ShiftRule.Epsilon * Math.Sqrt(frequencies.Length);
        var systems = Array.ConvertAll(orders, order => new ColumnBasis(
            Array.ConvertAll(candidates, s => ShiftGrid.Column(frequencies, s, order, 1 / s)),
            ShiftGrid.Target(frequencies, order)
        ));
        for (
            var open = systems;
            open.Length > 0;
            open = Array.FindAll(open, system => system.Chosen.Count < system.Rows)
        )
        {
            var (best, most) = (-1, 0.0);
            for (var j = 0; j < candidates.Length; j++)
            {
                var (product, longest) = (1.0, 0.0);
                foreach (var system in open)
                {
                    var remainder = system.Remainder(j);
                    (product, longest) = (product * Math.Max(remainder, noise), Math.Max(longest, remainder));
                }

                (best, most) = longest > noise && product > 1.000001 * most ? (j, product) : (best, most);
            }

            if (best < 0)
            {
                break;
            }

            Array.ForEach(Array.FindAll(open, system => system.Remainder(best) > noise), system => system.Add(best));
        }

        ShiftRule[] rules = [.. systems.Zip(orders, (system, order) =>
            {
                double[] shifts = [.. system.Chosen.Select(j => candidates[j])];
                return ShiftRule
                    .Mirrored(order, shifts, [.. system.Solve().Select((weight, i) => weight / shifts[i])])
                    .Scaled(spectrum.Bandwidth);
            })];
        return rules.All(rule => rule.Holds(spectrum, Accuracy)) ? rules : null;
    }

    private static ShiftRule AtPairs(Spectrum spectrum, double[] shifts, int order)
    {
        var frequencies = ShiftGrid.Normalized(spectrum);
        var columns = Array.ConvertAll(shifts, shift =>
            ShiftGrid.Column(frequencies, shift * spectrum.Bandwidth, order)
        );
        return ShiftRule.Mirrored(
            order,
            shifts,
            Shortest(columns, ShiftGrid.Target(frequencies, order), Math.Pow(spectrum.Bandwidth, order))
        );
    }

    private static ShiftRule AtPoints(Spectrum spectrum, double[] shifts, int order)
    {
        var frequencies = spectrum.Frequencies;
        double[] Column(double s) =>
            [1, .. frequencies.Select(f => Math.Cos(f * s)), .. frequencies.Select(f => Math.Sin(f * s))];
        var columns = Array.ConvertAll(shifts, Column);
        var (powers, zeros) = (ShiftGrid.Target(ShiftGrid.Normalized(spectrum), order), new double[frequencies.Length]);
        double[] target = order % 2 == 0 ? [0, .. powers, .. zeros] : [0, .. zeros, .. powers];
        return new(
            order,
            shifts.Zip(Shortest(columns, target, ShiftRule.Sign(order) * Math.Pow(spectrum.Bandwidth, order)))
        );
    }

    /// <summary>The least-squares solution of least length, times a factor. Weights that are only rounding become zero.</summary>
    private static double[] Shortest(double[][] columns, double[] target, double factor)
    {
        if (columns.Length == 0)
        {
            return [];
        }

        var svd = Matrix<double>.Build.DenseOfColumnArrays(columns).Svd();
        var projected = svd.U.TransposeThisAndMultiply(Vector<double>.Build.Dense(target));
        var floor = 4 * ShiftRule.Epsilon * svd.S[0];
        var scaled = Vector<double>.Build.Dense(columns.Length, i =>
            i < svd.S.Count && svd.S[i] > floor ? projected[i] / svd.S[i] : 0
        );
        var x = svd.VT.TransposeThisAndMultiply(scaled);
        var negligible = 4 * ShiftRule.Epsilon * x.L1Norm();
        return [.. x.Select(weight => Math.Abs(weight) > negligible ? factor * weight : 0)];
    }
}
