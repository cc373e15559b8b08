using System.Numerics;
using System.Runtime.CompilerServices;

namespace ShiftRules.Simulation.Kernels;

/// <summary>Small facts about bit masks.</summary>
internal static class Bits
{
    /// <summary>
    /// 1 if an odd number of bits is set, and otherwise 0. The product z · i is the parity of z &amp; i.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int Parity(int mask) => BitOperations.PopCount((uint)mask) & 1;

    /// <summary>The same for 64 bits.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int Parity(ulong mask) => BitOperations.PopCount(mask) & 1;

    /// <summary>The highest bit that is set, as a mask.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int Highest(int mask) => 1 << BitOperations.Log2((uint)mask);

    /// <summary>The lowest bit that is set, as a mask.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int Lowest(int mask) => mask & -mask;

    /// <summary>The mask of the lowest <paramref name="count"/> bits.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int Below(int count) => (int)((1L << count) - 1);
}
