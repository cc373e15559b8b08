using System.Text;
using ShiftRules.Circuits;
using ShiftRules.Formats.Text;

namespace ShiftRules.Formats;

/// <summary>Angle expressions as text, such as <c>2*a + sin(b)</c>.</summary>
internal sealed class AngleText
{
    private static readonly Dictionary<string, AngleOperation> Functions = new(StringComparer.OrdinalIgnoreCase)
    {
        ["sin"] = AngleOperation.Sin,
        ["cos"] = AngleOperation.Cos,
        ["tan"] = AngleOperation.Tan,
        ["exp"] = AngleOperation.Exp,
        ["log"] = AngleOperation.Log,
        ["ln"] = AngleOperation.Log,
        ["sqrt"] = AngleOperation.Sqrt,
        ["asin"] = AngleOperation.ArcSin,
        ["arcsin"] = AngleOperation.ArcSin,
        ["acos"] = AngleOperation.ArcCos,
        ["arccos"] = AngleOperation.ArcCos,
        ["atan"] = AngleOperation.ArcTan,
        ["arctan"] = AngleOperation.ArcTan,
        ["atan2"] = AngleOperation.ArcTan2,
        ["sinh"] = AngleOperation.Sinh,
        ["cosh"] = AngleOperation.Cosh,
        ["tanh"] = AngleOperation.Tanh,
        ["abs"] = AngleOperation.Abs,
        ["pow"] = AngleOperation.Power,
    };

    private readonly List<string> _names;
    private readonly Dictionary<string, Angle> _parameters = [];
    private readonly ExpansionLimit _limit;

    /// <summary>The angles of a circuit with these parameters.</summary>
    public AngleText(IReadOnlyList<string> parameters, ExpansionLimit? limit = null)
    {
        _names = [.. parameters];
        _limit = limit ?? new();
        for (var k = 0; k < parameters.Count; k++)
        {
            _parameters[parameters[k]] = Angle.Parameter(k);
        }
    }

    /// <summary>Whether a name that is not known becomes the next parameter.</summary>
    public bool IsOpen { get; init; }

    public IReadOnlyList<string> Names => _names;

    /// <summary>The function of this name, and how many arguments it takes.</summary>
    public static (AngleOperation Operation, int Arity)? Function(string name)
    {
        if (!Functions.TryGetValue(name, out var operation))
        {
            return null;
        }

        return (operation, operation is AngleOperation.ArcTan2 or AngleOperation.Power ? 2 : 1);
    }

    public Angle Parse(Source source)
    {
        var cursor = new Cursor(source) { HashComments = false, SlashComments = false };
        try
        {
            var angle = Sum(cursor);
            return cursor.AtEnd ? angle : throw cursor.Expected("one of + - * / ^ or the end of the angle");
        }
        catch (InputException error) when (error.Place is null)
        {
            throw source.Error(0, $"{Source.Quote(source.Text)}: {error.Cause}");
        }
    }

    /// <summary>Text that reads back as the same expression, bit for bit.</summary>
    public string Write(Angle angle)
    {
        string Operand(Angle operand) =>
            operand is { IsAffine: true, Offset: 0, Slopes: [(_, 1)] } or { IsConstant: true, Offset: > 0 }
                ? Write(operand)
                : $"({Write(operand)})";
        return angle.Operation switch
        {
            AngleOperation.Affine => WriteAffine(angle),
            AngleOperation.Add => $"{Operand(angle.Left!)} + {Operand(angle.Right!)}",
            AngleOperation.Multiply => $"{Operand(angle.Left!)}*{Operand(angle.Right!)}",
            AngleOperation.Divide => $"{Operand(angle.Left!)}/{Operand(angle.Right!)}",
            AngleOperation.Power => $"{Operand(angle.Left!)}^{Operand(angle.Right!)}",
            _ => WriteCall(angle),
        };
    }

    private string WriteCall(Angle angle)
    {
        var function = Functions.First(entry => entry.Value == angle.Operation).Key;
        return angle.Right is null
            ? $"{function}({Write(angle.Left!)})"
            : $"{function}({Write(angle.Left!)}, {Write(angle.Right)})";
    }

    private string WriteAffine(Angle angle)
    {
        var text = new StringBuilder(angle.Offset != 0 || angle.IsConstant ? Invariant($"{angle.Offset:R}") : "");
        foreach (var (parameter, slope) in angle.Slopes)
        {
            if (text.Length > 0)
            {
                text.Append(slope < 0 ? " - " : " + ");
            }
            else if (slope < 0)
            {
                text.Append('-');
            }

            text.Append(Math.Abs(slope) == 1 ? "" : Invariant($"{Math.Abs(slope):R}*"));
            text.Append(WriteName(_names[parameter]));
        }

        return text.ToString();
    }

    private static string WriteName(string name)
    {
        var isPlain = name.Length > 0 && Cursor.IsNameStart(name[0]) && name.All(Cursor.IsNamePart);
        return isPlain ? name : $"`{name.Replace("`", "``", StringComparison.Ordinal)}`";
    }

    private Angle Sum(Cursor cursor)
    {
        List<Angle> terms = [Product(cursor)];
        while (cursor.Next is '+' or '-')
        {
            var isAdded = cursor.Next == '+';
            cursor.Position++;
            var term = Product(cursor);
            terms.Add(isAdded ? term : _limit.Spend(-term));
            Limits.Check(terms.Count, Limits.AngleSize + 1, "operations in one angle");
        }

        return _limit.Sum(terms);
    }

    private Angle Product(Cursor cursor)
    {
        var product = Signed(cursor);
        while (cursor.Next is '*' or '/')
        {
            var isMultiplied = cursor.Next == '*';
            cursor.Position++;
            var operand = Signed(cursor);
            product = _limit.Spend(isMultiplied ? product * operand : product / operand);
        }

        return product;
    }

    /// <summary>-a^b is -(a^b), and a^b^c is a^(b^c).</summary>
    private Angle Signed(Cursor cursor)
    {
        // As deep as the deepest Angle, so that every angle can be written and read back.
        cursor.Enter((5 * Limits.Nesting) + 2);
        Angle value;
        if (cursor.Take("-"))
        {
            value = -Signed(cursor);
        }
        else
        {
            value = cursor.Take("+") ? Signed(cursor) : Atom(cursor);
        }

        if (cursor.Take("^") || cursor.Take("**"))
        {
            value = Angle.Apply(AngleOperation.Power, value, Signed(cursor));
        }

        cursor.Leave();
        return _limit.Spend(value);
    }

    private Angle Atom(Cursor cursor)
    {
        if (cursor.Number() is { } number)
        {
            return number;
        }

        if (cursor.Take("("))
        {
            return Argument(cursor, ")");
        }

        var start = cursor.Position;
        var name = Name(cursor);
        if (Function(name) is { } function && cursor.Take("("))
        {
            return function.Arity == 1
                ? Angle.Apply(function.Operation, Argument(cursor, ")"))
                : Angle.Apply(function.Operation, Argument(cursor, ","), Argument(cursor, ")"));
        }

        if (_parameters.TryGetValue(name, out var parameter))
        {
            return parameter;
        }

        if (name is "pi" or "Pi" or "PI" or "π")
        {
            return Math.PI;
        }

        var isCall = cursor.Next == '(';
        return IsOpen && !isCall ? Declare(name) : throw cursor.Source.Error(start, UnknownName(name, isCall));
    }

    private string UnknownName(string name, bool isCall)
    {
        if (isCall)
        {
            return $"unknown function {Source.Quote(name)}, expected one of {string.Join(' ', Functions.Keys)}";
        }

        var expected = _names.Count == 0 ? "a number or pi" : $"pi or a parameter ({Source.Some(_names)})";
        return $"unknown name {Source.Quote(name)}, expected {expected}";
    }

    private Angle Declare(string name)
    {
        _names.Add(name);
        Limits.Check(_names.Count, Limits.Parameters, "parameters");
        _parameters[name] = Angle.Parameter(_names.Count - 1);
        return _parameters[name];
    }

    private Angle Argument(Cursor cursor, string after)
    {
        var argument = Sum(cursor);
        cursor.Expect(after);
        return argument;
    }

    /// <summary><c>a</c>, <c>θ[3]</c>, or any text in backticks, where two stand for one.</summary>
    private static string Name(Cursor cursor)
    {
        var start = cursor.Position;
        while (cursor.Next == '`')
        {
            var length = cursor.Rest[1..].IndexOf('`');
            cursor.Position +=
                length >= 0 ? length + 2 : throw cursor.Error("this name never ends, expected a closing `");
        }

        if (cursor.Position > start)
        {
            return cursor
                .Source.Original[(start + 1)..(cursor.Position - 1)]
                .Replace("``", "`", StringComparison.Ordinal);
        }

        if (cursor.Name().IsEmpty)
        {
            throw cursor.Expected("a number, a parameter, a function or '(' in the angle");
        }

        while (cursor.Next == '[' && cursor.Rest.Contains(']'))
        {
            cursor.Position += cursor.Rest.IndexOf(']') + 1;
        }

        return cursor.Since(start).ToString();
    }
}
