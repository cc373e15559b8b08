namespace ShiftRules.Rules;

/// <summary>
/// The series f'(0) = Σ_k w_k [f(s_k) - f(-s_k)] over k ≥ 0, with s_k = (k + ½)π/Ω and w_k = (-1)ᵏ Ω / ((k + ½)π)². It
/// is exact for any frequencies up to the bandwidth Ω, and its norm is Ω. It is the limit of Eq. (24) for large R.
/// </summary>
internal static class DerivativeSeries
{
    /// <summary>The last term that is ever drawn. The weight beyond it is below 1e-16 Ω.</summary>
    private const long LastTerm = 1L << 51;

    /// <summary>s_k and w_k.</summary>
    public static (double Shift, double Weight) Term(double bandwidth, long k)
    {
        var phase = (k + 0.5) * Math.PI;
        var sign = k % 2 == 0 ? 1 : -1;
        return (phase / bandwidth, sign * bandwidth / (phase * phase));
    }

    /// <summary>Σ |w_k| over the terms from <paramref name="from"/> on. From 0 it is Ω / 2.</summary>
    public static double TailWeight(double bandwidth, long from)
    {
        // Σ 1 / (k + ½)² over k ≥ x is the trigamma function at x + ½. The terms before 32 are added one by one.
        var x = (double)from;
        var sum = 0.0;
        for (; x < 32; x++)
        {
            sum += 1 / ((x + 0.5) * (x + 0.5));
        }

        // The rest is the asymptotic series 1/x - 1/(12x³) + 7/(240x⁵) - 31/(1344x⁷) + 127/(3840x⁹).
        var y = 1 / (x * x);
        sum += (1 + (y * ((-1.0 / 12) + (y * ((7.0 / 240) + (y * ((-31.0 / 1344) + (y * 127 / 3840)))))))) / x;
        return bandwidth * sum / (Math.PI * Math.PI);
    }

    /// <summary>
    /// Turns a uniform number in [0, 1) into a k from <paramref name="from"/> on, with a probability in proportion to
    /// |w_k|.
    /// </summary>
    public static long DrawTerm(long from, double uniform)
    {
        // It is the last k whose tail is at least the threshold. A tail is just under 1 / (π²k), which gives the start.
        var threshold = (1 - uniform) * TailWeight(1, from);
        var k = Math.Max(from, (long)Math.Min(1 / (Math.PI * Math.PI * threshold), LastTerm));
        while (k > from && TailWeight(1, k) < threshold)
        {
            k--;
        }

        return k;
    }
}
