using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace ShiftRules.Spectra;

/// <summary>Vector loops of one fixed width and with no fused operations, so that every processor rounds alike.</summary>
internal static class PortableVectors
{
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double Dot(ReadOnlySpan<double> left, ReadOnlySpan<double> right)
    {
        var a = MemoryMarshal.Cast<double, Vector256<double>>(left);
        var b = MemoryMarshal.Cast<double, Vector256<double>>(right);
        var (even, odd, i) = (Vector256<double>.Zero, Vector256<double>.Zero, 0);
        for (; i + 1 < a.Length; i += 2)
        {
            even += a[i] * b[i];
            odd += a[i + 1] * b[i + 1];
        }

        even += odd;
        var sum = even[0] + even[1] + (even[2] + even[3]);
        for (i *= 4; i < left.Length; i++)
        {
            sum += left[i] * right[i];
        }

        return sum;
    }

    /// <summary>target = keep × target + factor × source.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Mix(double keep, Span<double> target, double factor, ReadOnlySpan<double> source)
    {
        var a = MemoryMarshal.Cast<double, Vector256<double>>(target);
        var b = MemoryMarshal.Cast<double, Vector256<double>>(source);
        for (var i = 0; i < a.Length; i++)
        {
            a[i] = (keep * a[i]) + (factor * b[i]);
        }

        for (var i = 4 * a.Length; i < target.Length; i++)
        {
            target[i] = (keep * target[i]) + (factor * source[i]);
        }
    }

    public static void Normalize(Span<double> vector) => Mix(1 / Math.Sqrt(Dot(vector, vector)), vector, 0, vector);
}
