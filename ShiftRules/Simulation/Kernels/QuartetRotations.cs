using System.Runtime.CompilerServices;

namespace ShiftRules.Simulation.Kernels;

/// <summary>
/// The loop that applies exp(iH) for the sum H of each of some bundles. With the X mask x, and d as in
/// <see cref="WordBundle"/>, even words give ψ[j] ← cos d(j) ψ[j] + i sin d(j) ψ[j ^ x], and odd words give
/// ψ[j] ← cos d(j) ψ[j] - sin d(j) ψ[j ^ x]. An amplitude is rounded alike in whichever place of a quartet it stands.
/// </summary>
internal static unsafe class QuartetRotations<T>
    where T : unmanaged, ILanes<T>
{
    /// <summary>Loads each quartet of a tile, applies every bundle to it, and stores it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Run(QuartetCursor<T>* cursor, QuartetBundle<T>* first, QuartetBundle<T>* end)
    {
        var count = 0;
        while (count < cursor->Size)
        {
            var flippedBit = XorIndex.Count(ref count, cursor->Skipped);
            cursor->Load(flippedBit, out var a, out var b, out var c, out var d);
            for (var bundle = first; bundle < end; bundle++)
            {
                var pairing = bundle->Pairing;
                var table = bundle->Table;
                var offsetA = bundle->Entries.A.Advance(flippedBit);
                var entryA = (T*)(table + offsetA);
                if ((pairing & Pairing.AcrossP) != 0)
                {
                    var offsetC = offsetA ^ bundle->Entries.AcrossQ;
                    RotatePairs(ref a, ref b, entryA, ref c, ref d, (T*)(table + offsetC), pairing, bundle);
                    continue;
                }

                var offsetB = offsetA ^ bundle->Entries.AcrossP;
                var entryB = (T*)(table + offsetB);
                if ((pairing & Pairing.AcrossQ) != 0)
                {
                    RotatePairs(ref a, ref c, entryA, ref b, ref d, entryB, pairing, bundle);
                    continue;
                }

                // The mask leaves each cell to itself.
                var entryC = (T*)(table + (offsetA ^ bundle->Entries.AcrossQ));
                var entryD = (T*)(table + (offsetB ^ bundle->Entries.AcrossQ));
                if (pairing == Pairing.Diagonal)
                {
                    ApplyPhase(ref a, entryA);
                    ApplyPhase(ref b, entryB);
                    ApplyPhase(ref c, entryC);
                    ApplyPhase(ref d, entryD);
                }
                else if ((pairing & Pairing.Odd) == 0)
                {
                    var order = bundle->LaneOrder;
                    RotateLanesEven(ref a, entryA, order);
                    RotateLanesEven(ref b, entryB, order);
                    RotateLanesEven(ref c, entryC, order);
                    RotateLanesEven(ref d, entryD, order);
                }
                else
                {
                    var order = bundle->LaneOrder;
                    RotateLanesOdd(ref a, entryA, order);
                    RotateLanesOdd(ref b, entryB, order);
                    RotateLanesOdd(ref c, entryC, order);
                    RotateLanesOdd(ref d, entryD, order);
                }
            }

            cursor->Store(flippedBit, ref a, ref b, ref c, ref d);
        }
    }

    /// <summary>Rotates u1 with its partner v1, and u2 with v2. The table entries are those of u1 and u2.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void RotatePairs(
        ref AmplitudeCell<T> u1,
        ref AmplitudeCell<T> v1,
        T* entry1,
        ref AmplitudeCell<T> u2,
        ref AmplitudeCell<T> v2,
        T* entry2,
        Pairing pairing,
        QuartetBundle<T>* bundle
    )
    {
        // Partners must be in the same lane. The second shuffle undoes the first.
        bundle->AlignLanes(pairing, ref v1, ref v2);
        if ((pairing & Pairing.Odd) == 0)
        {
            RotateEven(ref u1, ref v1, entry1);
            RotateEven(ref u2, ref v2, entry2);
        }
        else
        {
            RotateOdd(ref u1, ref v1, entry1);
            RotateOdd(ref u2, ref v2, entry2);
        }

        bundle->AlignLanes(pairing, ref v1, ref v2);
    }

    /// <summary>u ← cos u + i sin v, and v ← cos v + i sin u.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void RotateEven(ref AmplitudeCell<T> u, ref AmplitudeCell<T> v, T* entry)
    {
        var cos = entry[0];
        var sin = entry[1];
        var sinURe = sin * u.Re;
        var sinUIm = sin * u.Im;
        var sinVRe = sin * v.Re;
        var sinVIm = sin * v.Im;
        u.Re = T.MultiplySubtract(u.Re, cos, sinVIm);
        u.Im = T.MultiplyAdd(u.Im, cos, sinVRe);
        v.Re = T.MultiplySubtract(v.Re, cos, sinUIm);
        v.Im = T.MultiplyAdd(v.Im, cos, sinURe);
    }

    /// <summary>u ← cos u - sin v, and v ← cos v + sin u, since an odd word's d has the other sign at v.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void RotateOdd(ref AmplitudeCell<T> u, ref AmplitudeCell<T> v, T* entry)
    {
        var cos = entry[0];
        var sin = entry[1];
        var sinURe = sin * u.Re;
        var sinUIm = sin * u.Im;
        var sinVRe = sin * v.Re;
        var sinVIm = sin * v.Im;
        u.Re = T.MultiplySubtract(u.Re, cos, sinVRe);
        u.Im = T.MultiplySubtract(u.Im, cos, sinVIm);
        v.Re = T.MultiplyAdd(v.Re, cos, sinURe);
        v.Im = T.MultiplyAdd(v.Im, cos, sinUIm);
    }

    /// <summary>u ← (cos + i sin) u.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void ApplyPhase(ref AmplitudeCell<T> u, T* entry)
    {
        var cos = entry[0];
        var sin = entry[1];
        var sinRe = sin * u.Re;
        var sinIm = sin * u.Im;
        u.Re = T.MultiplySubtract(u.Re, cos, sinIm);
        u.Im = T.MultiplyAdd(u.Im, cos, sinRe);
    }

    /// <summary>u ← cos u + i sin v, where v is u with its lanes reordered.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void RotateLanesEven(ref AmplitudeCell<T> u, T* entry, T order)
    {
        var cos = entry[0];
        var sin = entry[1];
        var sinVRe = sin * T.Shuffle(u.Re, order);
        var sinVIm = sin * T.Shuffle(u.Im, order);
        u.Re = T.MultiplySubtract(u.Re, cos, sinVIm);
        u.Im = T.MultiplyAdd(u.Im, cos, sinVRe);
    }

    /// <summary>u ← cos u - sin v, where v is u with its lanes reordered.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void RotateLanesOdd(ref AmplitudeCell<T> u, T* entry, T order)
    {
        var cos = entry[0];
        var sin = entry[1];
        var sinVRe = sin * T.Shuffle(u.Re, order);
        var sinVIm = sin * T.Shuffle(u.Im, order);
        u.Re = T.MultiplySubtract(u.Re, cos, sinVRe);
        u.Im = T.MultiplySubtract(u.Im, cos, sinVIm);
    }
}
