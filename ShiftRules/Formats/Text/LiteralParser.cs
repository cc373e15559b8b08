namespace ShiftRules.Formats.Text;

/// <summary>
/// Parses JSON and what Python prints (single quotes, tuples, complex numbers, NumPy arrays, calls), with comments and
/// trailing commas, into one flat list of tokens.
/// </summary>
internal sealed class LiteralParser(Cursor cursor)
{
    private readonly List<Literal.Token> _tokens = [];

    public Source Source => cursor.Source;

    public Literal.Token this[int index] => _tokens[index];

    /// <summary>The one value that the rest of the text holds.</summary>
    public static Literal Parse(Source source, int start = 0)
    {
        var cursor = new Cursor(source, start);
        var parser = new LiteralParser(cursor);
        parser.Value();
        cursor.Skip();
        return cursor.AtEnd ? new Literal(parser, 0) : throw cursor.Expected("the end of the text");
    }

    /// <summary>Whether a call of this name only gives a number or a list another type.</summary>
    public static bool IsWrapper(ReadOnlySpan<char> name) =>
        name[(name.LastIndexOf('.') + 1)..]
            is "array"
                or "Array"
                or "tensor"
                or "float"
                or "float32"
                or "float64"
                or "int32"
                or "int64"
                or "complex128"
                or "str_"
                or "Pauli"
                or "PauliList";

    private void Value()
    {
        cursor.Skip();
        var (index, start) = (_tokens.Count, cursor.Position);
        Add(LiteralKind.Null, start);
        var kind = cursor.Next switch
        {
            '{' => Items(LiteralKind.Object, "}"),
            '[' => Items(LiteralKind.List, "]"),
            '(' => Items(LiteralKind.List, ")"),
            '"' or '\'' => QuotedText(),
            _ => Bare(),
        };
        _tokens[index] = new(kind, start, cursor.Position, _tokens.Count);

        // (0.5+0j) and np.float64(0.5) stand for what they hold.
        var whole = cursor.Since(start);
        var inner =
            kind == LiteralKind.List
            && whole[0] == '('
            && _tokens.Count == index + 2
            && _tokens[^1].Kind == LiteralKind.Number
                ? index + 1
            : kind == LiteralKind.Call && _tokens.Count > index + 2 && IsWrapper(whole[..whole.IndexOf('(')])
                ? index + 2
            : 0;
        if (inner > 0)
        {
            _tokens[index] = _tokens[index] with { Kind = LiteralKind.Wrapper, End = inner };
        }
    }

    private void Add(LiteralKind kind, int start)
    {
        Source.Check(_tokens.Count + 1, Limits.Values, "values in one file", start);
        _tokens.Add(new(kind, start, cursor.Position, _tokens.Count + 1));
    }

    private LiteralKind Items(LiteralKind kind, string close)
    {
        cursor.Enter();
        cursor.Position++;
        while (!cursor.Take(close))
        {
            if (kind == LiteralKind.Object)
            {
                Value();
                cursor.Expect(":");
            }
            else if (kind == LiteralKind.Call)
            {
                Keyword();
            }

            var item = _tokens.Count;
            Value();
            var end = cursor.Position;

            // NumPy prints numbers, and rows of them, with only spaces between.
            if (
                !cursor.Take(",")
                && cursor.Next != close[0]
                && !(
                    kind == LiteralKind.List
                    && _tokens[item].Kind is LiteralKind.Number or LiteralKind.List
                    && cursor.Position > end
                    && !cursor.AtEnd
                    && cursor.Next != '}'
                )
            )
            {
                throw cursor.Expected($"',' or '{close}'");
            }
        }

        cursor.Leave();
        return kind;
    }

    /// <summary>An argument's key, which is empty if it is given by position.</summary>
    private void Keyword()
    {
        var start = cursor.Position;
        if (cursor.Name().IsEmpty || cursor.Next != '=')
        {
            cursor.Position = start;
        }

        Add(LiteralKind.Name, start);
        cursor.Position += cursor.Position > start ? 1 : 0;
    }

    private LiteralKind QuotedText()
    {
        var (start, quote) = (cursor.Position, cursor.Next);
        var plain = Source.Original[start] == quote;
        for (
            cursor.Position++;
            cursor.Next != quote || (plain && Source.Original[cursor.Position] != quote);
            cursor.Position += cursor.Next == '\\' ? 2 : 1
        )
        {
            if (cursor.AtEnd)
            {
                throw Source.Error(start, $"this string never ends, expected a closing {quote}");
            }
        }

        cursor.Position++;
        return LiteralKind.Text;
    }

    private LiteralKind Bare()
    {
        var start = cursor.Position;
        cursor.Position += cursor.Next is '+' or '-' ? 1 : 0;
        if (Numbers.Length(cursor.Rest) is > 0 and var length)
        {
            cursor.Position += length;
            ImaginaryPart();
            return LiteralKind.Number;
        }

        var signed = cursor.Position > start;
        var name = Cursor.IsNameStart(cursor.Next) ? cursor.While(c => Cursor.IsNamePart(c) || c == '.') : [];
        if (Numbers.Real(name) is not null)
        {
            return LiteralKind.Number;
        }

        if (signed || name.IsEmpty)
        {
            cursor.Position = start;
            throw cursor.Rest.StartsWith("...")
                ? cursor.Error("found '...': the list was cut short when it was printed, expected all of it")
                : cursor.Expected("a value");
        }

        // An index is part of a name, as in θ[0].
        if (
            cursor.Rest is ['[', .. var index]
            && index.IndexOfAnyExceptInRange('0', '9') is > 0 and var digits
            && index[digits] == ']'
        )
        {
            cursor.Position += digits + 2;
        }

        return cursor.Next == '(' ? Items(LiteralKind.Call, ")")
            : name is "null" or "None" ? LiteralKind.Null
            : LiteralKind.Name;
    }

    private void ImaginaryPart()
    {
        var end = cursor.Position;
        cursor.SkipSpaces();
        if (cursor.Next is '+' or '-')
        {
            cursor.Position++;
            cursor.SkipSpaces();
            cursor.Position += Numbers.Length(cursor.Rest);
        }

        cursor.Position = cursor.Next is 'j' or 'J' ? cursor.Position + 1 : end;
    }
}
