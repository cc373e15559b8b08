using System.Runtime.CompilerServices;

namespace ShiftRules.Simulation.Kernels;

/// <summary>
/// The loop that adds up the weighted means of up to three single words. In the terms of <see cref="OctetWord{T}"/>,
/// each is the sum over J of d(J) v[J] v[J ^ m].
/// </summary>
internal static unsafe class OctetMeans<T>
    where T : unmanaged, ILanes<T>
{
    /// <summary>
    /// Loads each octet of a tile and adds every word's terms for it. It copies the tile if asked to.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double Run(OctetLoop<T>* loop)
    {
        // Each word has a sum of its own, so that the additions do not wait for each other.
        T sum1 = default;
        T sum2 = default;
        T sum3 = default;
        var from = loop->Source.First.Offset;
        var to = loop->Target.First.Offset;
        var entry = loop->Entry.Offset;
        var count = 0;
        while (count < loop->Size)
        {
            var weights = (T*)(loop->Factors + entry);
            loop->Source.Load(from, out var v);
            var flippedBit = XorIndex.Count(ref count, loop->Skipped);
            from ^= loop->Source.First.Change(flippedBit);
            entry ^= loop->Entry.Change(flippedBit);
            loop->Prefetcher.Request(flippedBit);
            if (loop->Moves)
            {
                var nextTo = to ^ loop->Target.First.Change(flippedBit);
                loop->Target.Store(to, ref v);
                to = nextTo;
            }

            if (loop->FlipsLanes)
            {
                v.Shuffle(loop->LaneOrders);
            }

            if (loop->PairsShareSigns)
            {
                sum1 = T.MultiplyAdd(Dot(v.V0, v.V1, v.V2, v.V3, v.V4, v.V5, v.V6, v.V7), weights[0], sum1);
                sum2 = T.MultiplyAdd(Dot(v.V0, v.V2, v.V1, v.V3, v.V4, v.V6, v.V5, v.V7), weights[4], sum2);
                sum3 = T.MultiplyAdd(Dot(v.V0, v.V4, v.V1, v.V5, v.V2, v.V6, v.V3, v.V7), weights[8], sum3);
            }
            else
            {
                sum1 += WeightedDot(v.V0, v.V1, v.V2, v.V3, v.V4, v.V5, v.V6, v.V7, weights);
                sum2 += WeightedDot(v.V0, v.V2, v.V1, v.V3, v.V4, v.V6, v.V5, v.V7, weights + 4);
                sum3 += WeightedDot(v.V0, v.V4, v.V1, v.V5, v.V2, v.V6, v.V3, v.V7, weights + 8);
            }
        }

        // Both vectors of a pair give the same term, and only one was worked out.
        return 2 * T.Sum(sum1 + sum2 + sum3);
    }

    /// <summary>The sum of u v over a word's four pairs.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static T Dot(T u0, T v0, T u1, T v1, T u2, T v2, T u3, T v3) =>
        T.MultiplyAdd(u1, v1, u0 * v0) + T.MultiplyAdd(u3, v3, u2 * v2);

    /// <summary>The sum of d u v over a word's four pairs, each with its own d.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static T WeightedDot(T u0, T v0, T u1, T v1, T u2, T v2, T u3, T v3, T* d)
    {
        var firstHalf = T.MultiplyAdd(u1 * v1, d[1], u0 * v0 * d[0]);
        var secondHalf = T.MultiplyAdd(u3 * v3, d[3], u2 * v2 * d[2]);
        return firstHalf + secondHalf;
    }
}
