namespace ShiftRules.Plans;

/// <summary>How often each outcome of a circuit was seen. Immutable.</summary>
public sealed class Counts
{
    private readonly ulong[] _outcomes;
    private readonly long[] _counts;

    /// <summary>Counts by outcome, each written as 0s and 1s with bit 0 first. Repeated outcomes add up.</summary>
    public Counts(IEnumerable<KeyValuePair<string, long>> counts)
    {
        var entries = counts.OrderBy(entry => entry.Key, StringComparer.Ordinal).ToList();
        Bits = entries.Count == 0 ? 0 : entries[0].Key.Length;
        _outcomes = new ulong[entries.Count * Stride];
        _counts = [.. entries.Select(entry => entry.Value)];
        foreach (var (row, (outcome, count)) in entries.Index())
        {
            if (outcome.Length != Bits || outcome.AsSpan().ContainsAnyExcept('0', '1') || count < 0)
            {
                throw new ArgumentException(
                    Invariant(
                        $"Found {count} of '{outcome}', expected a count of at least 0 and {Bits} characters 0 or 1."
                    ),
                    nameof(counts)
                );
            }

            for (var bit = 0; bit < Bits; bit++)
            {
                _outcomes[(row * Stride) + (bit >> 6)] |= (ulong)(outcome[bit] - '0') << bit;
            }
        }

        Shots = _counts.Sum();
    }

    /// <summary>Takes over the arrays: a count for each row, and <see cref="Stride"/> words a row, bit 0 lowest. Rows may repeat.</summary>
    internal Counts(int bits, ulong[] outcomes, long[] counts) =>
        (Bits, _outcomes, _counts, Shots) = (bits, outcomes, counts, counts.Sum());

    /// <summary>The total of the counts.</summary>
    public long Shots { get; }

    internal int Bits { get; }

    internal int Stride => (Bits + 63) / 64;

    internal ReadOnlySpan<ulong> Outcomes => _outcomes;

    internal ReadOnlySpan<long> Tallies => _counts;

    /// <summary>Each distinct outcome, bit 0 first, with its count.</summary>
    public IReadOnlyDictionary<string, long> ByOutcome()
    {
        var result = new SortedDictionary<string, long>(StringComparer.Ordinal);
        for (var row = 0; row < _counts.Length; row++)
        {
            var outcome = string.Concat(
                Enumerable
                    .Range(0, Bits)
                    .Select(bit => (char)('0' + ((_outcomes[(row * Stride) + (bit >> 6)] >> bit) & 1)))
            );
            result[outcome] = result.GetValueOrDefault(outcome) + _counts[row];
        }

        return result;
    }
}
