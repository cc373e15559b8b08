namespace ShiftRules.Storage;

/// <summary>
/// A journal that one process holds at a time, and only appends to. The operating system drops the lock when the
/// process dies.
/// </summary>
internal sealed class JournalFile : IDisposable
{
    private readonly FileStream _stream;
    private readonly JournalLines _lines;

    /// <summary>
    /// Where the last whole line ends. Anything after it is a write that a crash or a full disk cut short.
    /// </summary>
    private long _end;

    /// <summary>Takes the file, which must exist unless <paramref name="create"/> is set, and then must not.</summary>
    public JournalFile(string path, JournalLines lines, bool create)
    {
        Path = path;
        _lines = lines;
        try
        {
            if (create)
            {
                Directory.CreateDirectory(System.IO.Path.GetDirectoryName(System.IO.Path.GetFullPath(path))!);
            }

            var mode = create ? FileMode.CreateNew : FileMode.Open;
            _stream = new(path, mode, FileAccess.ReadWrite, FileShare.None, bufferSize: 0);
        }
        catch (IOException error) when (IsLocked(error))
        {
            throw new RunException($"{path}: another process is working on this run. Stop it first, with Ctrl-C");
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw new InputException(path, $"cannot {(create ? "create" : "open")} the run's journal: {error.Message}");
        }
    }

    public string Path { get; }

    /// <summary>The format in which the journal was begun. It keeps that format.</summary>
    public int Format { get; private set; } = JournalLines.CurrentFormat;

    /// <summary>Passes each record to <paramref name="apply"/>, and gives any refusal the line's number.</summary>
    public void Read(Action<JournalRecord> apply) => (Format, _end) = _lines.Read(_stream, Path, apply);

    /// <summary>Adds a record. If <paramref name="durable"/>, it is on the disk when this returns.</summary>
    public void Append(JournalRecord record, bool durable)
    {
        var line = _lines.LineOf(record);
        var bytes = _end == 0 ? [.. JournalLines.FirstLine, .. line] : line;
        try
        {
            if (_stream.Length > _end)
            {
                _stream.SetLength(_end);
            }

            _stream.Position = _end;
            _stream.Write(bytes);
            _stream.Flush(flushToDisk: durable);
            _end += bytes.Length;
        }
        catch (IOException error)
        {
            throw new RunException($"{Path}: cannot write to the run's journal: {error.Message}", error);
        }
    }

    public void Dispose() => _stream.Dispose();

    /// <summary>The codes are EWOULDBLOCK on Linux and on macOS, and a sharing violation on Windows.</summary>
    private static bool IsLocked(IOException error) => error.HResult is 11 or 35 or unchecked((int)0x80070020);
}
