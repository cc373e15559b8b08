using System.Security.Cryptography;
using System.Text;
using System.Text.Json;

namespace ShiftRules.Azure;

/// <summary>
/// An append-only file of JSON lines that one process holds at a time: <c>{"format":1}</c>, and then one
/// <c>{"check":"…","record":{…}}</c> for each record. The operating system drops the lock when the process dies.
/// </summary>
internal sealed class JournalFile : IDisposable
{
    public const int Format = 1;

    private static readonly byte[] FirstLine = Encoding.UTF8.GetBytes(Invariant($"{{\"format\":{Format}}}\n"));
    private static readonly int PrefixLength = Prefix([]).Length;

    private readonly FileStream _stream;

    // Where the last whole line ends. Anything after it is the remains of a write that a crash or a full disk cut short.
    private long _end;

    /// <summary>Takes the file, which must exist unless <paramref name="create"/> is set, and then must not.</summary>
    public JournalFile(string path, bool create)
    {
        Path = path;
        try
        {
            if (create)
            {
                Directory.CreateDirectory(System.IO.Path.GetDirectoryName(System.IO.Path.GetFullPath(path))!);
            }

            _stream = new(
                path,
                create ? FileMode.CreateNew : FileMode.Open,
                FileAccess.ReadWrite,
                FileShare.None,
                bufferSize: 0
            );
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

    /// <summary>Passes each record to <paramref name="apply"/>, and gives any refusal the line's number.</summary>
    public void Read(Action<JournalRecord> apply)
    {
        foreach (var (index, line) in Lines().Index())
        {
            try
            {
                var text = line.AsSpan().TrimEnd((byte)'\r');
                if (index > 0)
                {
                    apply(Decode(text));
                }
                else if (StrictJson.FormatOf(text) is var format and not Format)
                {
                    throw new InputException(
                        format is null
                            ? "found no format number, expected a run's journal"
                            : Invariant($"found journal format {format}, expected {Format}: update ShiftRules")
                    );
                }
            }
            catch (InputException error)
            {
                throw error.At(Invariant($"{Path}:{index + 1}"));
            }

            _end += line.Length + 1;
        }
    }

    /// <summary>Adds a record. If <paramref name="durable"/>, it is on the disk when this returns.</summary>
    public void Append(JournalRecord record, bool durable)
    {
        var json = JsonSerializer.SerializeToUtf8Bytes(record, StrictJson.Options);
        byte[] line = [.. _end == 0 ? FirstLine : [], .. Encode(json)];
        try
        {
            if (_stream.Length > _end)
            {
                _stream.SetLength(_end);
            }

            _stream.Position = _end;
            _stream.Write(line);
            _stream.Flush(flushToDisk: durable);
            _end += line.Length;
        }
        catch (IOException error)
        {
            throw new RunException($"{Path}: cannot write to the run's journal: {error.Message}", error);
        }
    }

    public void Dispose() => _stream.Dispose();

    /// <summary>The line that holds a record's JSON.</summary>
    internal static byte[] Encode(ReadOnlySpan<byte> json) => [.. Prefix(json), .. json, .. "}\n"u8];

    // EWOULDBLOCK on Linux and on macOS, and a sharing violation on Windows.
    private static bool IsLocked(IOException error) => error.HResult is 11 or 35 or unchecked((int)0x80070020);

    private static byte[] Prefix(ReadOnlySpan<byte> json) =>
        Encoding.UTF8.GetBytes($"{{\"check\":\"{Convert.ToHexStringLower(SHA256.HashData(json), 0, 4)}\",\"record\":");

    private static JournalRecord Decode(ReadOnlySpan<byte> line) =>
        line.Length > PrefixLength && line.StartsWith(Prefix(line[PrefixLength..^1]))
            ? StrictJson.Read<JournalRecord>(line[PrefixLength..^1])
            : throw new InputException(
                "found a damaged line, which does not match its checksum. If it is not the first record, "
                    + "delete it and all the lines after it: the run then finds its jobs again in the workspace"
            );

    /// <summary>The lines that have their line end.</summary>
    private IEnumerable<byte[]> Lines()
    {
        var buffer = new byte[1 << 16];
        using var line = new MemoryStream();
        for (int length; (length = _stream.Read(buffer)) > 0; )
        {
            var start = 0;
            for (int end; (end = Array.IndexOf(buffer, (byte)'\n', start, length - start)) >= 0; start = end + 1)
            {
                line.Write(buffer, start, end - start);
                yield return line.ToArray();
                line.SetLength(0);
            }

            line.Write(buffer, start, length - start);
            Limits.Check(line.Length, 4.0 * Limits.FileBytes, $"bytes in one line of {Path}");
        }
    }
}
