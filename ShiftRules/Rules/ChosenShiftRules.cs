using MathNet.Numerics.LinearAlgebra;
using ShiftRules.Spectra;

namespace ShiftRules.Rules;

/// <summary>
/// Exact rules at shifts of the caller's choice. With shifts to spare, the weights have the least sum of squares.
/// </summary>
internal static class ChosenShiftRules
{
    /// <summary>The shifts may be badly conditioned. Past this error, as a fraction of Ωᵈ, they are refused.</summary>
    private const double Accuracy = 1e-9;

    private const int MaxShifts = 512;

    /// <summary>See <see cref="ShiftRule.AtShifts"/>.</summary>
    public static ShiftRule Create(Spectrum spectrum, IEnumerable<double> shifts, int order)
    {
        SolvedRules.CheckSolvable(spectrum, order);
        var given = shifts.Distinct().Take(MaxShifts + 1).ToArray();
        Limits.Check(given.Length, MaxShifts, "chosen shifts");
        if (!given.All(shift => double.IsFinite(shift * spectrum.Bandwidth)))
        {
            throw new InputException("a shift is NaN or infinite, expected finite numbers");
        }

        if (spectrum.IsEmpty)
        {
            return ShiftRule.Empty(order);
        }

        var isSymmetric = given.All(shift => given.Contains(-shift)) && (order % 2 == 1 || given.Contains(0));
        var arePairs = isSymmetric || given.All(shift => shift >= 0);
        var used = arePairs ? Array.FindAll(given, shift => shift > 0) : given;
        var rule = arePairs ? AtPairs(spectrum, used, order) : AtPoints(spectrum, used, order);
        if (rule.Holds(spectrum, Accuracy))
        {
            return rule;
        }

        var count = spectrum.Frequencies.Length;
        var needed = arePairs ? count : (2 * count) + 1;
        if (used.Length < needed)
        {
            var kind = arePairs ? "distinct positive" : "distinct";
            throw new InputException(
                Invariant($"found {used.Length} {kind} shift(s), expected {needed} for {count} frequencies")
            );
        }

        throw new InputException(
            Invariant($"these shifts make the system for order {order} singular, ")
                + "or so nearly that rounding spoils the rule: choose others, or give none"
        );
    }

    /// <summary>The rule on the pairs ±s, Eq. (90) or (91). It has one equation for each frequency.</summary>
    private static ShiftRule AtPairs(Spectrum spectrum, double[] shifts, int order)
    {
        var frequencies = ShiftGrid.Normalized(spectrum);
        var columns = Array.ConvertAll(shifts, shift =>
            ShiftGrid.Column(frequencies, shift * spectrum.Bandwidth, order)
        );
        var weights = ShortestSolution(
            columns,
            ShiftGrid.Target(frequencies, order),
            Math.Pow(spectrum.Bandwidth, order)
        );
        return ShiftRule.Mirrored(order, shifts, weights);
    }

    /// <summary>
    /// The rule on any points. It must be exact for 1, and for cos ωx and sin ωx at each frequency ω.
    /// </summary>
    private static ShiftRule AtPoints(Spectrum spectrum, double[] shifts, int order)
    {
        var frequencies = spectrum.Frequencies;
        double[] Column(double s) =>
            [
                1,
                .. frequencies.Select(omega => Math.Cos(omega * s)),
                .. frequencies.Select(omega => Math.Sin(omega * s)),
            ];

        // At 0, only the cosines have derivatives of even order, and only the sines of odd order.
        var powers = ShiftGrid.Target(ShiftGrid.Normalized(spectrum), order);
        var zeros = new double[frequencies.Length];
        double[] target = order % 2 == 0 ? [0, .. powers, .. zeros] : [0, .. zeros, .. powers];
        var factor = ShiftRule.Sign(order) * Math.Pow(spectrum.Bandwidth, order);
        return new(order, shifts.Zip(ShortestSolution(Array.ConvertAll(shifts, Column), target, factor)));
    }

    /// <summary>
    /// The least-squares solution of least length, times a factor. Weights that are only rounding become zero.
    /// </summary>
    private static double[] ShortestSolution(double[][] columns, double[] target, double factor)
    {
        if (columns.Length == 0)
        {
            return [];
        }

        // For A = U S Vᵀ it is x = V S⁻¹ Uᵀ b, without the singular values that are only rounding.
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
