using System.Numerics;
using MathNet.Numerics.IntegralTransforms;
using ShiftRules.Spectra;

namespace ShiftRules.Rules;

/// <summary>
/// The paper's closed forms for the frequencies W, 2W, ..., RW. They are written for W = 1, as in the paper, and then
/// scaled. Below, R is the count and W the step.
/// </summary>
internal static class EquidistantRules
{
    /// <summary>
    /// The rule of order d on 2R shifts in (-π/W, π/W], whose norm is the least possible, (RW)ᵈ. The shifts are
    /// ±(k + ½)π/RW for an odd order, and the multiples of π/RW for an even one.
    /// </summary>
    public static ShiftRule Create(int count, double step, int order = 1)
    {
        Check(count, step, order);
        if (count == 0 || step == 0)
        {
            return ShiftRule.Empty(order);
        }

        var isOdd = order % 2 == 1;
        var shifts = new double[count];
        for (var k = 0; k < count; k++)
        {
            shifts[k] = isOdd ? OddShift(k, count) : Math.PI * ((k + 1.0) / count);
        }

        var weights = order <= 2 ? LowOrderWeights(shifts, order) : HighOrderWeights(count, order);
        if (!isOdd)
        {
            // The shifts ±π are one point of the period, and its weight must count only once.
            weights[^1] /= 2;
        }

        return CheckAndScale(Folded(ShiftRule.Mirrored(order, shifts, weights), Math.PI), count, step);
    }

    /// <summary>
    /// The second derivative from 0 and the very shifts s of the first-order rule. Its norm is about 2 (RW)². For W =
    /// 1, E'' = Σ_k (-1)ᵏ cos(s_k/2) / (4R sin³(s_k/2)) × [E(s_k) + E(-s_k) - 2E(0)].
    /// </summary>
    public static ShiftRule SecondFromGradientPoints(int count, double step)
    {
        Check(count, step, 2);
        if (count == 0 || step == 0)
        {
            return ShiftRule.Empty(2);
        }

        var shifts = new double[count];
        var weights = new double[count];
        for (var k = 0; k < count; k++)
        {
            // A mirrored rule's weights leave out the sign of i².
            var sign = k % 2 == 0 ? -1 : 1;
            shifts[k] = OddShift(k, count);
            weights[k] = sign * Math.Cos(shifts[k] / 2) / (4.0 * count * Math.Pow(Math.Sin(shifts[k] / 2), 3));
        }

        return CheckAndScale(ShiftRule.Mirrored(2, shifts, weights), count, step);
    }

    /// <summary>W, if the frequencies are W, 2W, ..., RW with none missing.</summary>
    public static double? StepOf(Spectrum spectrum) => spectrum.Base(spectrum.Frequencies.Length);

    /// <summary>
    /// The same rule for a periodic function, with a shift by minus half the period moved to plus half.
    /// </summary>
    public static ShiftRule Folded(ShiftRule rule, double halfPeriod) =>
        rule.Shifts[0] == -halfPeriod
            ? new(rule.Order, rule.Shifts.SetItem(0, halfPeriod).Zip(rule.Coefficients))
            : rule;

    private static double OddShift(int k, int count) => Math.PI * ((k + 0.5) / count);

    /// <summary>
    /// The weight of the shift s_k is (-1)ᵏ / (4R sin²(s_k/2)) in Eq. (24), and (-1)ᵏ / (2 sin²(s_k/2)) in Eq. (25).
    /// The latter is negated here, since a mirrored rule's weights leave out the sign of i².
    /// </summary>
    private static double[] LowOrderWeights(double[] shifts, int order)
    {
        var factor = order == 1 ? 4.0 * shifts.Length : -2;
        var weights = new double[shifts.Length];
        for (var k = 0; k < weights.Length; k++)
        {
            var sign = k % 2 == 0 ? 1 : -1;
            weights[k] = sign / (factor * Math.Pow(Math.Sin(shifts[k] / 2), 2));
        }

        return weights;
    }

    /// <summary>
    /// The weight of the shift s is (1/R) Σ_l w_l lᵈ sin(ls), or cos(ls) for an even order, where w_R = 1/2 and the
    /// other w_l are 1. One Fourier transform gives these sums at all multiples of π/2R.
    /// </summary>
    private static double[] HighOrderWeights(int count, int order)
    {
        var series = new Complex[4 * count];
        for (var l = 1; l <= count; l++)
        {
            series[l] = (l == count ? 0.5 : 1) * Math.Pow(l, order) / count;
        }

        Fourier.Inverse(series, FourierOptions.NoScaling);
        var weights = new double[count];
        for (var k = 0; k < count; k++)
        {
            weights[k] = order % 2 == 1 ? series[(2 * k) + 1].Imaginary : series[(2 * k) + 2].Real;
        }

        return weights;
    }

    private static void Check(int count, double step, int order)
    {
        if (count < 0 || !(step >= 0))
        {
            throw new InputException(
                Invariant($"found {count} frequencies in steps of {step}, expected numbers that are not negative")
            );
        }

        Limits.Check(2.0 * count, Limits.Experiments, "shifts");
        ShiftRule.CheckOrder(order, count * step);
    }

    private static ShiftRule CheckAndScale(ShiftRule forUnitStep, int count, double step)
    {
        // A fault in a closed form shows at every frequency. So past 32, an even spread of them keeps the check linear
        // in R.
        var frequencies = new double[Math.Min(count, 32)];
        for (var i = 0; i < frequencies.Length; i++)
        {
            frequencies[i] = Math.Ceiling((i + 1.0) * count / frequencies.Length);
        }

        return forUnitStep.Holds(Spectrum.Of(frequencies), 1e-10)
            ? forUnitStep.Scaled(step)
            : throw new InputException(
                Invariant($"the rule of order {forUnitStep.Order} for {count} frequencies is lost in rounding")
            );
    }
}
