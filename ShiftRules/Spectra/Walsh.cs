using System.Numerics;
using System.Runtime.CompilerServices;

namespace ShiftRules.Spectra;

/// <summary>The Walsh-Hadamard transform.</summary>
internal static class Walsh
{
    /// <summary>
    /// Replaces 2ʳ weights w with the sums v[p] = Σ_m w[m] (-1)^|m &amp; p|, where |.| counts set bits.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Transform(double[] values)
    {
        // For one bit after another, the entries without and with that bit become their sum and their difference.
        for (var half = 1; half < values.Length; half *= 2)
        {
            for (var start = 0; start < values.Length; start += 2 * half)
            {
                var i = start;
                for (; i + Vector<double>.Count <= start + half; i += Vector<double>.Count)
                {
                    var low = new Vector<double>(values, i);
                    var high = new Vector<double>(values, i + half);
                    (low + high).CopyTo(values, i);
                    (low - high).CopyTo(values, i + half);
                }

                for (; i < start + half; i++)
                {
                    var low = values[i];
                    var high = values[i + half];
                    values[i] = low + high;
                    values[i + half] = low - high;
                }
            }
        }
    }
}
