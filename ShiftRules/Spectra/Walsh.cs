using System.Numerics;
using System.Runtime.CompilerServices;

namespace ShiftRules.Spectra;

/// <summary>The Walsh-Hadamard transform.</summary>
internal static class Walsh
{
    /// <summary>Replaces the 2ʳ weights of the parities, indexed by mask, with their weighted sum at each pattern of r bits.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Transform(double[] values)
    {
        for (var half = 1; half < values.Length; half *= 2)
        {
            for (var start = 0; start < values.Length; start += 2 * half)
            {
                var i = start;
                for (; i + Vector<double>.Count <= start + half; i += Vector<double>.Count)
                {
                    Vector<double> low = new(values, i),
                        high = new(values, i + half);
                    (low + high).CopyTo(values, i);
                    (low - high).CopyTo(values, i + half);
                }

                for (; i < start + half; i++)
                {
                    (values[i], values[i + half]) = (values[i] + values[i + half], values[i] - values[i + half]);
                }
            }
        }
    }
}
