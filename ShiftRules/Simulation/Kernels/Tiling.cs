using System.Numerics;

namespace ShiftRules.Simulation.Kernels;

/// <summary>
/// A division of a state into tiles that fit in the cache. A tile is a coset of a subspace of the indices, so a word whose
/// X mask lies in that subspace never leaves it. The subspace has the lowest bits, which keep memory access in long runs.
/// </summary>
internal sealed class Tiling
{
    private readonly int _outside;

    /// <summary>The whole state as its one tile.</summary>
    public Tiling(int width) => (Width, Axes, IsOneRun) = (width, Tile.Contiguous(width), true);

    /// <summary>Tiles of 2^<paramref name="bits"/> amplitudes that hold the X masks of these words.</summary>
    public Tiling(int width, int bits, MaskWord[] words)
    {
        var span = new BitSpan(stackalloc ulong[32]);
        foreach (var word in words)
        {
            span.Add((ulong)word.X >> ShortestRun(bits) << ShortestRun(bits));
        }

        for (var bit = 0; span.Rank < bits; bit++)
        {
            span.Add(1UL << bit);
        }

        // In reduced echelon form the axes are as low as they can be, and a mask's coordinates are its bits at their leading ones.
        (Width, Axes, _outside) = (width, span.ToMasks(), (int)((1L << width) - 1));
        Array.Sort(Axes);
        for (var j = 0; j < bits; j++)
        {
            _outside ^= 1 << BitOperations.Log2((uint)Axes[j]);
            for (var k = j + 1; k < bits; k++)
            {
                Axes[k] = Math.Min(Axes[k], Axes[k] ^ Axes[j]);
            }
        }

        IsOneRun = Axes[^1] == 1 << (bits - 1);
    }

    /// <summary>The state has 2^Width amplitudes.</summary>
    public int Width { get; }

    /// <summary>What each bit of an index within a tile stands for in the whole state. Ascending.</summary>
    public int[] Axes { get; }

    /// <summary>Whether a tile's amplitudes are all neighbours.</summary>
    public bool IsOneRun { get; }

    public int Tiles => 1 << (Width - Axes.Length);

    /// <summary>How many of the lowest bits every tile of this size has. Runs of 1 KiB are enough for the prefetcher.</summary>
    public static int ShortestRun(int bits) => Math.Clamp(bits - 8, 3, 6);

    /// <summary>A mask of the subspace as a mask on the indices within a tile.</summary>
    public int Local(int mask)
    {
        var local = IsOneRun ? mask : 0;
        for (var j = 0; j < Axes.Length && !IsOneRun; j++)
        {
            local |= ((mask >> BitOperations.Log2((uint)Axes[j])) & 1) << j;
        }

        return local;
    }

    /// <summary>The index of a tile's first amplitude.</summary>
    public int Origin(int tile)
    {
        var origin = 0;
        for (var rest = _outside; tile != 0; rest &= rest - 1, tile >>= 1)
        {
            origin |= rest & -rest & -(tile & 1);
        }

        return origin;
    }
}
