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

    /// <summary>
    /// A token that stands for the one whose index is its End. No <see cref="Literal"/> has this kind.
    /// </summary>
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

        _tokens = tokens;
        _index = index;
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
        Kind switch
        {
            LiteralKind.Number => Numbers.Complex(Spelling),
            LiteralKind.Text => Numbers.Complex(Inner().Text.AsSpan().Trim()),
            _ => null,
        };

    /// <summary>A list's items; none for anything else.</summary>
    public IEnumerable<Literal> Items => Kind == LiteralKind.List ? Children() : [];

    /// <summary>An object's members or a call's arguments, repeated keys included; none for anything else.</summary>
    public IEnumerable<(Literal Key, Literal Value)> Members
    {
        get
        {
            if (Kind is not (LiteralKind.Object or LiteralKind.Call))
            {
                yield break;
            }

            var key = _index + 1;
            while (key < _tokens[_index].After)
            {
                var value = _tokens[key].After;
                yield return (new(_tokens, key), new(_tokens, value));
                key = _tokens[value].After;
            }
        }
    }

    public IEnumerable<Cell> Keys => Members.Select(member => member.Key.ToCell());

    /// <summary>
    /// The member that has one of these lower-case names, in any letter case. Two such members are an error.
    /// </summary>
    public Literal? Find(params ReadOnlySpan<string> names)
    {
        Literal? found = null;
        foreach (var (key, value) in Members)
        {
            if (!names.Contains(key.Text.Trim().ToLowerInvariant()))
            {
                continue;
            }

            if (found is not null)
            {
                var choices = Source.Some(names.ToArray());
                throw key.Error($"{Source.Quote(key.Text)} repeats an earlier field, expected only one of {choices}");
            }

            found = value;
        }

        return found;
    }

    /// <summary>A string's content as a text to parse, whose places are in this file.</summary>
    public Source Inner()
    {
        var source = Source;
        var start = Position;
        var text = Text;
        var verbatim = text.Length == Spelling.Length - 2;
        return new(text, offset => source.Place(verbatim ? start + 1 + offset : start));
    }

    public IEnumerable<Literal> List(string what) => Kind == LiteralKind.List ? Children() : throw Expected(what);

    /// <summary>
    /// The value as a table's cell. A null is empty, and a list loses its spaces so that it can be a name.
    /// </summary>
    public Cell ToCell() =>
        Kind switch
        {
            LiteralKind.Null => new("", Position),
            LiteralKind.List => new(string.Concat(Text.Where(c => !char.IsWhiteSpace(c))), Position),
            _ => new(Text.Trim(), Position),
        };

    public double Real(string what)
    {
        if (Number is not { Imaginary: 0, Real: var value })
        {
            throw Expected(what);
        }

        return double.IsFinite(value) ? value : throw Expected("a finite number");
    }

    public int Whole(string what) =>
        Number is { Imaginary: 0, Real: var value } && value <= int.MaxValue && Numbers.IsWhole(value)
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
        while (!text.IsEmpty)
        {
            var (character, length) = text switch
            {
                ['\\', 'u', .. var digits] => (CharacterOfCode(digits), 6),
                ['\\', var letter, ..] => (Escaped(letter), 2),
                _ => (text[0], 1),
            };
            plain.Append(character);
            text = text[length..];
        }

        return plain.ToString();
    }

    private char CharacterOfCode(ReadOnlySpan<char> digits) =>
        digits.Length >= 4
        && ushort.TryParse(digits[..4], NumberStyles.AllowHexSpecifier, CultureInfo.InvariantCulture, out var code)
            ? (char)code
            : throw Expected("four hexadecimal digits after \\u");

    private static char Escaped(char letter) =>
        letter switch
        {
            'b' => '\b',
            'f' => '\f',
            'n' => '\n',
            'r' => '\r',
            't' => '\t',
            _ => letter,
        };

    /// <summary>
    /// A value from Start to End in the text. Its children follow it, and After is the index past them.
    /// </summary>
    internal readonly record struct Token(LiteralKind Kind, int Start, int End, int After);
}
