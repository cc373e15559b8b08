namespace ShiftRules.Plans;

/// <summary>How often each bit string of a circuit was seen. Immutable.</summary>
public sealed class Counts
{
    private readonly ulong[] _bitStrings;
    private readonly long[] _counts;

    /// <summary>Counts by bit string, each written as 0s and 1s with bit 0 first. Repeated ones add up.</summary>
    public Counts(IEnumerable<KeyValuePair<string, long>> counts)
    {
        var entries = counts.OrderBy(entry => entry.Key, StringComparer.Ordinal).ToList();
        Bits = entries.Count == 0 ? 0 : entries[0].Key.Length;
        _bitStrings = new ulong[entries.Count * Stride];
        _counts = [.. entries.Select(entry => entry.Value)];
        foreach (var (row, (text, count)) in entries.Index())
        {
            if (text.Length != Bits || text.AsSpan().ContainsAnyExcept('0', '1') || count < 0)
            {
                throw new ArgumentException(
                    Invariant(
                        $"Found {count} of '{text}', expected a count of at least 0 and {Bits} characters 0 or 1."
                    ),
                    nameof(counts)
                );
            }

            for (var bit = 0; bit < Bits; bit++)
            {
                _bitStrings[(row * Stride) + (bit / 64)] |= (ulong)(text[bit] - '0') << (bit % 64);
            }
        }

        Shots = _counts.Sum();
    }

    /// <summary>Takes over the arrays <see cref="BitStrings"/> and <see cref="RowCounts"/>. Rows may repeat.</summary>
    internal Counts(int bits, ulong[] bitStrings, long[] counts)
    {
        Bits = bits;
        _bitStrings = bitStrings;
        _counts = counts;
        Shots = counts.Sum();
    }

    /// <summary>The total of the counts.</summary>
    public long Shots { get; }

    internal int Bits { get; }

    internal int Rows => _counts.Length;

    /// <summary>The 64-bit words of one row.</summary>
    internal int Stride => StrideOf(Bits);

    /// <summary>The rows one after another, each with bit 0 lowest.</summary>
    internal ReadOnlySpan<ulong> BitStrings => _bitStrings;

    /// <summary>How often each row was seen.</summary>
    internal ReadOnlySpan<long> RowCounts => _counts;

    /// <summary>Each distinct bit string, bit 0 first, with its count.</summary>
    public IReadOnlyDictionary<string, long> ByOutcome()
    {
        var result = new SortedDictionary<string, long>(StringComparer.Ordinal);
        for (var row = 0; row < Rows; row++)
        {
            var text = TextOf(row);
            result[text] = result.GetValueOrDefault(text) + _counts[row];
        }

        return result;
    }

    internal static int StrideOf(int bits) => (bits + 63) / 64;

    private string TextOf(int row)
    {
        var text = new char[Bits];
        for (var bit = 0; bit < Bits; bit++)
        {
            var word = _bitStrings[(row * Stride) + (bit / 64)];
            text[bit] = ((word >> (bit % 64)) & 1) == 0 ? '0' : '1';
        }

        return new(text);
    }
}
