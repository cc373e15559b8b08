using System.Numerics;
using System.Runtime.CompilerServices;

namespace ShiftRules.Simulation.Kernels;

/// <summary>
/// Commuting words with one X mask, which a single sweep over a tile handles together. Their weighted sum H acts as
/// (Hψ)[i] = d(i) ψ[i ^ x], times i if they have an odd number of Ys. The real d depends only on the lane and on a few
/// parities of the cell's index, so it is looked up in a small table.
/// </summary>
internal sealed class Sweep
{
    private readonly int[] _parities;
    private readonly int _laneBits;

    /// <summary>Lays the words out for a tiling that holds their X mask.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Sweep(MaskWord[] words, Tiling tiling, int laneBits)
    {
        (Words, IsOdd, Flips, Rows, _laneBits) = (
            words,
            words[0].IsOdd,
            tiling.Local(words[0].X),
            new int[words.Length],
            laneBits
        );
        var span = new BitSpan(stackalloc ulong[32]);
        for (var k = 0; k < words.Length; k++)
        {
            var parity = (ulong)(words[k].Z >> laneBits << laneBits);
            span.Add(parity);
            Rows[k] = span.Coordinates(parity);
        }

        _parities = span.ToMasks();
        Columns = new int[tiling.Axes.Length];
        for (var bit = laneBits; bit < Columns.Length; bit++)
        {
            Columns[bit] = Entry(tiling.Axes[bit]);
        }
    }

    public MaskWord[] Words { get; }

    /// <summary>For each word, the bits of a table entry's number whose parity gives its sign.</summary>
    public int[] Rows { get; }

    public bool IsOdd { get; }

    /// <summary>The X mask on the indices within a tile.</summary>
    public int Flips { get; }

    /// <summary>How each bit of an index within a tile changes its <see cref="Entry"/>.</summary>
    public int[] Columns { get; }

    public int Entries => 1 << _parities.Length;

    /// <summary>The number of the table entry, times the lanes, for the cell at an index of the whole state.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Entry(int index)
    {
        var entry = 0;
        for (var j = 0; j < _parities.Length; j++)
        {
            entry |= (BitOperations.PopCount((uint)(index & _parities[j])) & 1) << j;
        }

        return entry << _laneBits;
    }
}
