using System.Text;
using System.Text.Json;

namespace ShiftRules.Azure;

/// <summary>Reads the bit string of one entry in a job's histogram, which the service calls an outcome.</summary>
internal static class OutcomeBits
{
    private static readonly char[] Punctuation = ['[', ']', '(', ')', ',', ' ', '"', '\''];

    /// <summary>The bits of nested arrays and tuples, left to right; null for a failed shot or a lost qubit.</summary>
    public static string? Of(JsonElement outcome)
    {
        var bits = new StringBuilder();
        return TryAppend(bits, outcome) ? bits.ToString() : null;
    }

    private static bool TryAppend(StringBuilder bits, JsonElement outcome)
    {
        switch (outcome.ValueKind)
        {
            case JsonValueKind.Array:
                return outcome.EnumerateArray().All(item => TryAppend(bits, item));
            case JsonValueKind.Object:
                var hasFailed = outcome.TryGetProperty("Error", out _);
                return !hasFailed && TupleItems(outcome).All(item => TryAppend(bits, item));
            case JsonValueKind.Null or JsonValueKind.Undefined:
                throw new InvalidDataException("found an outcome that is missing, or an object that is not a tuple");
            default:
                // One bit, or version 1's text of a whole outcome, such as "([0], [1, 0])".
                var words = outcome.ToString().Split(Punctuation, StringSplitOptions.RemoveEmptyEntries);
                return words.All(word => TryAppend(bits, word));
        }
    }

    /// <summary>The fields Item1, Item2 and so on. One that is missing is undefined.</summary>
    private static IEnumerable<JsonElement> TupleItems(JsonElement tuple) =>
        Enumerable
            .Range(1, tuple.GetPropertyCount())
            .Select(number => tuple.TryGetProperty(Invariant($"Item{number}"), out var item) ? item : default);

    private static bool TryAppend(StringBuilder bits, string word)
    {
        switch (word)
        {
            case "0" or "Zero" or "False" or "false":
                bits.Append('0');
                return true;
            case "1" or "One" or "True" or "true":
                bits.Append('1');
                return true;
            case "-" or "2" or "Loss":
                return false;
            default:
                throw new InvalidDataException(
                    $"found the result '{Printable.Of(word)}', expected 0, 1 or a lost qubit"
                );
        }
    }
}
