using System.Runtime.CompilerServices;

namespace ShiftRules.Simulation.Kernels;

/// <summary>Moves four cells between memory and registers: the real and the imaginary parts of a, b, c and d.</summary>
internal static unsafe class Quartet<T>
    where T : unmanaged, ILanes<T>
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Load(
        Walk* walk,
        nint step,
        out T ar,
        out T ai,
        out T br,
        out T bi,
        out T cr,
        out T ci,
        out T dr,
        out T di
    )
    {
        Next(&walk->From, walk->Source, step, out var a, out var b, out var c, out var d);
        ar = a[0];
        ai = a[1];
        br = b[0];
        bi = b[1];
        cr = c[0];
        ci = c[1];
        dr = d[0];
        di = d[1];
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Store(Walk* walk, nint step, T ar, T ai, T br, T bi, T cr, T ci, T dr, T di)
    {
        Next(&walk->To, walk->Target, step, out var a, out var b, out var c, out var d);
        a[0] = ar;
        a[1] = ai;
        b[0] = br;
        b[1] = bi;
        c[0] = cr;
        c[1] = ci;
        d[0] = dr;
        d[1] = di;
    }

    /// <summary>Applies a sweep's X mask to the lanes of two cells.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Shuffle(ref T ur, ref T ui, ref T vr, ref T vi, Pairing pairing, Member<T>* member)
    {
        if ((pairing & Pairing.AcrossLanes) != 0)
        {
            var order = member->Order;
            ur = T.Shuffle(ur, order);
            ui = T.Shuffle(ui, order);
            vr = T.Shuffle(vr, order);
            vi = T.Shuffle(vi, order);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Next(Track* track, byte* data, nint step, out T* a, out T* b, out T* c, out T* d)
    {
        nint at = track->At,
            acrossP = at ^ track->P,
            acrossQ = track->Q;
        a = (T*)(data + at);
        b = (T*)(data + acrossP);
        c = (T*)(data + (at ^ acrossQ));
        d = (T*)(data + (acrossP ^ acrossQ));
        track->At = at ^ (nint)track->Steps[step];
    }
}
