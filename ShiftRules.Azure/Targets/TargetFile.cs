using System.Text;
using System.Text.Json.Serialization;
using ShiftRules.Formats;

namespace ShiftRules.Azure;

/// <summary>A list of targets: the azure-targets.json that is built in, or a user's replacement.</summary>
internal sealed record TargetFile(
    int Format,
    List<TargetEntry> Targets,
    [property: JsonPropertyName("$schema")] string? Schema = null
)
{
    private const string BuiltIn = "azure-targets.json";

    public static ImmutableArray<AzureTarget> Read(string? path)
    {
        if (path is not null)
        {
            return Parse(TextFile.Read(path), path);
        }

        using var reader = new StreamReader(typeof(TargetFile).Assembly.GetManifestResourceStream(BuiltIn)!);
        return Parse(reader.ReadToEnd(), BuiltIn);
    }

    public static ImmutableArray<AzureTarget> Parse(string text, string name)
    {
        try
        {
            var entries = ReadEntries(Encoding.UTF8.GetBytes(text));
            var ids = new HashSet<string>(StringComparer.OrdinalIgnoreCase);
            var targets = ImmutableArray.CreateBuilder<AzureTarget>();
            foreach (var entry in entries)
            {
                if (!ids.Add(entry.Id))
                {
                    throw new InputException($"target '{entry.Id}' is listed twice");
                }

                targets.Add(new(entry, entries));
            }

            return targets.ToImmutable();
        }
        catch (InputException error)
        {
            throw error.At(name);
        }
    }

    private static List<TargetEntry> ReadEntries(byte[] json)
    {
        var format = StrictJson.FormatOf(json);
        if (format is not (null or 1))
        {
            throw new InputException(Invariant($"found format {format}, expected 1"));
        }

        var entries = StrictJson.Read<TargetFile>(json).Targets;
        if (entries.Count == 0 || entries.Exists(entry => entry is null))
        {
            throw new InputException(
                "found an empty list or a null under \"targets\", expected one object for each target"
            );
        }

        return entries;
    }
}
