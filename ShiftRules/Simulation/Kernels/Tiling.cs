namespace ShiftRules.Simulation.Kernels;

/// <summary>
/// A division of a state into tiles that fit in the cache. A tile is a coset of a subspace of the indices, so a word
/// whose X mask lies in that subspace never leaves it. The subspace always has the lowest bits, which keeps memory
/// access in long runs.
/// </summary>
internal sealed class Tiling
{
    /// <summary>The index bits that number the tiles: those that are no axis's highest.</summary>
    private readonly int _tileNumberBits;

    /// <summary>The whole state as its one tile.</summary>
    public Tiling(int width)
    {
        Width = width;
        Axes = Tile.ContiguousAxes(width);
        IsContiguous = true;
    }

    /// <summary>Tiles of 2^<paramref name="bits"/> amplitudes that hold the X masks of these words.</summary>
    public Tiling(int width, int bits, MaskWord[] words)
    {
        var span = new BitSpan(stackalloc ulong[32]);
        foreach (var word in words)
        {
            span.Add((ulong)(word.X & ~Bits.Below(RunBits(bits))));
        }

        for (var bit = 0; span.Rank < bits; bit++)
        {
            span.Add(1UL << bit);
        }

        Width = width;
        Axes = ReducedEchelonForm(span.ToMasks());
        IsContiguous = Axes[^1] == 1 << (bits - 1);
        _tileNumberBits = Bits.Below(width);
        foreach (var axis in Axes)
        {
            _tileNumberBits ^= Bits.Highest(axis);
        }
    }

    /// <summary>The state has 2^Width amplitudes.</summary>
    public int Width { get; }

    /// <summary>What each bit of an index within a tile stands for in the whole state. Ascending.</summary>
    public int[] Axes { get; }

    /// <summary>Whether a tile's amplitudes are all neighbours.</summary>
    public bool IsContiguous { get; }

    public int Tiles => 1 << (Width - Axes.Length);

    /// <summary>How many of the lowest bits every tile of this size has. Runs of 1 KiB suit the prefetcher.</summary>
    public static int RunBits(int tileBits) => Math.Clamp(tileBits - 8, 3, 6);

    /// <summary>A mask of the subspace as a mask on the indices within a tile.</summary>
    public int WithinTile(int mask)
    {
        if (IsContiguous)
        {
            return mask;
        }

        var local = 0;
        for (var j = 0; j < Axes.Length; j++)
        {
            if ((mask & Bits.Highest(Axes[j])) != 0)
            {
                local |= 1 << j;
            }
        }

        return local;
    }

    /// <summary>
    /// The index of a tile's first amplitude: the tile's number, spread over the bits that number tiles.
    /// </summary>
    public int Origin(int tile)
    {
        var origin = 0;
        var freeBits = _tileNumberBits;
        for (var rest = tile; rest != 0; rest >>= 1)
        {
            var bit = Bits.Lowest(freeBits);
            origin |= (rest & 1) * bit;
            freeBits ^= bit;
        }

        return origin;
    }

    /// <summary>
    /// Sorts a basis, and clears each vector's highest bit in all the others. The axes are then as low as they can be,
    /// and a mask's coordinates are its bits at those places.
    /// </summary>
    private static int[] ReducedEchelonForm(int[] basis)
    {
        Array.Sort(basis);
        for (var j = 0; j < basis.Length; j++)
        {
            for (var k = j + 1; k < basis.Length; k++)
            {
                basis[k] = Math.Min(basis[k], basis[k] ^ basis[j]);
            }
        }

        return basis;
    }
}
