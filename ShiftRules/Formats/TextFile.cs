using System.Text;
using System.Text.Unicode;

namespace ShiftRules.Formats;

/// <summary>The one place where a user's file becomes text.</summary>
internal static class TextFile
{
    /// <summary>The text of a file or pipe, with no byte-order mark and no CRLF.</summary>
    public static string Read(string path) => Read(path, bytes => Decode(bytes));

    /// <summary>As <see cref="Read(string)"/>, but a NumPy array is read too, as the text of a nested list.</summary>
    public static string ReadTextOrArray(string path) => Read(path, bytes => NumpyFile.AsText(bytes) ?? Decode(bytes));

    /// <summary>The text of an option that is a file's name or the text itself, and what messages call it.</summary>
    public static (string Text, string Name) Load(string fileOrText, string option) =>
        IsPath(fileOrText) ? (Read(fileOrText), fileOrText) : (fileOrText, option);

    /// <summary>As <see cref="Load"/>, with <see cref="ReadTextOrArray"/>.</summary>
    public static (string Text, string Name) LoadTextOrArray(string fileOrText, string option) =>
        IsPath(fileOrText) ? (ReadTextOrArray(fileOrText), fileOrText) : (fileOrText, option);

    /// <summary>The rest of a stream, up to the limit for a file.</summary>
    public static ArraySegment<byte> Bytes(Stream stream)
    {
        const string What = "bytes in one file";
        var length = stream.CanSeek ? stream.Length : 0;
        Limits.Check(length, Limits.FileBytes, What);
        using var bytes = new MemoryStream((int)length);
        var block = new byte[1 << 16];
        for (var count = stream.Read(block); count > 0; count = stream.Read(block))
        {
            Limits.Check(bytes.Length + count, Limits.FileBytes, What);
            bytes.Write(block, 0, count);
        }

        return new(bytes.GetBuffer(), 0, (int)bytes.Length);
    }

    private static string Read(string path, Func<ArraySegment<byte>, string> decode)
    {
        try
        {
            using var file = new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite, bufferSize: 0);
            return decode(Bytes(file));
        }
        catch (InputException error)
        {
            throw error.At(path);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw new InputException(path, WhyUnreadable(path, error));
        }
    }

    private static string WhyUnreadable(string path, Exception error)
    {
        if (Directory.Exists(path))
        {
            return "found a folder, expected a file";
        }

        var isMissing = error is FileNotFoundException or DirectoryNotFoundException or ArgumentException;
        return isMissing ? "no such file" : $"the file cannot be read: {error.Message}";
    }

    /// <summary>No operator or list of numbers starts in a folder or ends in an extension.</summary>
    private static bool IsPath(string text)
    {
        var startsInFolder = text is ['/', ..] or ['.', '/', ..] or ['.', '.', '/', ..];
        var extension = Path.GetExtension(text);
        var hasExtension = extension.Length is > 3 and < 10 && extension.Skip(1).All(char.IsAsciiLetterLower);
        return Path.Exists(text) || startsInFolder || hasExtension;
    }

    private static string Decode(ReadOnlySpan<byte> bytes)
    {
        var refusal = bytes switch
        {
            [0x1F, 0x8B, ..] => "found gzip data, expected text: unpack the file first",
            [(byte)'P', (byte)'K', 3, 4, ..] =>
                "found a zip archive or a spreadsheet, expected text: unpack it, or save it as CSV",
            [0x93, (byte)'N', (byte)'U', (byte)'M', ..] =>
                "found a binary NumPy array, expected text: only graphs and parameter values are read from one",
            [0x80, >= 2 and <= 5, ..] => "found a Python pickle, expected text: save the data as CSV or JSON",
            _ => null,
        };
        if (refusal is not null)
        {
            throw new InputException(refusal);
        }

        var text = EncodingOf(bytes).GetString(bytes);
        if (text.Contains('\0'))
        {
            throw new InputException("found binary data, expected text");
        }

        return text.TrimStart('\uFEFF').Replace("\r\n", "\n", StringComparison.Ordinal);
    }

    /// <summary>The byte-order mark decides, or else the zero bytes of a first character in ASCII.</summary>
    private static Encoding EncodingOf(ReadOnlySpan<byte> bytes) =>
        bytes switch
        {
            [0xFF, 0xFE, 0, 0, ..] or [not 0, 0, 0, 0, ..] => Encoding.UTF32,
            [0, 0, 0xFE, 0xFF, ..] or [0, 0, 0, not 0, ..] => new UTF32Encoding(bigEndian: true, byteOrderMark: false),
            [0xFF, 0xFE, ..] or [not 0, 0, ..] => Encoding.Unicode,
            [0xFE, 0xFF, ..] or [0, not 0, ..] => Encoding.BigEndianUnicode,
            [0xEF, 0xBB, 0xBF, ..] => Encoding.UTF8,

            // Whatever the code page, Latin-1 keeps ASCII as it is and distinct names distinct, so no number
            // depends on the choice.
            _ => Utf8.IsValid(bytes) ? Encoding.UTF8 : Encoding.Latin1,
        };
}
