using System.Text.Json;
using System.Text.Json.Serialization;
using System.Text.RegularExpressions;

namespace ShiftRules.Azure;

/// <summary>JSON for our own files, where a missing, repeated or unknown field is an error.</summary>
internal static partial class StrictJson
{
    public static JsonSerializerOptions Options { get; } = new(JsonSerializerOptions.Strict)
    {
        PropertyNamingPolicy = JsonNamingPolicy.CamelCase,
        DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingNull,
    };

    /// <summary>Reads a <typeparamref name="T"/>, or refuses with the JSON path of the fault.</summary>
    public static T Read<T>(ReadOnlySpan<byte> json)
    {
        try
        {
            return JsonSerializer.Deserialize<T>(json, Options) ?? throw new InputException("found null, expected an object");
        }
        catch (JsonException error)
        {
            var cause = TypeName().Replace(error.Message.Split(" Path: ")[0], "the expected type");
            throw new InputException(Printable.Of(json.Contains((byte)'\n') ? Invariant($"line {error.LineNumber + 1}, {error.Path}: {cause}") : $"{error.Path}: {cause}"));
        }
        catch (NotSupportedException)
        {
            throw new InputException("found an object with no \"type\", expected that field first");
        }
    }

    /// <summary>The "format" number of an object, read before the rest, whose shape depends on it. Null if there is none.</summary>
    public static int? FormatOf(ReadOnlySpan<byte> json) => Peek<Versioned>(json)?.Format;

    /// <summary>The fields of a <typeparamref name="T"/>, whatever else is there. Null if the JSON has another shape.</summary>
    public static T? Peek<T>(ReadOnlySpan<byte> json)
        where T : class
    {
        try
        {
            return JsonSerializer.Deserialize<T>(json, JsonSerializerOptions.Web);
        }
        catch (JsonException)
        {
            return null;
        }
    }

    [GeneratedRegex(@"(?:(?:\.NET )?type )?'?(?:ShiftRules|System)\.[\w.+`\[\],]*[\w\]]'?")]
    private static partial Regex TypeName();

    private sealed record Versioned(int? Format);
}
