using System.Globalization;
using ShiftRules.Formats.Text;

namespace ShiftRules.Formats.Qasm;

/// <summary>The grammar of OpenQASM's expressions and types.</summary>
internal sealed class ExpressionParser(TokenStream tokens)
{
    /// <summary>Where to note the names that are mentioned, while a gate's body is parsed.</summary>
    public HashSet<string>? MentionedNames { get; set; }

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
        var place = tokens.Place;
        Expression? Part() => tokens.Text is ":" or "]" ? null : Parse();
        var start = Part();
        if (!tokens.Take(":"))
        {
            return start ?? throw tokens.Expected("an index");
        }

        var second = Part();
        return tokens.Take(":")
            ? new RangeExpression(place, start, second, Part())
            : new RangeExpression(place, start, null, second);
    }

    /// <summary>A name or other atom, with any indices after it.</summary>
    public Expression Operand() => Indices(Atom());

    public Expression Indices(Expression target)
    {
        while (tokens.Take("["))
        {
            target = new IndexExpression(target.Place, target, tokens.List(Index, "]"));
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

    /// <summary>An expression whose operators have at least this precedence.</summary>
    private Expression Binary(int lowest)
    {
        var left = tokens.Nested(Signed);
        while (Precedence(tokens.Text) >= lowest)
        {
            var level = Precedence(tokens.Text);
            var rest = new List<(string, Expression)>();
            while (Precedence(tokens.Text) == level)
            {
                rest.Add((tokens.Advance(), Binary(level + 1)));
            }

            left = new ChainExpression(left.Place, left, rest);
        }

        return left;
    }

    private Expression Signed()
    {
        var place = tokens.Place;
        if (tokens.Text is "-" or "+" or "!")
        {
            var sign = tokens.Advance();
            return tokens.Text is "," or ")"
                ? new ConstantExpression(place, UnusableValue.Label)
                : new UnaryExpression(place, sign, tokens.Nested(Signed));
        }

        var operand = Operand();
        return tokens.Text is "**" or "^"
            ? new ChainExpression(place, operand, [(tokens.Advance(), tokens.Nested(Signed))])
            : operand;
    }

    private Expression Atom()
    {
        var place = tokens.Place;
        if (tokens.Kind is TokenKind.Number or TokenKind.Text)
        {
            var value = tokens.Kind == TokenKind.Number ? Number(tokens.Text) : UnusableValue.Bit;
            tokens.Advance();
            return new ConstantExpression(place, value);
        }

        if (tokens.Take("("))
        {
            var inner = Parse();
            tokens.Expect(")");

            // Qiskit writes the imaginary number i/π as 1/(1*pi)j.
            return tokens.Take("j") ? new ConstantExpression(place, UnusableValue.ComplexNumber) : inner;
        }

        if (tokens.Take("{"))
        {
            return new SetExpression(place, tokens.List(Parse, "}"));
        }

        if (tokens.Take("measure"))
        {
            return new MeasureExpression(place, tokens.Nested(Operand));
        }

        var name = tokens.Text is "int" or "uint" or "float" ? Type().Keyword : tokens.Name("a number, a name or '('");
        MentionedNames?.Add(name);
        return tokens.Take("(")
            ? new CallExpression(place, name, tokens.List(Parse, ")"))
            : new NameExpression(place, name);
    }

    private QasmValue Number(string text)
    {
        text = text.Replace("_", "", StringComparison.Ordinal);
        var suffix = text[Numbers.Length(text)..];
        if (suffix is "dt" or "ns" or "us" or "µs" or "μs" or "ms" or "s")
        {
            return UnusableValue.Duration;
        }

        if (suffix is "j" or "im")
        {
            return UnusableValue.ComplexNumber;
        }

        if (text is ['0', 'x' or 'b', ..])
        {
            var style = text[1] == 'x' ? NumberStyles.AllowHexSpecifier : NumberStyles.AllowBinarySpecifier;
            if (uint.TryParse(text[2..], style, CultureInfo.InvariantCulture, out var whole))
            {
                return new Scalar(whole, IsInteger: true);
            }
        }

        return suffix.Length == 0 && Numbers.Real(text) is { } value && double.IsFinite(value)
            ? new Scalar(value, IsInteger: text.All(char.IsAsciiDigit))
            : throw tokens.Expected("a finite real number, and * between a number and a name");
    }
}
