using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics.X86;

namespace ShiftRules.Simulation.Kernels;

/// <summary>A tile that will be needed soon, and which half of it, 0 or 1.</summary>
internal readonly record struct TileHalf(Tile Tile, int Half);

/// <summary>
/// Asks for half of another tile while a loop computes, so that memory and arithmetic work at once. A processor cannot
/// foresee a tile's scattered runs by itself. Each round of a loop handles eight vectors, and asks for four.
/// </summary>
[SkipLocalsInit]
internal unsafe struct Prefetcher<T>
    where T : unmanaged, ILanes<T>
{
    private const int CacheLine = 64;

    /// <summary>The state to ask for, or null.</summary>
    private byte* _data;

    /// <summary>The byte offset of the next four vectors to ask for.</summary>
    private XorIndex _position;

    /// <summary>Starts with a loop whose count leaves out the bits <paramref name="skipped"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Start(in TileHalf? wanted, int skipped)
    {
        _data = null;
        if (wanted.HasValue)
        {
            Follow(wanted.GetValueOrDefault(), skipped);
        }
    }

    /// <summary>Asks for the next four vectors. The runtime has an instruction for that only on x86.</summary>
    /// <param name="flippedBit">What <see cref="XorIndex.Count"/> returned.</param>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Request(nint flippedBit)
    {
        if (!Sse.IsSupported || _data == null)
        {
            return;
        }

        var address = _data + _position.Advance(flippedBit);
        Sse.Prefetch1(address);
        if (4 * sizeof(T) > CacheLine)
        {
            Sse.Prefetch1(address + CacheLine);
        }

        if (4 * sizeof(T) > 2 * CacheLine)
        {
            Sse.Prefetch1(address + (2 * CacheLine));
            Sse.Prefetch1(address + (3 * CacheLine));
        }
    }

    /// <summary>
    /// Four vectors are two cells. The counted bits take the axes above those in order, all but the last.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Follow(TileHalf wanted, int skipped)
    {
        var (tile, half) = wanted;
        Span<int> values = stackalloc int[tile.Axes.Length];
        values.Clear();
        var axis = BitOperations.Log2((uint)(2 * sizeof(T) / sizeof(double)));
        for (var bit = 0; bit < values.Length; bit++)
        {
            if (((skipped >> bit) & 1) == 0)
            {
                values[bit] = tile.Axes[axis];
                axis++;
            }
        }

        _data = (byte*)tile.Data;
        _position.Start(tile.Start ^ (half * tile.Axes[^1]), values, sizeof(Complex), skipped);
    }
}
