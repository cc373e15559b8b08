using System.Globalization;
using ShiftRules.Formats.Text;

namespace ShiftRules.Formats.Qasm;

/// <summary>The grammar of OpenQASM's expressions and types.</summary>
internal sealed class ExpressionParser(Tokens tokens)
{
    /// <summary>Where to note the names that are mentioned, while a gate's body is parsed.</summary>
    public HashSet<string>? Used { get; set; }

    public static bool IsType(string word) =>
        word
            is "qubit"
                or "bit"
                or "int"
                or "uint"
                or "float"
                or "angle"
                or "bool"
                or "array"
                or "duration"
                or "stretch"
                or "complex";

    public Expression Parse() => Binary(1);

    public TypeName Type()
    {
        var keyword = IsType(tokens.Text) ? tokens.Advance() : throw tokens.Expected("a type such as float[64]");
        if (!tokens.Take("["))
        {
            return new(keyword, []);
        }

        if (keyword is "array" or "complex")
        {
            var item = tokens.Nested(Type);
            tokens.Take(",");
            return new(keyword == "array" ? item.Keyword : keyword, tokens.List(Parse, "]"));
        }

        // The size of a number is its precision, and we keep double precision.
        var size = Parse();
        tokens.Expect("]");
        return new(keyword, keyword is "qubit" or "bit" ? [size] : []);
    }

    /// <summary>An index, or a slice.</summary>
    public Expression Index()
    {
        var site = tokens.Site;
        Expression? Part() => tokens.Text is ":" or "]" ? null : Parse();
        var start = Part();
        if (!tokens.Take(":"))
        {
            return start ?? throw tokens.Expected("an index");
        }

        var second = Part();
        return tokens.Take(":") ? new Slice(site, start, second, Part()) : new Slice(site, start, null, second);
    }

    /// <summary>A name or other atom, with any indices after it.</summary>
    public Expression Operand() => Indices(Atom());

    public Expression Indices(Expression target)
    {
        while (tokens.Take("["))
        {
            target = new Indexed(target.Site, target, tokens.List(Index, "]"));
        }

        return target;
    }

    private static int Precedence(string symbol) =>
        symbol switch
        {
            "++" => 1,
            "||" => 2,
            "&&" => 3,
            "|" => 4,
            "&" => 5,
            "==" or "!=" => 6,
            "<" or ">" or "<=" or ">=" => 7,
            "<<" or ">>" => 8,
            "+" or "-" => 9,
            "*" or "/" or "%" => 10,
            _ => 0,
        };

    private Expression Binary(int lowest)
    {
        var left = tokens.Nested(Signed);
        while (Precedence(tokens.Text) is var level && level >= lowest)
        {
            var rest = new List<(string, Expression)>();
            while (Precedence(tokens.Text) == level)
            {
                rest.Add((tokens.Advance(), Binary(level + 1)));
            }

            left = new Chain(left.Site, left, rest);
        }

        return left;
    }

    private Expression Signed()
    {
        var site = tokens.Site;
        if (tokens.Text is "-" or "+" or "!")
        {
            return new Unary(site, tokens.Advance(), tokens.Nested(Signed));
        }

        var operand = Operand();
        return tokens.Text is "**" or "^"
            ? new Chain(site, operand, [(tokens.Advance(), tokens.Nested(Signed))])
            : operand;
    }

    private Expression Atom()
    {
        var site = tokens.Site;
        if (tokens.Kind is TokenKind.Number or TokenKind.Text)
        {
            var value = tokens.Kind == TokenKind.Number ? Number(tokens.Text) : Unknown.Bit;
            tokens.Advance();
            return new Constant(site, value);
        }

        if (tokens.Take("("))
        {
            var inner = Parse();
            tokens.Expect(")");
            return inner;
        }

        if (tokens.Take("{"))
        {
            return new Set(site, tokens.List(Parse, "}"));
        }

        if (tokens.Take("measure"))
        {
            return new Measure(site, tokens.Nested(Operand));
        }

        var name = tokens.Text is "int" or "uint" or "float" ? Type().Keyword : tokens.Name("a number, a name or '('");
        Used?.Add(name);
        return tokens.Take("(") ? new Call(site, name, tokens.List(Parse, ")")) : new Variable(site, name);
    }

    private Value Number(string text)
    {
        text = text.Replace("_", "", StringComparison.Ordinal);
        var length = Numbers.Length(text);
        if (text[length..] is "dt" or "ns" or "us" or "µs" or "μs" or "ms" or "s")
        {
            return new Unknown("found a duration, expected a number");
        }

        if (
            text is ['0', 'x' or 'b', ..]
            && uint.TryParse(
                text[2..],
                text[1] == 'x' ? NumberStyles.AllowHexSpecifier : NumberStyles.AllowBinarySpecifier,
                null,
                out var whole
            )
        )
        {
            return new Scalar(whole, IsInteger: true);
        }

        return length == text.Length && Numbers.Real(text) is { } value && double.IsFinite(value)
            ? new Scalar(value, IsInteger: text.All(char.IsAsciiDigit))
            : throw tokens.Expected("a finite real number, and * between a number and a name");
    }
}
