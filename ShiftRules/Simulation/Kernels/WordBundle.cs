using System.Runtime.CompilerServices;

namespace ShiftRules.Simulation.Kernels;

/// <summary>
/// Commuting words with one X mask x, which a kernel handles at the price of one. Their weighted sum H acts as
/// (Hψ)[i] = d(i) ψ[i ^ x], times the imaginary unit if they have an odd number of Ys. The real number d(i) is the sum
/// of ± each word's weight, with the sign (-1)^(z · i) for its Z mask z. So d depends only on the lane and on a few
/// parities of the cell's index. Those parities are the bits of an entry's number in a <see cref="BundleTable"/>.
/// </summary>
internal sealed class WordBundle
{
    /// <summary>A basis of the words' Z masks, without their lane bits.</summary>
    private readonly int[] _parityMasks;
    private readonly int _laneBits;

    /// <summary>Lays the words out for a tiling that holds their X mask.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public WordBundle(MaskWord[] words, Tiling tiling, int laneBits)
    {
        _laneBits = laneBits;
        Words = words;
        IsOdd = words[0].IsOdd;
        Flips = tiling.WithinTile(words[0].X);

        SignBits = new int[words.Length];
        var span = new BitSpan(stackalloc ulong[32]);
        for (var k = 0; k < words.Length; k++)
        {
            var cellMask = (ulong)(words[k].Z >> laneBits << laneBits);
            span.Add(cellMask);
            SignBits[k] = span.Coordinates(cellMask);
        }

        _parityMasks = span.ToMasks();
        EntryOfAxis = new int[tiling.Axes.Length];
        for (var bit = laneBits; bit < EntryOfAxis.Length; bit++)
        {
            EntryOfAxis[bit] = EntryAt(tiling.Axes[bit]);
            EntryBits |= EntryOfAxis[bit] != 0 ? 1 << bit : 0;
        }
    }

    public MaskWord[] Words { get; }

    /// <summary>For each word, the bits of a table entry's number whose parity gives its sign.</summary>
    public int[] SignBits { get; }

    /// <summary>Whether the words have an odd number of Ys.</summary>
    public bool IsOdd { get; }

    /// <summary>The X mask on the indices within a tile.</summary>
    public int Flips { get; }

    /// <summary>What <see cref="EntryAt"/> is XORed with when each bit of an index within a tile flips.</summary>
    public int[] EntryOfAxis { get; }

    /// <summary>The bits of an index within a tile that change the entry.</summary>
    public int EntryBits { get; }

    /// <summary>The number of entries in the bundle's tables.</summary>
    public int Entries => 1 << _parityMasks.Length;

    /// <summary>The number of the table entry, times the lanes, for the cell at an index of the whole state.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int EntryAt(int index)
    {
        var entry = 0;
        for (var j = 0; j < _parityMasks.Length; j++)
        {
            entry |= Bits.Parity(index & _parityMasks[j]) << j;
        }

        return entry << _laneBits;
    }

    /// <summary>
    /// The mask m of <see cref="OctetWord{T}"/>. An odd word's matrix is imaginary, and a rotation brings another
    /// factor i. If just one of the two applies, real parts pair with imaginary ones, and with opposite signs.
    /// </summary>
    public int VectorMask(LoopKind kind)
    {
        var crossesParts = IsOdd == (kind == LoopKind.Means);
        var imaginaryBit = 1 << (_laneBits - 1);
        return (Flips & ~Bits.Below(_laneBits)) | (crossesParts ? imaginaryBit : 0);
    }
}
