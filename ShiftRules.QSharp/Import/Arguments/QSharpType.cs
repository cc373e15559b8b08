using System.Text.RegularExpressions;

namespace ShiftRules.QSharp;

/// <summary>The type of an argument, taken apart as far as it may hold parameters and qubits.</summary>
/// <param name="Printed">The type as the compiler prints it.</param>
internal sealed partial record QSharpType(string Printed)
{
    public const string Double = "Double";
    public const string Qubit = "Qubit";

    /// <summary>The type of an array's elements, or null if this is no array.</summary>
    public QSharpType? Element { get; init; }

    /// <summary>The members of a tuple or a struct, with their names if they have any. Null for other types.</summary>
    public List<(string? Name, QSharpType Type)>? Members { get; init; }

    /// <summary>The name by which a struct's constructor is called. It is empty for a tuple.</summary>
    public string Constructor { get; init; } = "";

    /// <summary>Whether its one member stands by itself, and not in a tuple of one item.</summary>
    public bool IsBare { get; init; }

    /// <summary>The type as Q# writes it.</summary>
    public string Text => Display(Printed);

    /// <summary>A type that the compiler has printed, as Q# writes it.</summary>
    public static string Display(string printed) =>
        NamedType().Replace(FunctorParameter().Replace(printed, ""), "${name}");

    /// <summary>
    /// Takes a printed type apart. <paramref name="findStruct"/> gets the name and number of a struct.
    /// </summary>
    public static QSharpType Parse(string printed, Func<string, string, QSharpType?> findStruct)
    {
        if (printed.EndsWith("[]", StringComparison.Ordinal))
        {
            return new(printed) { Element = Parse(printed[..^2], findStruct) };
        }

        if (printed == "Unit")
        {
            return new(printed) { Members = [] };
        }

        if (printed.StartsWith('(') && TupleItems(printed) is { } items)
        {
            return new(printed) { Members = [.. items.Select(item => ((string?)null, Parse(item, findStruct)))] };
        }

        var named = NamedType().Match(printed);
        var isStruct = printed.StartsWith("UDT<", StringComparison.Ordinal);
        var definition = isStruct ? findStruct(named.Groups["name"].Value, named.Groups["item"].Value) : null;
        return definition is null ? new(printed) : definition with { Printed = printed };
    }

    /// <summary>Whether a value of this type has a <see cref="Double"/> or a <see cref="Qubit"/> in it.</summary>
    public bool Holds(string primitive) =>
        Printed == primitive
        || Element?.Holds(primitive) == true
        || Members?.Exists(member => member.Type.Holds(primitive)) == true;

    /// <summary>The items between the outer parentheses, or null if those enclose the type of a callable.</summary>
    private static List<string>? TupleItems(string printed)
    {
        var items = new List<string>();
        var start = 1;
        var depth = 0;
        foreach (var (position, character) in printed.Index())
        {
            if (depth == 1 && character is '=' or '-')
            {
                return null;
            }

            if (depth == 1 && character is ',' or ')' && position > start)
            {
                items.Add(printed[start..position].Trim());
                start = position + 1;
            }

            depth += character == '(' ? 1 : 0;
            depth -= character == ')' ? 1 : 0;
        }

        return items;
    }

    [GeneratedRegex("""(UDT|Param)<"(?<name>[^"]*)": (Item (?<item>\d+))?[^>]*>""")]
    private static partial Regex NamedType();

    [GeneratedRegex(@" is Param<\d+>")]
    private static partial Regex FunctorParameter();
}
