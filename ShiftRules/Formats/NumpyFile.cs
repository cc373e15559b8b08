using System.Buffers.Binary;
using System.Globalization;
using System.IO.Compression;
using System.Text;
using System.Text.Json;
using System.Text.RegularExpressions;
using ShiftRules.Formats.Text;

namespace ShiftRules.Formats;

/// <summary>
/// Turns the array that numpy.save or numpy.savez wrote into the text of a nested list, with a row on each line. The
/// readers then treat it as they treat JSON.
/// </summary>
internal sealed partial class NumpyFile
{
    private const int MostDimensions = 64;

    private readonly ReadOnlyMemory<byte> _data;
    private readonly int[] _shape;
    private readonly bool _isColumnMajor;
    private readonly bool _isBigEndian;

    /// <summary>NumPy's letter for the type: f, i, u, b for Boolean, or U for text in UTF-32.</summary>
    private readonly char _kind;
    private readonly int _itemBytes;
    private readonly StringBuilder _text = new();

    private NumpyFile(Literal header, ReadOnlyMemory<byte> data)
    {
        var type = header.Find("descr") ?? throw Damaged();
        var parts = SupportedType().Match(type.Text);
        if (!parts.Success)
        {
            throw Unsupported(type);
        }

        _isBigEndian = parts.Groups["order"].Value == ">";
        _kind = type.Text[1];
        _itemBytes = int.Parse(type.Text.AsSpan(2), CultureInfo.InvariantCulture) * (_kind == 'U' ? 4 : 1);
        _isColumnMajor = bool.TryParse(header.Find("fortran_order")?.Text, out var flag) ? flag : throw Damaged();
        _shape = Shape(header.Find("shape") ?? throw Damaged());
        _data = data;
    }

    private static ReadOnlySpan<byte> Magic => [0x93, (byte)'N', (byte)'U', (byte)'M', (byte)'P', (byte)'Y'];

    /// <summary>The array as text, or null if the bytes are neither a .npy file nor a .npz file.</summary>
    public static string? AsText(ArraySegment<byte> bytes)
    {
        var file = bytes.AsSpan().StartsWith("PK\x03\x04"u8) ? OnlyArrayOfArchive(bytes) : bytes;
        return file.AsSpan().StartsWith(Magic) ? Open(file).Write() : null;
    }

    /// <summary>A .npz file is a zip archive of .npy files. Any other archive gives no bytes.</summary>
    private static ArraySegment<byte> OnlyArrayOfArchive(ArraySegment<byte> bytes)
    {
        try
        {
            using var archive = new ZipArchive(new MemoryStream(bytes.Array!, bytes.Offset, bytes.Count));
            var names = archive.Entries.Select(entry => entry.FullName).ToList();
            if (names.Count == 0 || !names.TrueForAll(name => name.EndsWith(".npy", StringComparison.Ordinal)))
            {
                return ArraySegment<byte>.Empty;
            }

            if (names.Count > 1)
            {
                throw new InputException(
                    $"found the arrays {Source.Some(names.Select(name => name[..^4]))}, expected one: "
                        + "save it alone with numpy.save, after toarray() if it is sparse"
                );
            }

            using var array = archive.Entries[0].Open();
            return TextFile.Bytes(array);
        }
        catch (InvalidDataException)
        {
            throw new InputException("the zip archive is damaged or cut short");
        }
    }

    /// <summary>
    /// After the magic bytes come two for the version, the header's length (two bytes in version 1, four in versions
    /// 2 and 3), the header as a Python dictionary, and the items.
    /// </summary>
    private static NumpyFile Open(ReadOnlyMemory<byte> file)
    {
        var bytes = file.Span;
        if (bytes.Length < 12 || bytes[6] is < 1 or > 3)
        {
            throw Damaged();
        }

        var isFirstVersion = bytes[6] == 1;
        var start = isFirstVersion ? 10 : 12;
        var length = isFirstVersion
            ? BinaryPrimitives.ReadUInt16LittleEndian(bytes[8..])
            : BinaryPrimitives.ReadUInt32LittleEndian(bytes[8..]);
        if (length > bytes.Length - start)
        {
            throw Damaged();
        }

        Literal header;
        try
        {
            header = LiteralParser.Parse(new Source(Encoding.UTF8.GetString(bytes.Slice(start, (int)length)), ""));
        }
        catch (InputException)
        {
            throw Damaged();
        }

        return new(header, file[(start + (int)length)..]);
    }

    /// <summary>A single number counts as a list of one.</summary>
    private static int[] Shape(Literal shape)
    {
        // The parser takes the tuple (3,) for the number 3.
        Literal[] sizes = shape.Kind == LiteralKind.List ? [.. shape.Items] : [shape];
        if (sizes.Length > MostDimensions)
        {
            throw Damaged();
        }

        return sizes.Length == 0 ? [1] : Array.ConvertAll(sizes, size => size.ToCell().Ordinal ?? throw Damaged());
    }

    private static InputException Damaged() =>
        new("the NumPy file's header is damaged, or of a version other than 1, 2 and 3");

    private static InputException Unsupported(Literal type)
    {
        var found = type.Text switch
        {
            [_, 'O', ..] => "pickled Python objects",
            [_, 'c', ..] => "complex numbers",
            ['[', ..] => "records",
            var other => $"type {Source.Quote(other)}",
        };
        return new($"found a NumPy array of {found}, expected real numbers: save a plain array of dtype float");
    }

    [GeneratedRegex(@"^(?<order>[<>|])(f[248]|[iu][1248]|b1|U[1-9][0-9]{0,3})\z")]
    private static partial Regex SupportedType();

    private string Write()
    {
        var items = _shape.Aggregate(1.0, (product, size) => product * size);
        if (_shape.Contains(0))
        {
            throw new InputException("the NumPy array is empty");
        }

        Limits.Check(items, Limits.Values, "values in one file");
        var expected = items * _itemBytes;
        if (expected != _data.Length)
        {
            var cause = expected > _data.Length ? "it is cut short" : "it may hold several arrays";
            throw new InputException(
                Invariant($"the NumPy file has {_data.Length} bytes of data, expected {expected}: {cause}")
            );
        }

        WriteList(axis: 0, first: 0);
        return _text.ToString();
    }

    /// <summary>
    /// Writes the list along one axis that starts at the item with the index <paramref name="first"/>.
    /// </summary>
    private void WriteList(int axis, int first)
    {
        var fasterAxes = _isColumnMajor ? _shape[..axis] : _shape[(axis + 1)..];
        var stride = fasterAxes.Aggregate(1, (product, size) => product * size);
        var isInnermost = axis == _shape.Length - 1;
        _text.Append('[');
        for (var k = 0; k < _shape[axis]; k++)
        {
            if (k > 0)
            {
                _text.Append(isInnermost ? "," : ",\n");
            }

            if (isInnermost)
            {
                _text.Append(Item(first + (k * stride)));
            }
            else
            {
                WriteList(axis + 1, first + (k * stride));
            }

            Limits.Check(_text.Length, Limits.FileBytes, "characters in the array as text");
        }

        _text.Append(']');
    }

    private string Item(int index)
    {
        var stored = _data.Span.Slice(index * _itemBytes, _itemBytes);
        if (_kind == 'U')
        {
            var text = new UTF32Encoding(_isBigEndian, byteOrderMark: false).GetString(stored).TrimEnd('\0');
            return $"\"{JsonEncodedText.Encode(text)}\"";
        }

        var bits = 0UL;
        for (var k = 0; k < stored.Length; k++)
        {
            bits = (bits << 8) | stored[_isBigEndian ? k : stored.Length - 1 - k];
        }

        // Shifting a signed integer up and down again spreads its sign over the unused bits.
        var unusedBits = 64 - (8 * _itemBytes);
        var value = (_kind, _itemBytes) switch
        {
            ('f', 8) => BitConverter.UInt64BitsToDouble(bits),
            ('f', 4) => BitConverter.UInt32BitsToSingle((uint)bits),
            ('f', 2) => (double)BitConverter.UInt16BitsToHalf((ushort)bits),
            ('i', _) => (long)(bits << unusedBits) >> unusedBits,
            _ => bits,
        };
        var digits = value.ToString("R", CultureInfo.InvariantCulture);
        return _kind == 'f' && digits.All(char.IsAsciiDigit) ? digits + ".0" : digits;
    }
}
