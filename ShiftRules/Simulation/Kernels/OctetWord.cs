using System.Runtime.CompilerServices;

namespace ShiftRules.Simulation.Kernels;

/// <summary>
/// A single word as a loop over octets sees it. To that loop a tile is a list of real vectors v[J]. The number J is the
/// index of the vector's cell, with <see cref="ImaginaryBit"/> set for its imaginary parts. The word pairs v[J] with
/// v[J ^ m], by a factor f(J) = (-1)^(s · J) f(0) that has a sign for each lane.
/// </summary>
internal unsafe struct OctetWord<T>
    where T : unmanaged, ILanes<T>
{
    /// <summary>f(0).</summary>
    public T Factor;

    /// <summary>The mask m.</summary>
    public int Mask;

    /// <summary>The mask s.</summary>
    public int SignMask;

    /// <summary>
    /// The lane bits of the X mask: lane l of a vector pairs with the lane l ^ LaneFlips of its partner.
    /// </summary>
    public int LaneFlips;

    /// <summary>The lane bits of the Z mask, which give the signs of the lanes of f.</summary>
    private int _laneSignMask;

    /// <summary>The highest lane bit, which no cell's index has.</summary>
    public static int ImaginaryBit => Lanes / 2;

    private static int Lanes => sizeof(T) / sizeof(double);

    /// <summary>Takes a bundle of one word. The factor is d for a mean, and tan d for a rotation.</summary>
    /// <returns>What the factor leaves out: cos d for a rotation, and otherwise 1.</returns>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Set(LoopKind kind, WordBundle bundle, BundleTable table, int origin)
    {
        LaneFlips = bundle.Flips & (Lanes - 1);
        _laneSignMask = bundle.Words[0].Z & (Lanes - 1);
        Mask = bundle.VectorMask(kind);
        SignMask = bundle.EntryBits | (Mask & ImaginaryBit);
        fixed (double* values = table)
        {
            var entry = bundle.EntryAt(origin);
            if (kind == LoopKind.Means)
            {
                // An odd word's terms are d (u.im v.re - u.re v.im), so its factor at a real part is -d.
                var weight = *(T*)(values + entry);
                Factor = bundle.IsOdd ? -weight : weight;
                return 1;
            }

            // One word's cosine is the same in every lane and entry, and for no double is it 0.
            var cos = values[0];
            var sin = *(T*)(values + (2 * entry) + Lanes);
            Factor = sin * T.All(1 / cos);
            return cos;
        }
    }

    /// <summary>1 if f has opposite signs at a number and at its partner under another word, and otherwise 0.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly int SignChangeAcross(in OctetWord<T> other) =>
        Bits.Parity(SignMask & other.Mask) ^ Bits.Parity(_laneSignMask & other.LaneFlips);
}
