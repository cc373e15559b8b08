using System.Numerics;

namespace ShiftRules.Simulation.Kernels;

/// <summary>
/// A division of a state into tiles that fit in the cache. A tile is a coset of a subspace of the indices, so a word whose
/// X mask lies in that subspace never leaves it. The subspace has the lowest bits, which keep memory access in runs, and some axes.
/// </summary>
internal sealed class Tiling
{
    private readonly int[] _axes = [];
    private readonly int _outside;

    /// <summary>The whole state as its one tile.</summary>
    public Tiling(int width) => Width = RunBits = width;

    /// <summary>Tiles of 2^<paramref name="bits"/> amplitudes that hold the X masks of these words.</summary>
    public Tiling(int width, int bits, IEnumerable<MaskWord> words)
    {
        (Width, RunBits) = (width, ShortestRun(bits));
        var span = new BitSpan(stackalloc ulong[32]);
        foreach (var word in words)
        {
            span.Add((ulong)(word.X >> RunBits << RunBits));
        }

        for (var bit = RunBits; RunBits + span.Rank < bits; bit++)
        {
            span.Add(1UL << bit);
        }

        // A bit that the subspace holds anyway lengthens the runs.
        while (RunBits < bits && span.Add(1UL << RunBits, limit: 0))
        {
            RunBits++;
        }

        var axes = new BitSpan(stackalloc ulong[32]);
        foreach (var mask in span.ToMasks())
        {
            axes.Add((ulong)(mask >> RunBits << RunBits));
        }

        _axes = axes.ToMasks();
        _outside = (int)((1L << width) - (1L << RunBits));
        foreach (var axis in _axes)
        {
            _outside ^= 1 << BitOperations.Log2((uint)axis);
        }
    }

    /// <summary>The state has 2^Width amplitudes.</summary>
    public int Width { get; }

    /// <summary>A tile has 2^Bits amplitudes.</summary>
    public int Bits => RunBits + _axes.Length;

    /// <summary>A tile consists of runs of 2^RunBits neighbouring amplitudes.</summary>
    public int RunBits { get; }

    public int Runs => 1 << _axes.Length;

    public int Tiles => 1 << (Width - Bits);

    /// <summary>The least <see cref="RunBits"/> for tiles of this size: at most 1 KiB, which is enough for the prefetcher.</summary>
    public static int ShortestRun(int bits) => Math.Clamp(bits - 8, 3, 6);

    /// <summary>What a bit of an index in the tile stands for in the whole state.</summary>
    public int Axis(int bit) => bit < RunBits ? 1 << bit : _axes[bit - RunBits];

    /// <summary>A mask of the subspace as a mask on a tile's indices.</summary>
    public int Local(int mask)
    {
        var coordinates = 0;
        for (var j = 0; j < _axes.Length; j++)
        {
            if ((mask ^ _axes[j]) < mask)
            {
                (mask, coordinates) = (mask ^ _axes[j], coordinates | (1 << j));
            }
        }

        return (coordinates << RunBits) | mask;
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
