using System.Text.Json;
using ShiftRules.Formats;
using ShiftRules.Formats.Text;

namespace ShiftRules.QSharp;

/// <summary>What an import needs of a project's qsharp.json.</summary>
/// <param name="LanguageFeatures">The switches that the compiler is given.</param>
/// <param name="Dependencies">The alias of each, and the path of its folder from this project's.</param>
internal sealed record QSharpManifest(
    ImmutableArray<string> LanguageFeatures,
    ImmutableArray<(string Alias, string Path)> Dependencies
)
{
    public const string FileName = "qsharp.json";

    public static QSharpManifest Read(string path)
    {
        var manifest = ReadObject(path);
        IEnumerable<JsonElement>? features = Member(manifest, "languageFeatures", JsonValueKind.Array, path)
            ?.EnumerateArray();
        IEnumerable<JsonProperty>? dependencies = Member(manifest, "dependencies", JsonValueKind.Object, path)
            ?.EnumerateObject();
        return new(
            [.. features?.Select(feature => feature.ToString()) ?? []],
            [.. dependencies?.Select(dependency => (dependency.Name, FolderOf(dependency, path))) ?? []]
        );
    }

    private static string FolderOf(JsonProperty dependency, string path)
    {
        var folder = Member(dependency.Value, "path", JsonValueKind.String, path)?.GetString();
        if (folder is null || folder.Contains('\0'))
        {
            throw new InputException(
                path,
                $"the dependency {Source.Quote(dependency.Name)} has no \"path\". "
                    + "Nothing is fetched from GitHub: clone it, and give its folder as {\"path\": \"...\"}"
            );
        }

        return folder;
    }

    private static JsonElement ReadObject(string path)
    {
        try
        {
            var manifest = JsonElement.Parse(
                TextFile.Read(path),
                new() { AllowTrailingCommas = true, CommentHandling = JsonCommentHandling.Skip }
            );
            return manifest.ValueKind == JsonValueKind.Object
                ? manifest
                : throw new InputException(path, "found other JSON, expected an object such as {}");
        }
        catch (JsonException error)
        {
            var place = Invariant($"{path}:{error.LineNumber + 1}:{error.BytePositionInLine + 1}");
            throw new InputException(place, "found faulty JSON, expected a Q# manifest such as {}");
        }
    }

    /// <summary>The member with this name, which must be of this kind, or null if there is none.</summary>
    private static JsonElement? Member(JsonElement parent, string name, JsonValueKind kind, string path)
    {
        if (parent.ValueKind != JsonValueKind.Object || !parent.TryGetProperty(name, out var member))
        {
            return null;
        }

        if (member.ValueKind != kind)
        {
            var expected = kind.ToString().ToLowerInvariant();
            throw new InputException(
                path,
                $"found {Source.Quote(member.GetRawText())} for \"{name}\", expected a JSON {expected}"
            );
        }

        return member;
    }
}
