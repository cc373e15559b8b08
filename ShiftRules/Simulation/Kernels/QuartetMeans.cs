using System.Runtime.CompilerServices;

namespace ShiftRules.Simulation.Kernels;

/// <summary>⟨ψ|H|ψ⟩ = Σ d(i) Re(conj(ψ[i]) ψ[i ^ x]), with a factor i inside for odd words. Both cells of a pair give the same.</summary>
internal static unsafe class QuartetMeans<T>
    where T : unmanaged, ILanes<T>
{
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double Run(Walk* walk, Member<T>* first, Member<T>* end)
    {
        T pairs = default,
            cells = default;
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
                    pairs += Products(
                        ar,
                        ai,
                        br,
                        bi,
                        cr,
                        ci,
                        dr,
                        di,
                        table + at,
                        table + (at ^ member->Entry.Q),
                        pairing,
                        member
                    );
                }
                else if ((pairing & Pairing.AcrossQ) != 0)
                {
                    pairs += Products(
                        ar,
                        ai,
                        cr,
                        ci,
                        br,
                        bi,
                        dr,
                        di,
                        table + at,
                        table + (at ^ member->Entry.P),
                        pairing,
                        member
                    );
                }
                else
                {
                    nint acrossP = at ^ member->Entry.P,
                        acrossQ = member->Entry.Q;
                    cells +=
                        Products(ar, ai, ar, ai, br, bi, br, bi, table + at, table + acrossP, pairing, member)
                        + Products(
                            cr,
                            ci,
                            cr,
                            ci,
                            dr,
                            di,
                            dr,
                            di,
                            table + (at ^ acrossQ),
                            table + (acrossP ^ acrossQ),
                            pairing,
                            member
                        );
                }
            }

            if (walk->Target != null)
            {
                Quartet<T>.Store(walk, step, ar, ai, br, bi, cr, ci, dr, di);
            }
        }

        return T.Sum(pairs + pairs + cells);
    }

    /// <summary>The terms of u with v, and of w with x.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static T Products(
        T ur,
        T ui,
        T vr,
        T vi,
        T wr,
        T wi,
        T xr,
        T xi,
        byte* uWeight,
        byte* wWeight,
        Pairing pairing,
        Member<T>* member
    )
    {
        Quartet<T>.Shuffle(ref vr, ref vi, ref xr, ref xi, pairing, member);
        return (pairing & Pairing.Odd) == 0
            ? T.MultiplyAdd(T.MultiplyAdd(ur, vr, ui * vi), *(T*)uWeight, T.MultiplyAdd(wr, xr, wi * xi) * *(T*)wWeight)
            : T.MultiplyAdd(
                T.MultiplySubtract(ui, vr, ur * vi),
                *(T*)uWeight,
                T.MultiplySubtract(wi, xr, wr * xi) * *(T*)wWeight
            );
    }
}
