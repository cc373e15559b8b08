using System.Runtime.CompilerServices;

namespace ShiftRules.Simulation.Kernels;

/// <summary>
/// ψ[i] ← cos d ψ[i] + i sin d ψ[i ^ x] for even words, and cos d ψ[i] - sin d ψ[i ^ x] for odd ones. An amplitude is rounded
/// alike in whichever place of a quartet it stands, so how sweeps are grouped changes no bit.
/// </summary>
internal static unsafe class QuartetTurns<T>
    where T : unmanaged, ILanes<T>
{
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Run(Walk* walk, Member<T>* first, Member<T>* end)
    {
        for (var index = 0; index < walk->Size;)
        {
            var step = Track.Count(ref index, walk->Skipped);
            Quartet<T>.Load(walk, step, out T ar, out T ai, out T br, out T bi, out T cr, out T ci, out T dr, out T di);
            for (var member = first; member < end; member++)
            {
                var (at, pairing) = (member->Entry.At, member->Pairing);
                var table = member->Table;
                member->Entry.At = at ^ member->Entry.Steps[step];
                if ((pairing & Pairing.AcrossP) != 0)
                {
                    Across(ref ar, ref ai, ref br, ref bi, ref cr, ref ci, ref dr, ref di, (T*)(table + (2 * at)), (T*)(table + (2 * (at ^ member->Entry.Q))), pairing, member);
                }
                else if ((pairing & Pairing.AcrossQ) != 0)
                {
                    Across(ref ar, ref ai, ref cr, ref ci, ref br, ref bi, ref dr, ref di, (T*)(table + (2 * at)), (T*)(table + (2 * (at ^ member->Entry.P))), pairing, member);
                }
                else
                {
                    nint acrossP = at ^ member->Entry.P, acrossQ = member->Entry.Q;
                    T* a = (T*)(table + (2 * at)), b = (T*)(table + (2 * acrossP)), c = (T*)(table + (2 * (at ^ acrossQ))), d = (T*)(table + (2 * (acrossP ^ acrossQ)));
                    if (pairing == Pairing.Diagonal)
                    {
                        Even(ref ar, ref ai, ar, ai, a);
                        Even(ref br, ref bi, br, bi, b);
                        Even(ref cr, ref ci, cr, ci, c);
                        Even(ref dr, ref di, dr, di, d);
                    }
                    else
                    {
                        Within(ref ar, ref ai, ref br, ref bi, a, b, pairing, member->Order);
                        Within(ref cr, ref ci, ref dr, ref di, c, d, pairing, member->Order);
                    }
                }
            }

            Quartet<T>.Store(walk, step, ar, ai, br, bi, cr, ci, dr, di);
        }
    }

    /// <summary>Turns u with v, and w with x.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Across(ref T ur, ref T ui, ref T vr, ref T vi, ref T wr, ref T wi, ref T xr, ref T xi, T* uEntry, T* wEntry, Pairing pairing, Member<T>* member)
    {
        Quartet<T>.Shuffle(ref vr, ref vi, ref xr, ref xi, pairing, member);
        T oldUr = ur, oldUi = ui, oldWr = wr, oldWi = wi;
        if ((pairing & Pairing.Odd) == 0)
        {
            Even(ref ur, ref ui, vr, vi, uEntry);
            Even(ref vr, ref vi, oldUr, oldUi, uEntry);
            Even(ref wr, ref wi, xr, xi, wEntry);
            Even(ref xr, ref xi, oldWr, oldWi, wEntry);
        }
        else
        {
            // d changes its sign across an odd word's mask.
            Odd(ref ur, ref ui, vr, vi, uEntry[0], -uEntry[1]);
            Odd(ref vr, ref vi, oldUr, oldUi, uEntry[0], uEntry[1]);
            Odd(ref wr, ref wi, xr, xi, wEntry[0], -wEntry[1]);
            Odd(ref xr, ref xi, oldWr, oldWi, wEntry[0], wEntry[1]);
        }

        Quartet<T>.Shuffle(ref vr, ref vi, ref xr, ref xi, pairing, member);
    }

    /// <summary>Turns the lanes of u with each other, and those of v.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Within(ref T ur, ref T ui, ref T vr, ref T vi, T* uEntry, T* vEntry, Pairing pairing, T order)
    {
        T otherUr = T.Shuffle(ur, order), otherUi = T.Shuffle(ui, order), otherVr = T.Shuffle(vr, order), otherVi = T.Shuffle(vi, order);
        if ((pairing & Pairing.Odd) == 0)
        {
            Even(ref ur, ref ui, otherUr, otherUi, uEntry);
            Even(ref vr, ref vi, otherVr, otherVi, vEntry);
        }
        else
        {
            Odd(ref ur, ref ui, otherUr, otherUi, uEntry[0], -uEntry[1]);
            Odd(ref vr, ref vi, otherVr, otherVi, vEntry[0], -vEntry[1]);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Even(ref T re, ref T im, T otherRe, T otherIm, T* entry)
    {
        T cos = entry[0], sin = entry[1];
        re = T.MultiplyAdd(-sin, otherIm, cos * re);
        im = T.MultiplyAdd(sin, otherRe, cos * im);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Odd(ref T re, ref T im, T otherRe, T otherIm, T cos, T sin)
    {
        re = T.MultiplyAdd(sin, otherRe, cos * re);
        im = T.MultiplyAdd(sin, otherIm, cos * im);
    }
}
