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
        for (var index = 0; index < walk->Size; )
        {
            var step = Track.Count(ref index, walk->Skipped);
            Quartet<T>.Load(walk, step, out T ar, out T ai, out T br, out T bi, out T cr, out T ci, out T dr, out T di);
            for (var member = first; member < end; member++)
            {
                var (at, pairing) = (member->Entry.At, member->Pairing);
                var table = member->Table;
                member->Entry.At = at ^ (nint)member->Entry.Steps[step];
                if ((pairing & Pairing.AcrossP) != 0)
                {
                    Across(
                        ref ar,
                        ref ai,
                        ref br,
                        ref bi,
                        ref cr,
                        ref ci,
                        ref dr,
                        ref di,
                        (T*)(table + at),
                        (T*)(table + (at ^ member->Entry.Q)),
                        pairing,
                        member
                    );
                }
                else if ((pairing & Pairing.AcrossQ) != 0)
                {
                    Across(
                        ref ar,
                        ref ai,
                        ref cr,
                        ref ci,
                        ref br,
                        ref bi,
                        ref dr,
                        ref di,
                        (T*)(table + at),
                        (T*)(table + (at ^ member->Entry.P)),
                        pairing,
                        member
                    );
                }
                else
                {
                    nint acrossP = at ^ member->Entry.P,
                        acrossQ = member->Entry.Q;
                    T* a = (T*)(table + at),
                        b = (T*)(table + acrossP),
                        c = (T*)(table + (at ^ acrossQ)),
                        d = (T*)(table + (acrossP ^ acrossQ));
                    if (pairing == Pairing.Diagonal)
                    {
                        Phase(ref ar, ref ai, a);
                        Phase(ref br, ref bi, b);
                        Phase(ref cr, ref ci, c);
                        Phase(ref dr, ref di, d);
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
    private static void Across(
        ref T ur,
        ref T ui,
        ref T vr,
        ref T vi,
        ref T wr,
        ref T wi,
        ref T xr,
        ref T xi,
        T* uEntry,
        T* wEntry,
        Pairing pairing,
        Member<T>* member
    )
    {
        Quartet<T>.Shuffle(ref vr, ref vi, ref xr, ref xi, pairing, member);
        if ((pairing & Pairing.Odd) == 0)
        {
            Even(ref ur, ref ui, ref vr, ref vi, uEntry);
            Even(ref wr, ref wi, ref xr, ref xi, wEntry);
        }
        else
        {
            Odd(ref ur, ref ui, ref vr, ref vi, uEntry);
            Odd(ref wr, ref wi, ref xr, ref xi, wEntry);
        }

        Quartet<T>.Shuffle(ref vr, ref vi, ref xr, ref xi, pairing, member);
    }

    /// <summary>Turns the lanes of u with each other, and those of v.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Within(ref T ur, ref T ui, ref T vr, ref T vi, T* uEntry, T* vEntry, Pairing pairing, T order)
    {
        T uSin = uEntry[1],
            vSin = vEntry[1];
        T sinUr = uSin * T.Shuffle(ur, order),
            sinUi = uSin * T.Shuffle(ui, order),
            sinVr = vSin * T.Shuffle(vr, order),
            sinVi = vSin * T.Shuffle(vi, order);
        T uCos = uEntry[0],
            vCos = vEntry[0];
        if ((pairing & Pairing.Odd) == 0)
        {
            ur = T.MultiplySubtract(ur, uCos, sinUi);
            ui = T.MultiplyAdd(ui, uCos, sinUr);
            vr = T.MultiplySubtract(vr, vCos, sinVi);
            vi = T.MultiplyAdd(vi, vCos, sinVr);
        }
        else
        {
            ur = T.MultiplySubtract(ur, uCos, sinUr);
            ui = T.MultiplySubtract(ui, uCos, sinUi);
            vr = T.MultiplySubtract(vr, vCos, sinVr);
            vi = T.MultiplySubtract(vi, vCos, sinVi);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Phase(ref T re, ref T im, T* entry)
    {
        T cos = entry[0],
            sin = entry[1],
            sinRe = sin * re,
            sinIm = sin * im;
        re = T.MultiplySubtract(re, cos, sinIm);
        im = T.MultiplyAdd(im, cos, sinRe);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Even(ref T ur, ref T ui, ref T vr, ref T vi, T* entry)
    {
        T cos = entry[0],
            sin = entry[1],
            sinUr = sin * ur,
            sinUi = sin * ui,
            sinVr = sin * vr,
            sinVi = sin * vi;
        ur = T.MultiplySubtract(ur, cos, sinVi);
        ui = T.MultiplyAdd(ui, cos, sinVr);
        vr = T.MultiplySubtract(vr, cos, sinUi);
        vi = T.MultiplyAdd(vi, cos, sinUr);
    }

    /// <summary>The entry is that of u. Across an odd word's mask, d changes its sign.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Odd(ref T ur, ref T ui, ref T vr, ref T vi, T* entry)
    {
        T cos = entry[0],
            sin = entry[1],
            sinUr = sin * ur,
            sinUi = sin * ui,
            sinVr = sin * vr,
            sinVi = sin * vi;
        ur = T.MultiplySubtract(ur, cos, sinVr);
        ui = T.MultiplySubtract(ui, cos, sinVi);
        vr = T.MultiplyAdd(vr, cos, sinUr);
        vi = T.MultiplyAdd(vi, cos, sinUi);
    }
}
