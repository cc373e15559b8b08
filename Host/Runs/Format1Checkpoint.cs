using System.Text.Json;
using ShiftRules.Formats;
using ShiftRules.Host.Commands;
using ShiftRules.Optimizers;
using ShiftRules.Storage;

namespace ShiftRules.Host.Runs;

/// <summary>
/// Reads a checkpoint of format 1: one line of JSON with a command line and a copy of its problem, and one with the
/// optimiser's state. The next save writes it as a journal.
/// </summary>
internal static class Format1Checkpoint
{
    private const string Mark = "shiftrules-checkpoint";

    /// <summary>Whether this is the start of such a file.</summary>
    public static bool Marks(string start) => start.Contains(Mark, StringComparison.Ordinal);

    public static CheckpointFile Read(string path, Invocation call)
    {
        if (TextFile.Read(path).Split('\n', 2) is not [var firstLine, var state])
        {
            throw CheckpointFile.NotOne(path);
        }

        var header = ReadHeader(firstLine, path);
        var checkpoint = Checkpoint.Parse(state, path);
        try
        {
            var parsed = CommandParser.Parse(header.Arguments);
            var original = new Invocation(parsed, call.Terminal, call.Cancellation);
            var problem = ProblemFile.Parse(header.Problem, "the run's copy of the problem");
            var command = OptimizeCommand.Stored(original, OptimizeCommand.WithGoal(original, problem));
            return parsed.Action is null && command.Simulator is not null
                ? new(command, checkpoint)
                : throw Damaged(path);
        }
        catch (InputException error)
        {
            throw error.At(path);
        }
    }

    private static Header ReadHeader(string line, string path)
    {
        try
        {
            var root = JsonElement.Parse(line);
            var version =
                root.ValueKind == JsonValueKind.Object && root.TryGetProperty("version", out var field)
                    ? field.GetRawText()
                    : "none";
            if (version != "1")
            {
                throw new InputException(path, $"found the version {version}, expected a checkpoint of version 1");
            }

            var header = root.Deserialize<Header>(StrictJson.Options);
            return header is { Arguments: ["optimize", ..] } && !header.Arguments.Contains(null!)
                ? header
                : throw Damaged(path);
        }
        catch (JsonException)
        {
            throw Damaged(path);
        }
    }

    private static InputException Damaged(string path) =>
        new($"{path}:1", "the checkpoint is damaged, expected it as it was written");

    private sealed record Header(string Format, int Version, List<string> Arguments, string Problem);
}
