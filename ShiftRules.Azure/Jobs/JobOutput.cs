using System.Text.Json;

namespace ShiftRules.Azure;

/// <summary>What a job measured, read from either of Microsoft's result formats.</summary>
/// <param name="Counts">By bit string, with the bits in the order in which the program recorded them.</param>
/// <param name="Dropped">Shots that failed or lost a qubit. They are not in the counts.</param>
internal sealed record JobOutput(SortedDictionary<string, long> Counts, long Dropped)
{
    /// <summary>Providers round their probabilities, so the sum may be a little above 1.</summary>
    private const double LargestProbabilitySum = 1.05;

    /// <summary>Reads an output blob. Its long list of single shots is skipped as it streams by.</summary>
    /// <exception cref="InvalidDataException">It is not the output of a program with this many bits.</exception>
    public static async Task<JobOutput> ReadAsync(
        Stream stream,
        int bits,
        long shots,
        CancellationToken cancellationToken
    )
    {
        OutputBlob? blob;
        try
        {
            blob = await JsonSerializer
                .DeserializeAsync<OutputBlob>(stream, cancellationToken: cancellationToken)
                .ConfigureAwait(false);
        }
        catch (JsonException error)
        {
            throw new InvalidDataException(
                $"it is not JSON of the expected shape, at {Printable.Of(error.Path ?? "$")}"
            );
        }

        return Tally(RowsOf(blob, shots), bits, shots);
    }

    private static IEnumerable<HistogramRow> RowsOf(OutputBlob? blob, long shots)
    {
        if (blob is { DataFormat: null or "microsoft.quantum-results.v2", Results: [{ Histogram: { } bins }] })
        {
            return bins.Select(RowOf);
        }

        if (blob is { DataFormat: null or "microsoft.quantum-results.v1", Results: null, Histogram: { } flat })
        {
            return Apportion(flat, shots);
        }

        throw new InvalidDataException(
            "it is not one result in the format microsoft.quantum-results.v2 or v1; "
                + "a provider's own format leaves the bit order open"
        );
    }

    private static JobOutput Tally(IEnumerable<HistogramRow> rows, int bits, long shots)
    {
        var counts = new SortedDictionary<string, long>(StringComparer.Ordinal);
        var dropped = 0L;
        var total = 0L;
        foreach (var (bitString, count) in rows.Where(row => row.Count > 0))
        {
            total += count;
            if (total > Limits.Shots || (bitString is not null && bitString.Length != bits))
            {
                throw new InvalidDataException(
                    Invariant($"found {count} shots with {bitString?.Length} bits, ")
                        + Invariant($"expected {shots} shots in all, of {bits} bits each")
                );
            }

            if (bitString is null)
            {
                dropped += count;
            }
            else
            {
                counts[bitString] = counts.GetValueOrDefault(bitString) + count;
            }
        }

        return new(counts, dropped);
    }

    private static HistogramRow RowOf(HistogramBin? bin) =>
        bin is { Count: >= 0 and <= Limits.Shots } && double.IsInteger(bin.Count.Value)
            ? new(OutcomeBits.Of(bin.Outcome), (long)bin.Count.Value)
            : throw new InvalidDataException("found a histogram entry with no whole count");

    /// <summary>
    /// Version 1 lists outcomes and probabilities in turn. They become counts by largest remainders, never by drawing,
    /// so every reading gives the same. Probabilities that sum to less than 1 give short counts.
    /// </summary>
    private static IEnumerable<HistogramRow> Apportion(List<JsonElement> flat, long shots)
    {
        var rows = flat.Chunk(2).Select(ReadPair).ToList();
        var sum = rows.Sum(row => row.Probability);
        if (sum > LargestProbabilitySum)
        {
            throw new InvalidDataException(Invariant($"found probabilities that sum to {sum}, expected 1"));
        }

        // Each row gets the whole part of its share. The spare shots go to the rows with the largest remainders.
        var shares = rows.ConvertAll(row => (row.BitString, Share: row.Probability / Math.Max(sum, 1) * shots));
        var spareShots = (long)Math.Round(shares.Sum(row => row.Share % 1));
        return shares
            .OrderByDescending(row => row.Share % 1)
            .Select((row, rank) => new HistogramRow(row.BitString, (long)row.Share + (rank < spareShots ? 1 : 0)));
    }

    private static (string? BitString, double Probability) ReadPair(JsonElement[] pair)
    {
        var endsInNumber = pair is [_, { ValueKind: JsonValueKind.Number }];
        if (!endsInNumber || !pair[1].TryGetDouble(out var probability) || probability < 0)
        {
            throw new InvalidDataException("found a histogram that is not outcomes and probabilities in turn");
        }

        return (OutcomeBits.Of(pair[0]), probability);
    }

    /// <summary>The bit string is null for shots that failed or lost a qubit.</summary>
    private readonly record struct HistogramRow(string? BitString, long Count);

    /// <summary>Version 2 fills <paramref name="Results"/>, and version 1 <paramref name="Histogram"/>.</summary>
    private sealed record OutputBlob(string? DataFormat, List<ProgramResult?>? Results, List<JsonElement>? Histogram);

    private sealed record ProgramResult(List<HistogramBin?>? Histogram);

    private sealed record HistogramBin(JsonElement Outcome, double? Count);
}
