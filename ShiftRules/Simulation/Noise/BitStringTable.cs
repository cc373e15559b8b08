using System.Runtime.InteropServices;
using ShiftRules.Plans;

namespace ShiftRules.Simulation.Noise;

/// <summary>
/// Counts bit strings of one length, stored as in <see cref="Counts"/>. Each distinct one has a row, and rows keep the
/// order in which they first came.
/// </summary>
internal sealed class BitStringTable
{
    private readonly int _bits;
    private readonly List<ulong> _limbs = [];
    private readonly List<long> _counts = [];
    private readonly HashSet<int> _rows;
    private readonly ulong[] _scratch;

    public BitStringTable(int bits)
    {
        _bits = bits;
        _scratch = new ulong[Counts.StrideOf(bits)];
        _rows = new(EqualityComparer<int>.Create((a, b) => this[a].SequenceEqual(this[b]), HashOf));
    }

    public int Rows => _counts.Count;

    /// <summary>A row's bits, in limbs of 64. They are valid until the next change.</summary>
    public ReadOnlySpan<ulong> this[int row] =>
        CollectionsMarshal.AsSpan(_limbs).Slice(row * _scratch.Length, _scratch.Length);

    public static void Flip(Span<ulong> bitString, int bit) => bitString[bit / 64] ^= 1UL << (bit % 64);

    public bool IsSet(int row, int bit) => ((this[row][bit / 64] >> (bit % 64)) & 1) != 0;

    public long CountOf(int row) => _counts[row];

    public void Add(ReadOnlySpan<ulong> bitString, long count)
    {
        // The string is appended as a new row, which is taken back if an equal one exists.
        _limbs.AddRange(bitString);
        if (_rows.TryGetValue(Rows, out var equalRow))
        {
            CollectionsMarshal.SetCount(_limbs, _limbs.Count - bitString.Length);
            _counts[equalRow] += count;
            return;
        }

        Limits.Check(_limbs.Count, Limits.NoisyOutcomes, "distinct results of one noisy circuit, times its bits / 64");
        _rows.Add(Rows);
        _counts.Add(count);
    }

    /// <summary>
    /// Adds every row of <paramref name="counts"/>, with the bits of <paramref name="flips"/> flipped.
    /// </summary>
    public void Add(Counts counts, ReadOnlySpan<ulong> flips = default)
    {
        for (var row = 0; row < counts.Rows; row++)
        {
            counts.BitStrings.Slice(row * counts.Stride, counts.Stride).CopyTo(_scratch);
            for (var limb = 0; limb < flips.Length; limb++)
            {
                _scratch[limb] ^= flips[limb];
            }

            Add(_scratch, counts.RowCounts[row]);
        }
    }

    /// <summary>Moves some of a row's count to the string that differs from it in one bit.</summary>
    public void MoveToFlipped(int row, int bit, long count)
    {
        _counts[row] -= count;
        this[row].CopyTo(_scratch);
        Flip(_scratch, bit);
        Add(_scratch, count);
    }

    /// <summary>The rows whose count is not 0.</summary>
    public Counts ToCounts()
    {
        var limbs = new List<ulong>(_limbs.Count);
        var counts = new List<long>(Rows);
        for (var row = 0; row < Rows; row++)
        {
            if (_counts[row] > 0)
            {
                limbs.AddRange(this[row]);
                counts.Add(_counts[row]);
            }
        }

        return new(_bits, [.. limbs], [.. counts]);
    }

    private int HashOf(int row)
    {
        var hash = default(HashCode);
        hash.AddBytes(MemoryMarshal.AsBytes(this[row]));
        return hash.ToHashCode();
    }
}
