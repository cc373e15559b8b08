using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace ShiftRules.Spectra;

/// <summary>
/// Vector loops of one fixed width and with no fused operations, so that every processor rounds alike.
/// </summary>
internal static class PortableVectors
{
    /// <summary>Σ left × right over the length of <paramref name="left"/>. The other may be longer.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double Dot(ReadOnlySpan<double> left, ReadOnlySpan<double> right)
    {
        var a = MemoryMarshal.Cast<double, Vector256<double>>(left);
        var b = MemoryMarshal.Cast<double, Vector256<double>>(right);

        // Two sums run side by side, so that neither waits for the other. Together they take eight entries a turn.
        var even = Vector256<double>.Zero;
        var odd = Vector256<double>.Zero;
        for (var i = 0; i + 1 < a.Length; i += 2)
        {
            even += a[i] * b[i];
            odd += a[i + 1] * b[i + 1];
        }

        var lanes = even + odd;
        var sum = lanes[0] + lanes[1] + (lanes[2] + lanes[3]);
        for (var i = a.Length / 2 * 8; i < left.Length; i++)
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
