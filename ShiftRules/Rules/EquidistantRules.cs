using System.Numerics;
using MathNet.Numerics.IntegralTransforms;
using ShiftRules.Spectra;

namespace ShiftRules.Rules;

/// <summary>The paper's closed forms for the frequencies W, 2W, ..., RW, where R is the count and W the step.</summary>
internal static class EquidistantRules
{
    /// <summary>The rule of norm (RW)ᵈ on 2R shifts in (-π/W, π/W]. Those of an even order include 0 and π/W.</summary>
    public static ShiftRule Create(int count, double step, int order = 1)
    {
        Check(count, step, order);
        if (count == 0 || step == 0)
        {
            return ShiftRule.Empty(order);
        }

        var higher = order > 2 ? HigherWeights(count, order) : null;
        var (shifts, weights) = (new double[count], new double[count]);
        for (var k = 0; k < count; k++)
        {
            shifts[k] = order % 2 == 1 ? GradientPoint(k, count) : Math.PI * ((k + 1.0) / count);
            weights[k] = higher?[k]
                ?? (k % 2 == 0 ? 1 : -1) / ((order == 1 ? 4.0 * count : -2) * Math.Pow(Math.Sin(shifts[k] / 2), 2));
        }

        // The points ±π are one point of the period, whose weight is already whole.
        weights[^1] /= order % 2 == 0 ? 2 : 1;
        return Checked(Folded(ShiftRule.Mirrored(order, shifts, weights), Math.PI), count, step);
    }

    /// <summary>The second derivative from 0 and the very shifts of the first-order rule. Its norm is about 2 (RW)².</summary>
    public static ShiftRule SecondFromGradientPoints(int count, double step)
    {
        Check(count, step, 2);
        var (shifts, weights) = (new double[count], new double[count]);
        for (var k = 0; k < count; k++)
        {
            shifts[k] = GradientPoint(k, count);
            weights[k] =
                (k % 2 == 0 ? -1 : 1) * Math.Cos(shifts[k] / 2) / (4.0 * count * Math.Pow(Math.Sin(shifts[k] / 2), 3));
        }

        return count == 0 || step == 0
            ? ShiftRule.Empty(2)
            : Checked(ShiftRule.Mirrored(2, shifts, weights), count, step);
    }

    /// <summary>W, if the frequencies are W, 2W, ..., RW with none missing.</summary>
    public static double? StepOf(Spectrum spectrum) => spectrum.Base(spectrum.Frequencies.Length);

    /// <summary>The same rule for a function of period 2 × <paramref name="half"/>, with the shift -half moved to +half.</summary>
    public static ShiftRule Folded(ShiftRule rule, double half) =>
        rule.Shifts[0] == -half
            ? new(rule.Order, rule.Shifts.Select((shift, i) => (i == 0 ? half : shift, rule.Coefficients[i])))
            : rule;

    private static double GradientPoint(int k, int count) => Math.PI * ((k + 0.5) / count);

    /// <summary>(1/R) Σ w_l lᵈ sin(l x), or cos for an even order, at each positive shift x; w_R = 1/2 and the others are 1.</summary>
    private static double[] HigherWeights(int count, int order)
    {
        var series = new Complex[4 * count];
        for (var l = 1; l <= count; l++)
        {
            series[l] = (l == count ? 0.5 : 1) * Math.Pow(l, order) / count;
        }

        Fourier.Inverse(series, FourierOptions.NoScaling);
        return
        [
            .. Enumerable
                .Range(0, count)
                .Select(k => order % 2 == 1 ? series[(2 * k) + 1].Imaginary : series[(2 * k) + 2].Real),
        ];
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

    private static ShiftRule Checked(ShiftRule unit, int count, double step)
    {
        // A fault in a closed form shows at every frequency, so past 32 an even spread of them keeps the check linear in R.
        var probes = new double[Math.Min(count, 32)];
        for (var i = 0; i < probes.Length; i++)
        {
            probes[i] = Math.Ceiling((i + 1.0) * count / probes.Length);
        }

        return unit.Holds(Spectrum.Of(probes), 1e-10)
            ? unit.Scaled(step)
            : throw new InputException(
                Invariant($"the rule of order {unit.Order} for {count} frequencies is lost in rounding")
            );
    }
}
