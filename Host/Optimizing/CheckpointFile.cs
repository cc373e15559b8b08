using System.Text.Json;
using ShiftRules.Azure;
using ShiftRules.Formats;
using ShiftRules.Optimizers;

namespace ShiftRules.Host.Optimizing;

/// <summary>An optimisation on disk, as two lines of JSON: the command with a copy of its problem, then the checkpoint.</summary>
internal sealed record CheckpointFile(StoredCommand Command, Checkpoint Checkpoint)
{
    private const string Kind = "shiftrules-checkpoint";
    private const int Version = 1;

    private static readonly JsonSerializerOptions Format = new(JsonSerializerOptions.Strict)
    {
        PropertyNamingPolicy = JsonNamingPolicy.CamelCase,
    };

    /// <summary>Whether a file begins as one of these, and not as a journal.</summary>
    public static bool IsOne(string path)
    {
        using var reader = new StreamReader(
            new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete)
        );
        var start = new char[64];
        return start.AsSpan(0, reader.ReadBlock(start)).Contains(Kind, StringComparison.Ordinal);
    }

    public static CheckpointFile Read(string path)
    {
        if (!IsOne(path) || TextFile.Read(path).Split('\n', 2) is not [var first, var second])
        {
            throw new InputException(
                path,
                "found some other file or a part of one, expected a checkpoint of 'optimize'"
            );
        }

        try
        {
            var version =
                JsonElement.Parse(first) is { ValueKind: JsonValueKind.Object } fields
                && fields.TryGetProperty("version", out var field)
                    ? field.GetRawText()
                    : "none";
            if (version != Invariant($"{Version}"))
            {
                throw new InputException(
                    path,
                    Invariant($"found the version {version}, expected a checkpoint of version {Version}")
                );
            }

            var header = JsonSerializer.Deserialize<Header>(first, Format);
            return header is { Arguments: ["optimize", ..] } && header.Arguments.All(argument => argument is not null)
                ? new(new(header.Arguments, header.Problem), Checkpoint.Parse(second, path))
                : throw new JsonException();
        }
        catch (JsonException)
        {
            throw new InputException($"{path}:1", "the checkpoint is damaged, expected it as it was written");
        }
    }

    public void Write(string path) =>
        AtomicFile.Write(
            path,
            $"{JsonSerializer.Serialize(new Header(Kind, Version, Command.Arguments, Command.Problem), Format)}\n{Checkpoint.ToJson()}\n"
        );

    private sealed record Header(string Format, int Version, List<string> Arguments, string Problem);
}
