using System.Security.Cryptography;
using System.Text;
using System.Text.Json;
using System.Text.Json.Serialization.Metadata;

namespace ShiftRules.Storage;

/// <summary>
/// The text of a journal: the line <c>{"format":2}</c>, and then one line <c>{"check":"…","record":{…}}</c> for each
/// record. The check is the start of the SHA-256 of the record's JSON.
/// </summary>
internal sealed class JournalLines
{
    public const int CurrentFormat = 2;

    private const int CheckBytes = 4;

    private static readonly int PrefixLength = Prefix([]).Length;

    private readonly JsonSerializerOptions _options;

    /// <param name="otherRecords">The types of record, each with its name, besides the command and the state.</param>
    public JournalLines(params JsonDerivedType[] otherRecords)
    {
        JsonDerivedType[] records =
        [
            new(typeof(CommandRecord), "command"),
            new(typeof(StateRecord), "state"),
            .. otherRecords,
        ];
        void NameTheRecords(JsonTypeInfo type)
        {
            if (type.Type == typeof(JournalRecord))
            {
                type.PolymorphismOptions = new() { TypeDiscriminatorPropertyName = "type" };
                Array.ForEach(records, type.PolymorphismOptions.DerivedTypes.Add);
            }
        }

        _options = new(StrictJson.WithNamedEnums)
        {
            TypeInfoResolver = new DefaultJsonTypeInfoResolver { Modifiers = { NameTheRecords } },
        };
    }

    public static byte[] FirstLine { get; } = Encoding.UTF8.GetBytes(Invariant($"{{\"format\":{CurrentFormat}}}\n"));

    /// <summary>The line that holds a record's JSON.</summary>
    public static byte[] Seal(ReadOnlySpan<byte> json) => [.. Prefix(json), .. json, .. "}\n"u8];

    public byte[] LineOf(JournalRecord record)
    {
        // A record that cannot be read back would strand the run once it is paid for.
        var line = Seal(JsonSerializer.SerializeToUtf8Bytes(record, _options));
        Limits.Check(line.Length, Limits.PlanBytes, "bytes in one record of a journal");
        return line;
    }

    /// <summary>Passes each record to <paramref name="apply"/>, and gives any refusal the line's number.</summary>
    /// <returns>The format, and where the last whole line ends. What follows is a write that was cut short.</returns>
    public (int Format, long End) Read(Stream stream, string path, Action<JournalRecord> apply)
    {
        var format = CurrentFormat;
        var end = 0L;
        foreach (var (index, line) in WholeLines(stream, path).Index())
        {
            try
            {
                var text = line.AsSpan().TrimEnd((byte)'\r');
                if (index == 0)
                {
                    format = FormatOf(text);
                }
                else
                {
                    apply(RecordOf(text));
                }
            }
            catch (InputException error)
            {
                throw error.At(Invariant($"{path}:{index + 1}"));
            }

            end += line.Length + 1;
        }

        return (format, end);
    }

    private static int FormatOf(ReadOnlySpan<byte> firstLine) =>
        StrictJson.FormatOf(firstLine) switch
        {
            null => throw new InputException("found no format number, expected a run's journal"),
            int format and >= 1 and <= CurrentFormat => format,
            var format => throw new InputException(
                Invariant($"found journal format {format}, expected 1 to {CurrentFormat}: update ShiftRules")
            ),
        };

    private static byte[] Prefix(ReadOnlySpan<byte> json)
    {
        var check = Convert.ToHexStringLower(SHA256.HashData(json), 0, CheckBytes);
        return Encoding.UTF8.GetBytes($"{{\"check\":\"{check}\",\"record\":");
    }

    /// <summary>The lines that have their line end, without it.</summary>
    private static IEnumerable<byte[]> WholeLines(Stream stream, string path)
    {
        var buffer = new byte[1 << 16];
        using var line = new MemoryStream();
        for (var length = stream.Read(buffer); length > 0; length = stream.Read(buffer))
        {
            var rest = buffer.AsMemory(0, length);
            for (var end = rest.Span.IndexOf((byte)'\n'); end >= 0; end = rest.Span.IndexOf((byte)'\n'))
            {
                line.Write(rest.Span[..end]);
                yield return line.ToArray();
                line.SetLength(0);
                rest = rest[(end + 1)..];
            }

            line.Write(rest.Span);
            Limits.Check(line.Length, Limits.PlanBytes, $"bytes in one line of {path}");
        }
    }

    private JournalRecord RecordOf(ReadOnlySpan<byte> line)
    {
        if (line.Length > PrefixLength && line.StartsWith(Prefix(line[PrefixLength..^1])))
        {
            return StrictJson.Read<JournalRecord>(line[PrefixLength..^1], _options);
        }

        throw new InputException(
            "found a damaged line, which does not match its checksum. In the journal of a run on Azure, if it comes "
                + "after the first batch's record, delete it and all the lines after it: the run then finds its jobs "
                + "again in the workspace"
        );
    }
}
