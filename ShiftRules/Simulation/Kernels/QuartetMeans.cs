using System.Runtime.CompilerServices;

namespace ShiftRules.Simulation.Kernels;

/// <summary>
/// The loop that adds up ⟨ψ|H|ψ⟩ for the sum H of each of some bundles. With the X mask x, and d as in
/// <see cref="WordBundle"/>, that is Σ d(j) Re(conj(ψ[j]) ψ[j ^ x]), with a factor i inside for odd words.
/// </summary>
internal static unsafe class QuartetMeans<T>
    where T : unmanaged, ILanes<T>
{
    /// <summary>
    /// Loads each quartet of a tile and adds every bundle's terms for it. It copies the tile if asked to.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double Run(QuartetCursor<T>* cursor, QuartetBundle<T>* first, QuartetBundle<T>* end)
    {
        // Both cells of a pair give the same term, so only one is worked out, and it counts twice.
        T betweenCells = default;
        T withinCells = default;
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
                if ((pairing & Pairing.AcrossP) != 0)
                {
                    var offsetC = offsetA ^ bundle->Entries.AcrossQ;
                    betweenCells += TermsOfPairs(a, b, table + offsetA, c, d, table + offsetC, pairing, bundle);
                    continue;
                }

                var offsetB = offsetA ^ bundle->Entries.AcrossP;
                if ((pairing & Pairing.AcrossQ) != 0)
                {
                    betweenCells += TermsOfPairs(a, c, table + offsetA, b, d, table + offsetB, pairing, bundle);
                    continue;
                }

                // The mask leaves each cell to itself.
                var entryC = table + (offsetA ^ bundle->Entries.AcrossQ);
                var entryD = table + (offsetB ^ bundle->Entries.AcrossQ);
                withinCells +=
                    TermsOfPairs(a, a, table + offsetA, b, b, table + offsetB, pairing, bundle)
                    + TermsOfPairs(c, c, entryC, d, d, entryD, pairing, bundle);
            }

            if (cursor->Moves)
            {
                cursor->Store(flippedBit, ref a, ref b, ref c, ref d);
            }
        }

        return T.Sum(betweenCells + betweenCells + withinCells);
    }

    /// <summary>
    /// The terms of u1 with its partner v1, and of u2 with v2. The table entries are those of u1 and u2.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static T TermsOfPairs(
        AmplitudeCell<T> u1,
        AmplitudeCell<T> v1,
        byte* entry1,
        AmplitudeCell<T> u2,
        AmplitudeCell<T> v2,
        byte* entry2,
        Pairing pairing,
        QuartetBundle<T>* bundle
    )
    {
        bundle->AlignLanes(pairing, ref v1, ref v2);
        T product1;
        T product2;
        if ((pairing & Pairing.Odd) == 0)
        {
            // Re(conj(u) v) = u.re v.re + u.im v.im.
            product1 = T.MultiplyAdd(u1.Re, v1.Re, u1.Im * v1.Im);
            product2 = T.MultiplyAdd(u2.Re, v2.Re, u2.Im * v2.Im);
        }
        else
        {
            // Re(conj(u) i v) = u.im v.re - u.re v.im.
            product1 = T.MultiplySubtract(u1.Im, v1.Re, u1.Re * v1.Im);
            product2 = T.MultiplySubtract(u2.Im, v2.Re, u2.Re * v2.Im);
        }

        return T.MultiplyAdd(product1, *(T*)entry1, product2 * *(T*)entry2);
    }
}
