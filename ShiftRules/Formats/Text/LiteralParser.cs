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

    /// <summary>As <see cref="Parse"/>, but several objects in a row, as in JSON Lines, are read as a list.</summary>
    public static Literal ParseLines(Source source, int start)
    {
        var cursor = new Cursor(source, start);
        var parser = new LiteralParser(cursor);
        parser.Add(LiteralKind.List, start);
        var startsWithObject = cursor.Next == '{';
        var count = 0;
        do
        {
            parser.Value();
            cursor.Skip();
            count++;
        } while (startsWithObject && cursor.Next == '{');

        parser._tokens[0] = new(LiteralKind.List, start, cursor.Position, parser._tokens.Count);

        // Token 0 is the list of all the values, and token 1 is the first value.
        var root = count > 1 ? 0 : 1;
        return cursor.AtEnd ? new Literal(parser, root) : throw cursor.Expected("the end of the text");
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
                or "PauliList"
                or "Counter";

    private void Value()
    {
        cursor.Skip();
        var index = _tokens.Count;
        var start = cursor.Position;
        Add(LiteralKind.Null, start);
        var kind = cursor.Next switch
        {
            '{' => Items(LiteralKind.Object, "}"),
            '[' => Items(LiteralKind.List, "]"),
            '(' => Items(LiteralKind.List, ")"),
            '"' or '\'' => QuotedText(),
            _ => Unquoted(),
        };
        _tokens[index] = new(kind, start, cursor.Position, _tokens.Count);
        if (WrappedToken(index, cursor.Since(start)) is { } inner)
        {
            _tokens[index] = _tokens[index] with { Kind = LiteralKind.Wrapper, End = inner };
        }
    }

    /// <summary>The token that the value just parsed stands for, as (0.5+0j) and np.float64(0.5) do.</summary>
    private int? WrappedToken(int index, ReadOnlySpan<char> spelling)
    {
        var kind = _tokens[index].Kind;
        var tokensInside = _tokens.Count - index - 1;
        var holdsOneNumber = tokensInside == 1 && _tokens[^1].Kind == LiteralKind.Number;
        if (kind == LiteralKind.List && spelling[0] == '(' && holdsOneNumber)
        {
            return index + 1;
        }

        // A call's first token is the key of its first argument.
        var isConversion = kind == LiteralKind.Call && tokensInside > 1 && IsWrapper(spelling[..spelling.IndexOf('(')]);
        return isConversion ? index + 2 : null;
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
            if (cursor.Take(",") || cursor.Next == close[0])
            {
                continue;
            }

            // NumPy prints numbers, and rows of them, with only spaces between.
            var isArrayItem = kind == LiteralKind.List && _tokens[item].Kind is LiteralKind.Number or LiteralKind.List;
            var isFollowedBySpaceAndItem = cursor.Position > end && !cursor.AtEnd && cursor.Next != '}';
            if (!isArrayItem || !isFollowedBySpaceAndItem)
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
        var start = cursor.Position;
        var quote = cursor.Next;

        // Typographic quotation marks look plain in Source.Text, but do not close a string that a plain one opened.
        var opensPlain = Source.Original[start] == quote;
        cursor.Position++;
        while (cursor.Next != quote || (opensPlain && Source.Original[cursor.Position] != quote))
        {
            if (cursor.AtEnd)
            {
                throw Source.Error(start, $"this string never ends, expected a closing {quote}");
            }

            cursor.Position += cursor.Next == '\\' ? 2 : 1;
        }

        cursor.Position++;
        return LiteralKind.Text;
    }

    /// <summary>A number, a name or a call.</summary>
    private LiteralKind Unquoted()
    {
        var start = cursor.Position;
        cursor.Position += cursor.Next is '+' or '-' ? 1 : 0;
        var length = Numbers.Length(cursor.Rest);
        if (length > 0)
        {
            cursor.Position += length;
            SkipImaginaryPart();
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

        SkipIndex();
        if (cursor.Next == '(')
        {
            return Items(LiteralKind.Call, ")");
        }

        return name is "null" or "None" ? LiteralKind.Null : LiteralKind.Name;
    }

    /// <summary>An index is part of a name, as in θ[0].</summary>
    private void SkipIndex()
    {
        if (cursor.Rest is ['[', .. var index])
        {
            var digits = index.IndexOfAnyExceptInRange('0', '9');
            if (digits > 0 && index[digits] == ']')
            {
                cursor.Position += digits + 2;
            }
        }
    }

    private void SkipImaginaryPart()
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
