using System.Runtime.CompilerServices;

namespace ShiftRules.Simulation.Kernels;

/// <summary>Which amplitudes of a quartet a bundle's X mask pairs, and whether its words are odd.</summary>
[Flags]
internal enum Pairing
{
    /// <summary>The mask is 0: each amplitude stands alone.</summary>
    Diagonal = 0,

    /// <summary>Cell a pairs with b, and c with d.</summary>
    AcrossP = 1,

    /// <summary>Cell a pairs with c, and b with d.</summary>
    AcrossQ = 2,

    /// <summary>The mask has lane bits, so an amplitude's partner is in another lane.</summary>
    AcrossLanes = 4,

    /// <summary>The words have an odd number of Ys.</summary>
    Odd = 8,
}

/// <summary>What a loop over the quartets of one tile needs of a <see cref="WordBundle"/>.</summary>
internal unsafe struct QuartetBundle<T>
    where T : unmanaged, ILanes<T>
{
    /// <summary>The shuffle that brings each amplitude's partner into its lane.</summary>
    public T LaneOrder;

    /// <summary>The first entry of the bundle's table, while that is pinned.</summary>
    public byte* Table;

    /// <summary>The bundle's position in the caller's list.</summary>
    public int Position;

    public Pairing Pairing;

    /// <summary>Where in the table the entries of the current quartet are.</summary>
    public QuartetOffsets Entries;

    /// <summary>Starts at the first quartet of a tile.</summary>
    /// <param name="bundle">The words. Their X mask, without its lane bits, is 0, p or q.</param>
    /// <param name="origin">The index of the tile's first amplitude in the whole state.</param>
    /// <param name="bytesPerLane">The bytes that a table entry has for each lane.</param>
    /// <param name="masks">The masks p and q.</param>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Start(WordBundle bundle, int origin, int bytesPerLane, QuartetMasks masks)
    {
        var laneFlips = bundle.Flips & (masks.Lanes - 1);
        var cellFlips = bundle.Flips ^ laneFlips;
        Entries.Start(bundle.EntryAt(origin), bundle.EntryOfAxis, bytesPerLane, masks);
        LaneOrder = T.Order(laneFlips);
        Pairing =
            (cellFlips == masks.P ? Pairing.AcrossP : 0)
            | (cellFlips == masks.Q ? Pairing.AcrossQ : 0)
            | (laneFlips != 0 ? Pairing.AcrossLanes : 0)
            | (bundle.IsOdd ? Pairing.Odd : 0);
    }

    /// <summary>Brings the amplitudes of two cells into their partners' lanes, or back from there.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly void AlignLanes(Pairing pairing, ref AmplitudeCell<T> v1, ref AmplitudeCell<T> v2)
    {
        if ((pairing & Pairing.AcrossLanes) != 0)
        {
            var order = LaneOrder;
            v1.Shuffle(order);
            v2.Shuffle(order);
        }
    }
}
