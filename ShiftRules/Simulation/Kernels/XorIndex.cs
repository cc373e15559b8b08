using System.Numerics;
using System.Runtime.CompilerServices;

namespace ShiftRules.Simulation.Kernels;

/// <summary>
/// A byte offset that follows a loop's count through a tile, such as the address of a cell or of its table entry. The
/// offset must be linear over GF(2): each bit of the count XORs a fixed value into it. Counting up to a number that
/// ends in t zeros flips the bits 0 to t, so the offset moves on by one look-up and one XOR.
/// </summary>
internal unsafe struct XorIndex
{
    /// <summary>The offset at the current count.</summary>
    public nint Offset;

    /// <summary>For each t, what the offset is XORed with when the bits 0 to t of the count flip.</summary>
    private fixed long _changes[32];

    /// <summary>Moves a count on to the next number without the bits <paramref name="skipped"/>.</summary>
    /// <returns>The highest bit that flipped, which <see cref="Advance"/> takes.</returns>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static nint Count(ref int count, int skipped)
    {
        count = ((count | skipped) + 1) & ~skipped;
        return (nint)(uint)BitOperations.TrailingZeroCount(count);
    }

    /// <summary>The XOR of the <paramref name="values"/> at the bits of <paramref name="mask"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int Across(ReadOnlySpan<int> values, int mask)
    {
        var sum = 0;
        for (var rest = mask; rest != 0; rest &= rest - 1)
        {
            sum ^= values[BitOperations.TrailingZeroCount(rest)];
        }

        return sum;
    }

    /// <summary>Starts at the count 0.</summary>
    /// <param name="start">The offset there, in units.</param>
    /// <param name="values">What each bit of the count XORs into the offset, in units.</param>
    /// <param name="unit">The bytes of a unit, a power of two.</param>
    /// <param name="skipped">The bits that stay 0 in the count.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Start(int start, ReadOnlySpan<int> values, nint unit, int skipped)
    {
        Offset = unit * start;
        var change = 0;
        for (var bit = 0; bit < values.Length; bit++)
        {
            var isCounted = (~skipped >> bit) & 1;
            change ^= isCounted * values[bit];
            _changes[bit] = unit * change;
        }
    }

    /// <summary>Gives the current offset, and moves on to the next.</summary>
    /// <param name="flippedBit">What <see cref="Count"/> returned.</param>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public nint Advance(nint flippedBit)
    {
        var current = Offset;
        Offset = current ^ (nint)_changes[flippedBit];
        return current;
    }

    /// <summary>What <see cref="Advance"/> XORs into the offset, for a loop that keeps it in a register.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly nint Change(nint flippedBit) => (nint)_changes[flippedBit];
}
