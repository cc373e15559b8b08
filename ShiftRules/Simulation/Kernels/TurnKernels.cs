using System.Numerics;
using System.Runtime.CompilerServices;

namespace ShiftRules.Simulation.Kernels;

/// <summary>
/// ψ[i] ← cos d ψ[i] + i sin d ψ[i ^ x] for even words, and cos d ψ[i] - sin d ψ[i ^ x] for odd ones. One rotation is bound by
/// its loads and stores, so two share them where they can. All three loops round alike.
/// </summary>
[SkipLocalsInit]
internal static unsafe class TurnKernels<T>
    where T : unmanaged, ILanes<T>
{
    /// <summary>The highest bit of a mask, or 0.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static nint Pivot(nint mask) => mask & ((nint)1 << BitOperations.Log2((nuint)mask));

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Apply(T* tile, int origin, ReadOnlySpan<Sweep> sweeps, ReadOnlySpan<double[]?> turns)
    {
        for (var k = 0; k < sweeps.Length; k++)
        {
            if (turns[k] is not { } table)
            {
                continue;
            }

            var (sweep, following) = (sweeps[k], k + 1);
            while (following < sweeps.Length && turns[following] is null)
            {
                following++;
            }

            var next = following < sweeps.Length ? sweeps[following] : null;
            var joins = next is not null && (sweep.CellFlips == 0 ? next.CellFlips == 0 : next.CellFlips != 0 && next.CellFlips != sweep.CellFlips);
            fixed (double* first = table, second = joins ? turns[k = following] : null)
            {
                if (sweep.CellFlips == 0)
                {
                    WithinCells(tile, origin, sweep, (T*)first, joins ? next! : sweep, (T*)second);
                }
                else if (joins)
                {
                    AcrossFours(tile, origin, sweep, (T*)first, next!, (T*)second);
                }
                else
                {
                    AcrossPairs(tile, origin, sweep, (T*)first);
                }
            }
        }
    }

    /// <summary>One sweep that is diagonal or flips only lanes, or two if there is a second table.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void WithinCells(T* tile, int origin, Sweep p, T* pTable, Sweep q, T* qTable)
    {
        var steps = stackalloc int[64];
        p.Steps(0, steps);
        q.Steps(0, steps + 32);
        nint cells = p.Cells, pEntry = p.Entry(origin), qEntry = q.Entry(origin);
        bool pOdd = p.IsOdd, qOdd = q.IsOdd;
        T pOrder = T.Order(p.LaneFlips), qOrder = T.Order(q.LaneFlips);
        for (nint i = 0; i < cells; tile += 2)
        {
            T re = tile[0], im = tile[1];
            Turn(ref re, ref im, pTable + (2 * pEntry), pOdd, pOrder);
            if (qTable != null)
            {
                Turn(ref re, ref im, qTable + (2 * qEntry), qOdd, qOrder);
            }

            tile[0] = re;
            tile[1] = im;
            var step = steps + (uint)BitOperations.TrailingZeroCount(++i);
            pEntry ^= step[0];
            qEntry ^= step[32];
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void AcrossPairs(T* tile, int origin, Sweep sweep, T* table)
    {
        nint flips = sweep.CellFlips, pivot = Pivot(flips), cells = sweep.Cells, entry = sweep.Entry(origin);
        var steps = stackalloc int[32];
        sweep.Steps((int)pivot, steps);
        bool odd = sweep.IsOdd, shuffles = sweep.LaneFlips != 0;
        var order = T.Order(sweep.LaneFlips);
        for (nint i = 0; i < cells; i = ((i | pivot) + 1) & ~pivot, entry ^= steps[BitOperations.TrailingZeroCount(i)])
        {
            T* a = tile + (2 * i), b = tile + (2 * (i ^ flips));
            T ar = a[0], ai = a[1], br = b[0], bi = b[1];
            Turn(ref ar, ref ai, ref br, ref bi, table + (2 * entry), odd, shuffles, order);
            a[0] = ar;
            a[1] = ai;
            b[0] = br;
            b[1] = bi;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void AcrossFours(T* tile, int origin, Sweep p, T* pTable, Sweep q, T* qTable)
    {
        nint pFlips = p.CellFlips, qFlips = q.CellFlips, cells = p.Cells, pivots = Pivot(pFlips) | Pivot(Math.Min(qFlips, qFlips ^ pFlips));
        var steps = stackalloc int[64];
        p.Steps((int)pivots, steps);
        q.Steps((int)pivots, steps + 32);
        nint pEntry = p.Entry(origin), qEntry = q.Entry(origin), pAcross = p.Entry(q.Words[0].X), qAcross = q.Entry(p.Words[0].X);
        bool pOdd = p.IsOdd, qOdd = q.IsOdd, pShuffles = p.LaneFlips != 0, qShuffles = q.LaneFlips != 0;
        T pOrder = T.Order(p.LaneFlips), qOrder = T.Order(q.LaneFlips);
        for (nint i = 0; i < cells;)
        {
            T* a = tile + (2 * i), b = tile + (2 * (i ^ pFlips)), c = tile + (2 * (i ^ qFlips)), d = tile + (2 * (i ^ pFlips ^ qFlips));
            T ar = a[0], ai = a[1], br = b[0], bi = b[1], cr = c[0], ci = c[1], dr = d[0], di = d[1];
            Turn(ref ar, ref ai, ref br, ref bi, pTable + (2 * pEntry), pOdd, pShuffles, pOrder);
            Turn(ref cr, ref ci, ref dr, ref di, pTable + (2 * (pEntry ^ pAcross)), pOdd, pShuffles, pOrder);
            Turn(ref ar, ref ai, ref cr, ref ci, qTable + (2 * qEntry), qOdd, qShuffles, qOrder);
            Turn(ref br, ref bi, ref dr, ref di, qTable + (2 * (qEntry ^ qAcross)), qOdd, qShuffles, qOrder);
            a[0] = ar;
            a[1] = ai;
            b[0] = br;
            b[1] = bi;
            c[0] = cr;
            c[1] = ci;
            d[0] = dr;
            d[1] = di;
            i = ((i | pivots) + 1) & ~pivots;
            var step = steps + (uint)BitOperations.TrailingZeroCount(i);
            pEntry ^= step[0];
            qEntry ^= step[32];
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Turn(ref T re, ref T im, T* entry, bool odd, T order)
    {
        T cos = entry[0], sin = entry[1], otherRe = T.Shuffle(re, order), otherIm = T.Shuffle(im, order);
        re = T.MultiplyAdd(cos, re, -sin * (odd ? otherRe : otherIm));
        im = T.MultiplyAdd(cos, im, odd ? -sin * otherIm : sin * otherRe);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Turn(ref T ar, ref T ai, ref T br, ref T bi, T* entry, bool odd, bool shuffles, T order)
    {
        T cos = entry[0], sin = entry[1], minus = -sin, ur = ar, ui = ai, vr = br, vi = bi;
        if (shuffles)
        {
            vr = T.Shuffle(vr, order);
            vi = T.Shuffle(vi, order);
        }

        if (odd)
        {
            ar = T.MultiplyAdd(cos, ur, minus * vr);
            ai = T.MultiplyAdd(cos, ui, minus * vi);
            br = T.MultiplyAdd(cos, vr, sin * ur);
            bi = T.MultiplyAdd(cos, vi, sin * ui);
        }
        else
        {
            ar = T.MultiplyAdd(cos, ur, minus * vi);
            ai = T.MultiplyAdd(cos, ui, sin * vr);
            br = T.MultiplyAdd(cos, vr, minus * ui);
            bi = T.MultiplyAdd(cos, vi, sin * ur);
        }

        if (shuffles)
        {
            br = T.Shuffle(br, order);
            bi = T.Shuffle(bi, order);
        }
    }
}
