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
            var json = Encoding.UTF8.GetBytes(text);
            if (StrictJson.FormatOf(json) is { } format and not 1)
            {
                throw new InputException(Invariant($"found format {format}, expected 1"));
            }

            var targets = StrictJson.Read<TargetFile>(json).Targets;
            if (targets.Count == 0 || targets.Exists(target => target is null))
            {
                throw new InputException(
                    "found an empty list or a null under \"targets\", expected one object for each target"
                );
            }

            var ids = new HashSet<string>(StringComparer.OrdinalIgnoreCase);
            return
            [
                .. targets.Select(target =>
                    ids.Add(target.Id)
                        ? new AzureTarget(target, targets)
                        : throw new InputException($"target '{target.Id}' is listed twice")
                ),
            ];
        }
        catch (InputException error)
        {
            throw error.At(name);
        }
    }
}
