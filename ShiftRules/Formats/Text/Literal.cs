using System.Globalization;
using System.Numerics;
using System.Text;

namespace ShiftRules.Formats.Text;

internal enum LiteralKind
{
    Null,
    Number,
    Text,

    /// <summary>A bare word, such as <c>true</c>.</summary>
    Name,
    List,
    Object,

    /// <summary>A Python call. Its arguments are its members.</summary>
    Call,

    /// <summary>A token that stands for the one whose index is its End. No <see cref="Literal"/> has this kind.</summary>
    Wrapper,
}

/// <summary>A JSON or Python value that knows its place in the file.</summary>
internal readonly struct Literal
{
    private readonly LiteralParser _tokens;
    private readonly int _index;

    public Literal(LiteralParser tokens, int index)
    {
        while (tokens[index].Kind == LiteralKind.Wrapper)
        {
            index = tokens[index].End;
        }

        (_tokens, _index) = (tokens, index);
    }

    public LiteralKind Kind => _tokens[_index].Kind;

    public int Position => _tokens[_index].Start;

    public Source Source => _tokens.Source;

    /// <summary>The value as it is written.</summary>
    public ReadOnlySpan<char> Spelling => Source.Text.AsSpan(Position, _tokens[_index].End - Position);

    /// <summary>A string's content, or the spelling of anything else.</summary>
    public string Text =>
        Kind == LiteralKind.Text
            ? Unescape(Source.Original.AsSpan(Position + 1, Spelling.Length - 2))
            : Spelling.ToString();

    /// <summary>The number, or the number in a string; otherwise null.</summary>
    public Complex? Number =>
        Kind == LiteralKind.Number ? Numbers.Complex(Spelling)
        : Kind == LiteralKind.Text ? Numbers.Complex(Inner().Text.AsSpan().Trim())
        : null;

    /// <summary>A list's items; none for anything else.</summary>
    public IEnumerable<Literal> Items => Kind == LiteralKind.List ? Children() : [];

    /// <summary>An object's members or a call's arguments, repeated keys included; none for anything else.</summary>
    public IEnumerable<(Literal Key, Literal Value)> Members
    {
        get
        {
            for (
                var key = _index + 1;
                Kind is LiteralKind.Object or LiteralKind.Call && key < _tokens[_index].After;
                key = _tokens[_tokens[key].After].After
            )
            {
                yield return (new(_tokens, key), new(_tokens, _tokens[key].After));
            }
        }
    }

    /// <summary>The member that has one of these lower-case names, in any letter case. Two such members are an error.</summary>
    public Literal? Find(params ReadOnlySpan<string> names)
    {
        Literal? found = null;
        foreach (var (key, value) in Members)
        {
            if (names.Contains(key.Text.Trim().ToLowerInvariant()))
            {
                found = found is null
                    ? value
                    : throw key.Error(
                        $"{Source.Quote(key.Text)} repeats an earlier field, expected only one of {Source.Some(names.ToArray())}"
                    );
            }
        }

        return found;
    }

    /// <summary>A string's content as a text to parse, whose places are in this file.</summary>
    public Source Inner()
    {
        var (source, start, text) = (Source, Position, Text);
        var verbatim = text.Length == Spelling.Length - 2;
        return new(text, offset => source.Place(verbatim ? start + 1 + offset : start));
    }

    public IEnumerable<Literal> List(string what) => Kind == LiteralKind.List ? Children() : throw Expected(what);

    public double Real(string what) =>
        Number is { Imaginary: 0, Real: var value }
            ? (double.IsFinite(value) ? value : throw Expected("a finite number"))
            : throw Expected(what);

    public int Whole(string what) =>
        Number is { Imaginary: 0, Real: <= int.MaxValue and var value } && Numbers.IsWhole(value)
            ? (int)value
            : throw Expected(what);

    public InputException Error(string cause) => Source.Error(Position, cause);

    public InputException Expected(string what) => Error($"found {Source.Quote(Spelling)}, expected {what}");

    private IEnumerable<Literal> Children()
    {
        for (var child = _index + 1; child < _tokens[_index].After; child = _tokens[child].After)
        {
            yield return new(_tokens, child);
        }
    }

    private string Unescape(ReadOnlySpan<char> text)
    {
        if (!text.Contains('\\'))
        {
            return text.ToString();
        }

        var plain = new StringBuilder(text.Length);
        for (var i = 0; i < text.Length; i++)
        {
            if (text[i] != '\\' || ++i == text.Length)
            {
                plain.Append(text[Math.Min(i, text.Length - 1)]);
            }
            else if (text[i] != 'u')
            {
                plain.Append("bfnrt".IndexOf(text[i]) is >= 0 and var known ? "\b\f\n\r\t"[known] : text[i]);
            }
            else if (
                i + 4 < text.Length
                && ushort.TryParse(
                    text.Slice(i + 1, 4),
                    NumberStyles.AllowHexSpecifier,
                    CultureInfo.InvariantCulture,
                    out var code
                )
            )
            {
                plain.Append((char)code);
                i += 4;
            }
            else
            {
                throw Expected("four hexadecimal digits after \\u");
            }
        }

        return plain.ToString();
    }

    /// <summary>A value from Start to End in the text. Its children follow it, and After is the index past them.</summary>
    internal readonly record struct Token(LiteralKind Kind, int Start, int End, int After);
}
