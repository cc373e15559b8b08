using System.Text;
using System.Text.Unicode;

namespace ShiftRules.Formats;

/// <summary>The one place where a user's file becomes text.</summary>
internal static class TextFile
{
    /// <summary>The text of a file or pipe, with no byte-order mark and no CRLF.</summary>
    public static string Read(string path)
    {
        try
        {
            return Decode(Bytes(path)).Replace("\r\n", "\n", StringComparison.Ordinal);
        }
        catch (InputException error)
        {
            throw error.At(path);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw new InputException(
                path,
                Directory.Exists(path) ? "found a folder, expected a file"
                    : error is FileNotFoundException or DirectoryNotFoundException or ArgumentException ? "no such file"
                    : $"the file cannot be read: {error.Message}"
            );
        }
    }

    /// <summary>The text of an option that is either a file's name or the text itself, and what messages call it.</summary>
    public static (string Text, string Name) Load(string fileOrText, string option) =>
        Path.Exists(fileOrText) || LooksLikePath(fileOrText) ? (Read(fileOrText), fileOrText) : (fileOrText, option);

    /// <summary>Whether the text ends in an extension, or starts in a folder, as no operator or list of numbers does.</summary>
    private static bool LooksLikePath(string text) =>
        text.StartsWith('/')
        || text.StartsWith("./", StringComparison.Ordinal)
        || text.StartsWith("../", StringComparison.Ordinal)
        || (
            Path.GetExtension(text) is { Length: > 3 and < 10 } extension
            && extension.Skip(1).All(char.IsAsciiLetterLower)
        );

    private static ReadOnlySpan<byte> Bytes(string path)
    {
        const string What = "bytes in one file";
        using var file = new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite, bufferSize: 0);
        var length = file.CanSeek ? file.Length : 0;
        Limits.Check(length, Limits.FileBytes, What);
        using var bytes = new MemoryStream((int)length);
        var block = new byte[1 << 16];
        while (file.Read(block) is > 0 and var count)
        {
            Limits.Check(bytes.Length + count, Limits.FileBytes, What);
            bytes.Write(block, 0, count);
        }

        return bytes.GetBuffer().AsSpan(0, (int)bytes.Length);
    }

    private static string Decode(ReadOnlySpan<byte> bytes)
    {
        var text = bytes switch
        {
            [0x1F, 0x8B, ..] => throw new InputException("found gzip data, expected text: unpack the file first"),
            [(byte)'P', (byte)'K', 3, 4, ..] => throw new InputException(
                "found a zip archive or a spreadsheet, expected text: unpack it, or save it as CSV"
            ),
            [0x93, (byte)'N', (byte)'U', (byte)'M', ..] => throw new InputException(
                "found a binary NumPy array, expected text: write it with numpy.savetxt"
            ),
            [0xFF, 0xFE, 0, 0, ..] or [not 0, 0, 0, 0, ..] => Encoding.UTF32.GetString(bytes),
            [0, 0, 0xFE, 0xFF, ..] or [0, 0, 0, not 0, ..] => new UTF32Encoding(
                bigEndian: true,
                byteOrderMark: false
            ).GetString(bytes),
            [0xFF, 0xFE, ..] or [not 0, 0, ..] => Encoding.Unicode.GetString(bytes),
            [0xFE, 0xFF, ..] or [0, not 0, ..] => Encoding.BigEndianUnicode.GetString(bytes),
            [0xEF, 0xBB, 0xBF, ..] => Encoding.UTF8.GetString(bytes),

            // Whatever the code page, Latin-1 keeps ASCII as it is and distinct names distinct, so no number depends on the choice.
            _ => (Utf8.IsValid(bytes) ? Encoding.UTF8 : Encoding.Latin1).GetString(bytes),
        };
        return text.Contains('\0')
            ? throw new InputException("found binary data, expected text")
            : text.TrimStart('\uFEFF');
    }
}
