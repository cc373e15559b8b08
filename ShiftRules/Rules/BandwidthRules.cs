using ShiftRules.Spectra;

namespace ShiftRules.Rules;

/// <summary>Rules that need only a bound W on the frequencies, however many there are.</summary>
internal static class BandwidthRules
{
    private const int MaxPairs = 2048;

    /// <summary>The last term that is ever drawn. The weight beyond it is below 1e-16 W.</summary>
    private const long LastTerm = 1L << 51;

    /// <summary>Term k ≥ 0 of the exact series f'(0) = Σ Weight × [f(Shift) - f(-Shift)].</summary>
    public static (double Shift, double Weight) SeriesTerm(double bandwidth, long k)
    {
        var phase = (k + 0.5) * Math.PI;
        return (phase / bandwidth, (k % 2 == 0 ? bandwidth : -bandwidth) / (phase * phase));
    }

    /// <summary>Σ |Weight| over the terms from <paramref name="from"/> on. From 0 it is W / 2.</summary>
    public static double TailWeight(double bandwidth, long from)
    {
        // The trigamma function at x + 1/2, by its recurrence and then its asymptotic series.
        var (x, sum) = ((double)from, 0.0);
        for (; x < 32; x++)
        {
            sum += 1 / ((x + 0.5) * (x + 0.5));
        }

        var y = 1 / (x * x);
        sum += (1 + (y * ((-1.0 / 12) + (y * ((7.0 / 240) + (y * ((-31.0 / 1344) + (y * 127 / 3840)))))))) / x;
        return bandwidth * sum / (Math.PI * Math.PI);
    }

    /// <summary>A term from <paramref name="from"/> on, with probability in proportion to |Weight|, for a uniform number in [0, 1).</summary>
    public static long DrawTerm(long from, double uniform)
    {
        // The last k whose tail is at least the threshold. Tails are just under 1 / (π² k).
        var threshold = (1 - uniform) * TailWeight(1, from);
        var k = Math.Max(from, (long)Math.Min(1 / (Math.PI * Math.PI * threshold), LastTerm));
        while (k > from && TailWeight(1, k) < threshold)
        {
            k--;
        }

        return k;
    }

    public static ShiftRule Search(double tolerance, int order, double ratio)
    {
        var maxNorm = Math.Pow(ratio, order) * (1 - 1e-12);
        var (fails, pairs) = (0, 1);
        WindowedSeries? best;
        for (; (best = Best(pairs, order, tolerance, maxNorm)) is null; fails = pairs, pairs *= 2)
        {
            if (pairs >= MaxPairs)
            {
                throw new InputException(
                    Invariant(
                        $"no rule of up to {2 * MaxPairs} shifts has a relative bias of {tolerance:G3} and a norm ratio of {ratio}"
                    )
                );
            }
        }

        while (pairs - fails > 1)
        {
            var middle = (fails + pairs) / 2;
            (fails, pairs, best) = Best(middle, order, tolerance, maxNorm) is { } found
                ? (fails, middle, found)
                : (middle, pairs, best);
        }

        var rule = best.ToRule();
        return rule.Residual(Spectrum.UpTo(1)) <= rule.BiasBound + (1e-13 * rule.Norm)
            ? rule
            : throw new InputException(Invariant($"the bandwidth rule of order {order} is lost in rounding"));
    }

    /// <summary>The series of least norm among those with this many pairs that meet both limits, or null.</summary>
    private static WindowedSeries? Best(int pairs, int order, double tolerance, double maxNorm)
    {
        WindowedSeries? best = null;

        // A wider window lowers the bias and raises the norm. The cap keeps cosh(aT) finite.
        var widest = Math.Min(0.999, 200 / ((pairs + 1) * Math.PI));
        for (var inset = 0.0; inset < 0.65; inset += 0.1)
        {
            WindowedSeries At(double rate) => new(order, pairs, rate, inset);
            bool MeetsBoth(WindowedSeries series) => series.Norm <= maxNorm && series.Bias() <= tolerance;
            var rate = Boundary(0, widest, trial => At(trial).Norm <= maxNorm);
            if (MeetsBoth(At(rate)))
            {
                var narrowest = At(Boundary(rate, 0, trial => MeetsBoth(At(trial))));
                best = best is null || narrowest.Norm < best.Norm ? narrowest : best;
            }
        }

        return best;
    }

    /// <summary>Bisects between a point that is good and one that may not be, and returns the good end.</summary>
    private static double Boundary(double good, double bad, Func<double, bool> isGood)
    {
        for (var step = 0; step < 12; step++)
        {
            var middle = (good + bad) / 2;
            (good, bad) = isGood(middle) ? (middle, bad) : (good, middle);
        }

        return good;
    }
}
