using System.Numerics;
using System.Runtime.CompilerServices;

namespace ShiftRules.Simulation.Kernels;

/// <summary>
/// Follows a linear map over GF(2), such as a cell's address or its table entry, while a loop counts through a tile. Counting up
/// to a number that ends in t zeros flips its bits 0 to t, so each step is one look-up and one XOR.
/// </summary>
internal unsafe struct Track
{
    /// <summary>The map's value at the current cell, in bytes.</summary>
    public nint At;

    /// <summary>What the value is XORed with at the cell's partners across the masks p and q.</summary>
    public nint P,
        Q;

    public fixed long Steps[32];

    /// <summary>Starts at cell 0, for a count that leaves the bits <paramref name="skipped"/> at 0. A value of 1 is <paramref name="unit"/> bytes.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Start(int start, int[] columns, nint unit, int skipped, int p = 0, int q = 0)
    {
        int step = 0,
            acrossP = 0,
            acrossQ = 0;
        for (var bit = 0; bit < columns.Length; bit++)
        {
            Steps[bit] = unit * (step ^= columns[bit] & (((skipped >> bit) & 1) - 1));
            acrossP ^= columns[bit] & -((p >> bit) & 1);
            acrossQ ^= columns[bit] & -((q >> bit) & 1);
        }

        At = unit * start;
        P = unit * acrossP;
        Q = unit * acrossQ;
    }

    /// <summary>Moves a count on, and gives the position in <see cref="Steps"/> for that move.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static nint Count(ref int index, int skipped) =>
        (nint)(uint)BitOperations.TrailingZeroCount(index = ((index | skipped) + 1) & ~skipped);
}
