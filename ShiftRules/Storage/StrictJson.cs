using System.Text.Json;
using System.Text.Json.Serialization;

namespace ShiftRules.Storage;

/// <summary>JSON for our own files, where a missing, repeated or unknown field is an error.</summary>
internal static class StrictJson
{
    private static readonly JsonSerializerOptions Lenient = new(JsonSerializerOptions.Web)
    {
        AllowTrailingCommas = true,
        ReadCommentHandling = JsonCommentHandling.Skip,
    };

    public static JsonSerializerOptions Options { get; } =
        new(JsonSerializerOptions.Strict)
        {
            PropertyNamingPolicy = JsonNamingPolicy.CamelCase,
            DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingNull,
            AllowTrailingCommas = true,
            ReadCommentHandling = JsonCommentHandling.Skip,
        };

    /// <summary>The same, with the members of enums written as the tool's options spell them.</summary>
    public static JsonSerializerOptions WithNamedEnums { get; } =
        new(Options)
        {
            Converters = { new JsonStringEnumConverter(JsonNamingPolicy.KebabCaseLower, allowIntegerValues: false) },
        };

    /// <summary>Reads a <typeparamref name="T"/>, or refuses with the JSON path of the fault.</summary>
    public static T Read<T>(ReadOnlySpan<byte> json, JsonSerializerOptions? options = null)
    {
        try
        {
            return JsonSerializer.Deserialize<T>(json, options ?? Options)
                ?? throw new InputException("found null, expected an object");
        }
        catch (JsonException error)
        {
            var place = json.Contains((byte)'\n')
                ? Invariant($"line {error.LineNumber + 1}, {error.Path}")
                : error.Path;
            throw new InputException(Printable.Of($"{place}: {Cause(error)}"));
        }
        catch (NotSupportedException)
        {
            throw new InputException(
                "found an object that does not say what it is, expected \"type\" or \"kind\" first"
            );
        }
    }

    /// <summary>
    /// The "format" number of an object, on which the shape of the rest depends. Null if there is none.
    /// </summary>
    public static int? FormatOf(ReadOnlySpan<byte> json) => Peek<Versioned>(json)?.Format;

    /// <summary>The fields of a <typeparamref name="T"/>, whatever else is there. Null for another shape.</summary>
    public static T? Peek<T>(ReadOnlySpan<byte> json)
        where T : class
    {
        try
        {
            return JsonSerializer.Deserialize<T>(json, Lenient);
        }
        catch (JsonException)
        {
            return null;
        }
    }

    /// <summary>The serializer's complaint, without its talk of .NET types.</summary>
    private static string Cause(JsonException error)
    {
        var complaint = error.Message.Split(" Path: ")[0];
        bool Says(string words) => complaint.Contains(words, StringComparison.Ordinal);

        if (Says("could not be mapped"))
        {
            return "found a field that this format does not have";
        }

        if (Says("missing required"))
        {
            var fields = complaint[(complaint.LastIndexOf(':') + 1)..].TrimEnd('.');
            return $"found an object with fields missing, expected{fields}";
        }

        if (Says("allow null"))
        {
            return "found null, expected a value";
        }

        if (Says("could not be converted"))
        {
            var isDate = error.Path?.EndsWith(".date", StringComparison.Ordinal) == true;
            return isDate
                ? "found another kind of value, expected a date such as 2026-03-27"
                : "found a value of the wrong kind or size: numbers take no quotes, and counts no decimal point";
        }

        return complaint;
    }

    private sealed record Versioned(int? Format);
}
