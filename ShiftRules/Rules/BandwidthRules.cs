using ShiftRules.Spectra;

namespace ShiftRules.Rules;

/// <summary>
/// Finds rules that need only a bound on the frequencies, however many there are. Each is a
/// <see cref="WindowedSeries"/> for the bandwidth 1, which <see cref="RuleBook.Bandwidth"/> scales.
/// </summary>
internal static class BandwidthRules
{
    private const int MaxPairs = 2048;

    /// <summary>The rule with the fewest shifts, and then the least norm, that meets both limits.</summary>
    /// <param name="tolerance">The bias allowed for a function that stays within 1 of a constant.</param>
    /// <param name="order">Which derivative, d.</param>
    /// <param name="ratio">The norm is at most ratioᵈ.</param>
    public static ShiftRule Search(double tolerance, int order, double ratio)
    {
        var maxNorm = Math.Pow(ratio, order) * (1 - 1e-12);

        // Double the pairs of shifts until they are enough.
        var tooFew = 0;
        var enough = 1;
        var best = LeastNorm(enough, order, tolerance, maxNorm);
        while (best is null)
        {
            if (enough >= MaxPairs)
            {
                throw new InputException(
                    Invariant($"no rule of up to {2 * MaxPairs} shifts has a relative bias of {tolerance:G3} ")
                        + Invariant($"and a norm ratio of {ratio}")
                );
            }

            tooFew = enough;
            enough *= 2;
            best = LeastNorm(enough, order, tolerance, maxNorm);
        }

        // Bisect for the fewest that are.
        while (enough - tooFew > 1)
        {
            var middle = (tooFew + enough) / 2;
            if (LeastNorm(middle, order, tolerance, maxNorm) is { } found)
            {
                enough = middle;
                best = found;
            }
            else
            {
                tooFew = middle;
            }
        }

        var rule = best.ToRule();
        return rule.Residual(Spectrum.UpTo(1)) <= rule.BiasBound + (1e-13 * rule.Norm)
            ? rule
            : throw new InputException(Invariant($"the bandwidth rule of order {order} is lost in rounding"));
    }

    /// <summary>The series of least norm among those with this many pairs that meet both limits, or null.</summary>
    private static WindowedSeries? LeastNorm(int pairs, int order, double tolerance, double maxNorm)
    {
        // The window's rate a lowers the bias and raises the norm. The cap keeps cosh(aT) finite.
        var maxRate = Math.Min(0.999, 200 / ((pairs + 1) * Math.PI));
        WindowedSeries? best = null;
        for (var inset = 0.0; inset < 0.65; inset += 0.1)
        {
            WindowedSeries WithRate(double rate) => new(order, pairs, rate, inset);
            bool MeetsBoth(WindowedSeries series) => series.Norm <= maxNorm && series.Bias() <= tolerance;

            var highestRate = Bisect(good: 0, bad: maxRate, rate => WithRate(rate).Norm <= maxNorm);
            if (!MeetsBoth(WithRate(highestRate)))
            {
                continue;
            }

            var lowestRate = Bisect(good: highestRate, bad: 0, rate => MeetsBoth(WithRate(rate)));
            var candidate = WithRate(lowestRate);
            if (best is null || candidate.Norm < best.Norm)
            {
                best = candidate;
            }
        }

        return best;
    }

    /// <summary>Bisects between a point that is good and one that may not be, and returns the good end.</summary>
    private static double Bisect(double good, double bad, Func<double, bool> isGood)
    {
        for (var step = 0; step < 12; step++)
        {
            var middle = (good + bad) / 2;
            if (isGood(middle))
            {
                good = middle;
            }
            else
            {
                bad = middle;
            }
        }

        return good;
    }
}
