using System.Numerics;
using System.Runtime.CompilerServices;

namespace ShiftRules.Simulation.Kernels;

/// <summary>
/// Eight real vectors that three masks pair with each other. Vector k has the number J, XORed with mask b for each bit
/// b of k. So the first mask pairs V0 with V1, the second V0 with V2, and the third V0 with V4.
/// </summary>
internal struct Octet<T>
    where T : unmanaged, ILanes<T>
{
    public T V0;
    public T V1;
    public T V2;
    public T V3;
    public T V4;
    public T V5;
    public T V6;
    public T V7;

    /// <summary>Reorders the lanes of each vector k but the first by <paramref name="orders"/>[k].</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public unsafe void Shuffle(T* orders)
    {
        V1 = T.Shuffle(V1, orders[1]);
        V2 = T.Shuffle(V2, orders[2]);
        V3 = T.Shuffle(V3, orders[3]);
        V4 = T.Shuffle(V4, orders[4]);
        V5 = T.Shuffle(V5, orders[5]);
        V6 = T.Shuffle(V6, orders[6]);
        V7 = T.Shuffle(V7, orders[7]);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Scale(T factor)
    {
        V0 *= factor;
        V1 *= factor;
        V2 *= factor;
        V3 *= factor;
        V4 *= factor;
        V5 *= factor;
        V6 *= factor;
        V7 *= factor;
    }
}

/// <summary>Where the octets of one tile lie in memory.</summary>
internal unsafe struct OctetAddresses<T>
    where T : unmanaged, ILanes<T>
{
    /// <summary>The byte offset of each octet's first vector.</summary>
    public XorIndex First;

    private byte* _data;

    // What turns the offset of V0 into those of V1, V2 and V4, by XOR.
    private nint _across1;
    private nint _across2;
    private nint _across4;

    /// <summary>Starts at the first octet, for a count that leaves out the bits <paramref name="skipped"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Start(Tile tile, Span<OctetWord<T>> words, int skipped)
    {
        // A cell's imaginary parts lie half a cell after its start, so the axis of the imaginary bit leads to them.
        _data = (byte*)tile.Data;
        First.Start(tile.Start, tile.Axes, sizeof(Complex), skipped);
        _across1 = (nint)sizeof(Complex) * XorIndex.Across(tile.Axes, words[0].Mask);
        _across2 = (nint)sizeof(Complex) * XorIndex.Across(tile.Axes, words[1].Mask);
        _across4 = (nint)sizeof(Complex) * XorIndex.Across(tile.Axes, words[2].Mask);
    }

    /// <summary>Reads the octet whose first vector has this offset.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly void Load(nint first, out Octet<T> octet)
    {
        var data = _data;
        var across1 = _across1;
        var at2 = first ^ _across2;
        var at4 = first ^ _across4;
        var at6 = at2 ^ _across4;
        octet.V0 = *(T*)(data + first);
        octet.V1 = *(T*)(data + (first ^ across1));
        octet.V2 = *(T*)(data + at2);
        octet.V3 = *(T*)(data + (at2 ^ across1));
        octet.V4 = *(T*)(data + at4);
        octet.V5 = *(T*)(data + (at4 ^ across1));
        octet.V6 = *(T*)(data + at6);
        octet.V7 = *(T*)(data + (at6 ^ across1));
    }

    /// <summary>Writes the octet whose first vector has this offset.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly void Store(nint first, ref Octet<T> octet)
    {
        // The fields are read first. A processor may hold a load back until it knows where all earlier stores go.
        var data = _data;
        var across1 = _across1;
        var at2 = first ^ _across2;
        var at4 = first ^ _across4;
        var at6 = at2 ^ _across4;
        *(T*)(data + first) = octet.V0;
        *(T*)(data + (first ^ across1)) = octet.V1;
        *(T*)(data + at2) = octet.V2;
        *(T*)(data + (at2 ^ across1)) = octet.V3;
        *(T*)(data + at4) = octet.V4;
        *(T*)(data + (at4 ^ across1)) = octet.V5;
        *(T*)(data + at6) = octet.V6;
        *(T*)(data + (at6 ^ across1)) = octet.V7;
    }
}
