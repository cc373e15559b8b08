using System.Text;
using System.Text.Json;

namespace ShiftRules.Azure;

/// <summary>What a job measured, read from either of Microsoft's result formats.</summary>
/// <param name="Counts">By outcome, with the bits in the order in which the program recorded them.</param>
/// <param name="Dropped">Shots that failed or lost a qubit. They are not in the counts.</param>
internal sealed record JobOutput(SortedDictionary<string, long> Counts, long Dropped)
{
    /// <summary>Reads an output blob. The list of single shots, which is most of it, is skipped as it streams by.</summary>
    /// <exception cref="InvalidDataException">It is not the output of a program with this many bits.</exception>
    public static async Task<JobOutput> ReadAsync(
        Stream stream,
        int bits,
        long shots,
        CancellationToken cancellationToken
    )
    {
        Blob? blob;
        try
        {
            blob = await JsonSerializer
                .DeserializeAsync<Blob>(stream, cancellationToken: cancellationToken)
                .ConfigureAwait(false);
        }
        catch (JsonException error)
        {
            throw new InvalidDataException(
                $"it is not JSON of the expected shape, at {Printable.Of(error.Path ?? "$")}"
            );
        }

        var rows = blob switch
        {
            { DataFormat: null or "microsoft.quantum-results.v2", Results: [{ Histogram: { } bins }] } => bins.Select(
                Row
            ),
            { DataFormat: null or "microsoft.quantum-results.v1", Results: null, Histogram: { } flat } => Apportion(
                flat,
                shots
            ),
            _ => throw new InvalidDataException(
                "it is not one result in the format microsoft.quantum-results.v2 or v1; a provider's own format leaves the bit order open"
            ),
        };
        var (counts, dropped, total) = (new SortedDictionary<string, long>(StringComparer.Ordinal), 0L, 0L);
        foreach (var (outcome, count) in rows.Where(row => row.Count > 0))
        {
            total += count;
            if (total > Limits.Shots || (outcome is not null && outcome.Length != bits))
            {
                throw new InvalidDataException(
                    Invariant(
                        $"found {count} shots with {outcome?.Length} bits, expected {shots} shots in all, of {bits} bits each"
                    )
                );
            }

            if (outcome is null)
            {
                dropped += count;
            }
            else
            {
                counts[outcome] = counts.GetValueOrDefault(outcome) + count;
            }
        }

        return new(counts, dropped);
    }

    private static (string? Outcome, long Count) Row(Bin? bin) =>
        bin is { Count: >= 0 and <= Limits.Shots } && double.IsInteger(bin.Count.Value)
            ? (BitsOf(bin.Outcome), (long)bin.Count.Value)
            : throw new InvalidDataException("found a histogram entry with no whole count");

    /// <summary>
    /// Version 1 lists outcomes and probabilities in turn. They become counts by largest remainders, never by drawing, so
    /// every reading gives the same. Probabilities that sum to less than 1 give short counts.
    /// </summary>
    private static IEnumerable<(string? Outcome, long Count)> Apportion(List<JsonElement> flat, long shots)
    {
        static (string? Outcome, double Chance) Read(JsonElement[] pair) =>
            pair is [var outcome, { ValueKind: JsonValueKind.Number } number]
            && number.TryGetDouble(out var chance)
            && chance >= 0
                ? (BitsOf(outcome), chance)
                : throw new InvalidDataException("found a histogram that is not outcomes and probabilities in turn");

        var rows = flat.Chunk(2).Select(Read).ToList();
        var sum = rows.Sum(row => row.Chance);
        if (sum > 1.05)
        {
            throw new InvalidDataException(Invariant($"found probabilities that sum to {sum}, expected 1"));
        }

        var shares = rows.Select(row => (row.Outcome, Share: row.Chance / Math.Max(sum, 1) * shots)).ToList();
        var spare = (long)Math.Round(shares.Sum(row => row.Share % 1));
        return shares
            .OrderByDescending(row => row.Share % 1)
            .Select((row, rank) => (row.Outcome, (long)row.Share + (rank < spare ? 1 : 0)));
    }

    /// <summary>The bits of nested arrays and tuples, left to right; null for a failed shot or a lost qubit.</summary>
    private static string? BitsOf(JsonElement outcome)
    {
        var bits = new StringBuilder();
        return Append(bits, outcome) ? bits.ToString() : null;
    }

    private static bool Append(StringBuilder bits, JsonElement outcome) =>
        outcome.ValueKind switch
        {
            JsonValueKind.Array => outcome.EnumerateArray().All(item => Append(bits, item)),
            JsonValueKind.Object when outcome.TryGetProperty("Error", out _) => false,
            JsonValueKind.Object => Enumerable
                .Range(1, outcome.GetPropertyCount())
                .All(k => Append(bits, outcome.TryGetProperty(Invariant($"Item{k}"), out var item) ? item : default)),
            JsonValueKind.Null or JsonValueKind.Undefined => throw new InvalidDataException(
                "found an outcome that is missing, or an object that is not a tuple"
            ),
            _ => outcome
                .ToString()
                .Split(['[', ']', '(', ')', ',', ' ', '"', '\''], StringSplitOptions.RemoveEmptyEntries)
                .All(word => Append(bits, word)),
        };

    private static bool Append(StringBuilder bits, string word)
    {
        if (word is "-" or "2" or "Loss")
        {
            return false;
        }

        bits.Append(
            word switch
            {
                "0" or "Zero" or "False" or "false" => '0',
                "1" or "One" or "True" or "true" => '1',
                _ => throw new InvalidDataException(
                    $"found the result '{Printable.Of(word)}', expected 0, 1 or a lost qubit"
                ),
            }
        );
        return true;
    }

    private sealed record Blob(string? DataFormat, List<Result?>? Results, List<JsonElement>? Histogram);

    private sealed record Result(List<Bin?>? Histogram);

    private sealed record Bin(JsonElement Outcome, double? Count);
}
