using ShiftRules.Formats.Building;
using ShiftRules.Formats.Text;

namespace ShiftRules.Formats.Qasm;

internal enum TokenKind
{
    End,
    Name,
    Number,
    Text,
    Symbol,
}

/// <summary>The tokens of an OpenQASM file, with one of them in view.</summary>
internal sealed class TokenStream
{
    private static readonly string[] Symbols =
    [
        "->",
        "**",
        "++",
        "==",
        "!=",
        "<=",
        ">=",
        "&&",
        "||",
        "<<",
        ">>",
        "+=",
        "-=",
        "*=",
        "/=",
        .. "()[]{},;:@=+-*/%^<>!&|~".Select(c => c.ToString()),
    ];

    private readonly Cursor _cursor;
    private readonly ProgramMessages _messages;

    public TokenStream(Source source, ProgramMessages messages)
    {
        _cursor = new(source) { HashComments = false };
        _messages = messages;
        Advance();
    }

    public TokenKind Kind { get; private set; }

    /// <summary>The token as written. A string keeps its quotes, and a number its unit.</summary>
    public string Text { get; private set; } = "";

    public SourcePlace Place { get; private set; }

    /// <summary>How many tokens the syntax trees in memory were made from.</summary>
    public int Held { get; set; }

    /// <summary>Moves on, and returns the token that was in view.</summary>
    public string Advance()
    {
        var passed = Text;
        _cursor.Skip();
        while (_cursor.Next == '#' || _cursor.Rest.StartsWith("pragma "))
        {
            SkipDirective();
            _cursor.Skip();
        }

        Place = new(_cursor.Source, _cursor.Position);
        Held++;
        _cursor.Source.Check(Held, Limits.Values / 2, "tokens in the definitions and one statement", Place.Position);
        (Kind, Text) = Scan();
        return passed;
    }

    public bool Take(string text)
    {
        var found = Text == text;
        if (found)
        {
            Advance();
        }

        return found;
    }

    public void Expect(string text)
    {
        if (!Take(text))
        {
            throw Expected($"'{text}'");
        }
    }

    public string Name(string what) => Kind == TokenKind.Name ? Advance() : throw Expected(what);

    /// <summary>Items with commas between them, up to and including <paramref name="close"/>.</summary>
    public List<T> List<T>(Func<T> item, string close)
    {
        var items = new List<T>();
        while (!Take(close))
        {
            items.Add(item());
            if (Text != close && !Take(","))
            {
                throw Expected($"',' or '{close}'");
            }
        }

        return items;
    }

    public T Nested<T>(Func<T> parse)
    {
        _cursor.Enter();
        var result = parse();
        _cursor.Leave();
        return result;
    }

    /// <summary>Moves past the rest of the line of the token in view.</summary>
    public void SkipLine()
    {
        _cursor.SkipLine();
        Advance();
    }

    public InputException Expected(string what)
    {
        var found = Kind == TokenKind.End ? "the end of the file" : Source.Quote(Text);
        return Place.Error($"found {found}, expected {what}");
    }

    /// <summary>Moves past a pragma, or another line that starts with #.</summary>
    private void SkipDirective()
    {
        var place = new SourcePlace(_cursor.Source, _cursor.Position);
        _cursor.SkipLine();
        var line = _cursor.Since(place.Position).TrimEnd();
        if (!line.TrimStart("# ").StartsWith("pragma") && line is not ['#', >= 'a' and <= 'z', ..])
        {
            // A comment in the style of Python.
            return;
        }

        var changesState =
            line.Contains(" noise ", StringComparison.Ordinal) || line.Contains(" unitary", StringComparison.Ordinal);
        if (changesState && line.Contains("pragma", StringComparison.Ordinal))
        {
            throw place.Error("this pragma applies noise or a matrix, expected a unitary ansatz of gates");
        }

        _messages.Note(place, $"passed over {Source.Quote(line)}, and any other line of its kind", kind: "pragma");
    }

    private (TokenKind, string) Scan()
    {
        var start = _cursor.Position;
        var first = _cursor.Next;
        if (_cursor.AtEnd)
        {
            return (TokenKind.End, "");
        }

        if (first is '"' or '\'')
        {
            var length = _cursor.Rest[1..].IndexOfAny(first, '\n');
            if (length < 0 || _cursor.Peek(length + 1) != first)
            {
                throw _cursor.Error("this string never ends");
            }

            _cursor.Position += length + 2;
            return (TokenKind.Text, _cursor.Since(start).ToString());
        }

        var digits = Numbers.Length(_cursor.Rest);
        if (digits > 0 || first == '$' || Cursor.IsNameStart(first))
        {
            _cursor.Position += Math.Max(digits, 1);
            _cursor.While(Cursor.IsNamePart);
            return (digits > 0 ? TokenKind.Number : TokenKind.Name, _cursor.Since(start).ToString());
        }

        foreach (var symbol in Symbols)
        {
            if (symbol[0] == first && _cursor.Take(symbol))
            {
                return (TokenKind.Symbol, symbol);
            }
        }

        throw _cursor.Expected("OpenQASM");
    }
}
