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
    private readonly int[] _columns;

    /// <summary>Lays the words out for a tiling that holds their X mask.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Sweep(MaskWord[] words, Tiling tiling, int laneBits)
    {
        var (lanes, flips) = ((1 << laneBits) - 1, tiling.Local(words[0].X));
        (Words, IsOdd, LaneFlips, CellFlips) = (words, words[0].IsOdd, flips & lanes, flips >> laneBits);
        var span = new BitSpan(stackalloc ulong[32]);
        Rows = new int[words.Length];
        for (var k = 0; k < words.Length; k++)
        {
            span.Add((ulong)(words[k].Z & ~lanes));
            Rows[k] = span.Coordinates((ulong)(words[k].Z & ~lanes));
        }

        _parities = span.ToMasks();
        _columns = new int[tiling.Bits - laneBits];
        for (var bit = 0; bit < _columns.Length; bit++)
        {
            _columns[bit] = Entry(tiling.Axis(bit + laneBits));
        }
    }

    public MaskWord[] Words { get; }

    /// <summary>For each word, the bits of a table entry's number whose parity gives its sign.</summary>
    public int[] Rows { get; }

    public bool IsOdd { get; }

    /// <summary>The X mask within a cell.</summary>
    public int LaneFlips { get; }

    /// <summary>The X mask on the numbers of a tile's cells.</summary>
    public int CellFlips { get; }

    public int Cells => 1 << _columns.Length;

    public int Entries => 1 << _parities.Length;

    /// <summary>The table entry of the amplitude at an index of the whole state.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Entry(int index)
    {
        var entry = 0;
        for (var j = 0; j < _parities.Length; j++)
        {
            entry |= (BitOperations.PopCount((uint)(index & _parities[j])) & 1) << j;
        }

        return entry;
    }

    /// <summary>
    /// For a count through the cells that leaves the bits <paramref name="skipped"/> at 0: steps[t] is how the entry
    /// changes on reaching a cell whose number ends in t zeros.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public unsafe void Steps(int skipped, int* steps)
    {
        var step = 0;
        for (var bit = 0; bit < _columns.Length; bit++)
        {
            steps[bit] = step ^= _columns[bit] & (((skipped >> bit) & 1) - 1);
        }

        steps[_columns.Length] = 0;
    }
}
