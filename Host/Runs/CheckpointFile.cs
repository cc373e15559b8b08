using ShiftRules.Formats;
using ShiftRules.Optimizers;
using ShiftRules.Storage;

namespace ShiftRules.Host.Runs;

/// <summary>
/// An optimisation on a simulator, as a journal of two records: its command and its latest state. Nothing in it was
/// paid for, so each save replaces the whole file.
/// </summary>
internal sealed record CheckpointFile(StoredCommand Command, Checkpoint Checkpoint)
{
    private const int SniffedCharacters = 100;

    private static readonly JournalLines Lines = new();

    /// <summary>
    /// Whether a file begins as a checkpoint. One that cannot be read is left to the journal, which says why.
    /// </summary>
    public static bool IsOne(string path)
    {
        var start = StartOf(path);
        return Format1Checkpoint.Marks(start)
            || start.Contains("\"record\":{\"type\":\"command\"", StringComparison.Ordinal);
    }

    /// <param name="path">A checkpoint of any format.</param>
    /// <param name="call">Lends its terminal to the reading of an old checkpoint's command line.</param>
    public static CheckpointFile Read(string path, Invocation call)
    {
        if (Format1Checkpoint.Marks(StartOf(path)))
        {
            return Format1Checkpoint.Read(path, call);
        }

        var records = new List<JournalRecord>();
        if (IsOne(path))
        {
            using var stream = OpenShared(path);
            Lines.Read(stream, path, records.Add);
        }

        if (records is not [CommandRecord commandRecord, StateRecord state])
        {
            throw NotOne(path);
        }

        var command = StoredCommand.Read(commandRecord, path);
        var isWhole = command is { Optimization: not null, Simulator.Backend: not BackendKind.Azure };
        return isWhole ? new(command, state.ReadCheckpoint(path)) : throw NotOne(path);
    }

    public static InputException NotOne(string path) =>
        new(path, "found some other file or a part of one, expected a checkpoint of 'optimize'");

    public void Write(string path)
    {
        byte[] text =
        [
            .. JournalLines.FirstLine,
            .. Lines.LineOf(Command.ToRecord()),
            .. Lines.LineOf(StateRecord.Of(Checkpoint)),
        ];
        AtomicFile.Write(path, text);
    }

    private static FileStream OpenShared(string path) =>
        new(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete);

    private static string StartOf(string path)
    {
        try
        {
            using var reader = new StreamReader(OpenShared(path));
            var start = new char[SniffedCharacters];
            return new(start, 0, reader.ReadBlock(start));
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            return "";
        }
    }
}
