using System.Runtime.CompilerServices;

namespace ShiftRules.Simulation.Kernels;

/// <summary>
/// The loop that applies the rotations of up to three single words, each divided by its cosine. In the terms of
/// <see cref="OctetWord{T}"/> that is v[J] ← v[J] - tan d(J) v[J ^ m], which takes one multiply-add for a vector. The
/// caller makes up for the cosines of many words with one scale. No accuracy is lost where a cosine is small, since
/// cos (u - tan v) is rounded relative to the same two terms as cos u - sin v.
/// </summary>
internal static unsafe class OctetRotations<T>
    where T : unmanaged, ILanes<T>
{
    /// <summary>Loads each octet of a tile, rotates it, multiplies it by the scale, and stores it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Run(OctetLoop<T>* loop, double scale)
    {
        if (loop->FlipsLanes)
        {
            Run<SwitchedOn>(loop, scale);
        }
        else
        {
            Run<SwitchedOff>(loop, scale);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Run<TShuffles>(OctetLoop<T>* loop, double scale)
        where TShuffles : struct, ICompileTimeSwitch
    {
        var scales = scale != 1;
        var from = loop->Source.First.Offset;
        var to = loop->Target.First.Offset;
        var entry = loop->Entry.Offset;
        var count = 0;
        while (count < loop->Size)
        {
            var tangents = (T*)(loop->Factors + entry);
            loop->Source.Load(from, out var octet);

            // The next offsets are worked out here, since a load after the stores could have to wait for them.
            var flippedBit = XorIndex.Count(ref count, loop->Skipped);
            var nextTo = to ^ loop->Target.First.Change(flippedBit);
            from ^= loop->Source.First.Change(flippedBit);
            entry ^= loop->Entry.Change(flippedBit);
            loop->Prefetcher.Request(flippedBit);

            // Partners must be in the same lane. The second shuffle undoes the first.
            if (TShuffles.IsOn)
            {
                octet.Shuffle(loop->LaneOrders);
            }

            RotatePairs(ref octet, tangents);
            if (TShuffles.IsOn)
            {
                octet.Shuffle(loop->LaneOrders);
            }

            // Each branch has its own stores. If they joined first, the compiler would copy every register.
            if (scales)
            {
                octet.Scale(T.All(scale));
                loop->Target.Store(to, ref octet);
            }
            else
            {
                loop->Target.Store(to, ref octet);
            }

            to = nextTo;
        }
    }

    /// <summary>
    /// Rotates the four pairs of the first word, then those of the second, and then those of the third.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void RotatePairs(ref Octet<T> octet, T* tangents)
    {
        RotatePair(ref octet.V0, ref octet.V1, tangents[0]);
        RotatePair(ref octet.V2, ref octet.V3, tangents[1]);
        RotatePair(ref octet.V4, ref octet.V5, tangents[2]);
        RotatePair(ref octet.V6, ref octet.V7, tangents[3]);

        RotatePair(ref octet.V0, ref octet.V2, tangents[4]);
        RotatePair(ref octet.V1, ref octet.V3, tangents[5]);
        RotatePair(ref octet.V4, ref octet.V6, tangents[6]);
        RotatePair(ref octet.V5, ref octet.V7, tangents[7]);

        RotatePair(ref octet.V0, ref octet.V4, tangents[8]);
        RotatePair(ref octet.V1, ref octet.V5, tangents[9]);
        RotatePair(ref octet.V2, ref octet.V6, tangents[10]);
        RotatePair(ref octet.V3, ref octet.V7, tangents[11]);
    }

    /// <summary>u ← u - tan v, and v ← v + tan u, since d has the other sign at v.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void RotatePair(ref T u, ref T v, T tan)
    {
        var newU = T.NegatedMultiplyAdd(v, tan, u);
        v = T.MultiplyAdd(u, tan, v);
        u = newU;
    }
}
