using ShiftRules.Circuits;
using ShiftRules.Formats.Text;
using ShiftRules.Formats.Values;

namespace ShiftRules.Formats;

/// <summary>Reads the values of a circuit's parameters, in order or by name: lists, tables, JSON, and what NumPy prints.</summary>
public static class ParameterValues
{
    /// <summary>The values in a file, in the circuit's order. Parameters that a file of names leaves out take their <paramref name="defaults"/>.</summary>
    /// <exception cref="InputException">The file is faulty, or does not fit the circuit's parameters.</exception>
    public static ImmutableArray<double> Read(string path, Circuit circuit, IReadOnlyList<double>? defaults = null) =>
        Parse(TextFile.Read(path), circuit, defaults, path);

    /// <summary>As <see cref="Read"/>, from text such as <c>0.1,-0.2</c> or <c>a=0.1,b=pi/4</c>, which messages call <paramref name="name"/>.</summary>
    public static ImmutableArray<double> Parse(
        string text,
        Circuit circuit,
        IReadOnlyList<double>? defaults = null,
        string name = "values"
    ) => Assign(new(text, name), circuit).Complete(defaults);

    /// <summary>As <see cref="Parse"/>, where the values decide how many parameters there are. Names is empty if the text gives none.</summary>
    internal static (ImmutableArray<string> Names, ImmutableArray<double> Values) ParseUnnamed(
        string text,
        string name = "values"
    ) => Assign(new(text, name), null).Given;

    /// <summary>A number, or an expression such as "pi/4".</summary>
    internal static double Constant(Literal value, string? parameter = null) =>
        value is { Kind: LiteralKind.Text or LiteralKind.Name, Number: null }
            ? Constant(value.Inner())
            : value.Real(parameter is null ? "a number" : $"a number for {Source.Quote(parameter)}");

    internal static double Constant(Source expression) => new AngleText([]).Parse(expression).Offset;

    private static Assignment Assign(Source source, Circuit? circuit)
    {
        var cursor = new Cursor(source);
        cursor.Skip();
        var start = cursor.Position;
        var call = cursor.While(c => Cursor.IsNamePart(c) || c == '.');
        var isData = call.IsEmpty
            ? cursor.Next is '[' or '{'
                || (cursor.Next == '(' && cursor.Rest.TrimEnd()[^1] == ')' && cursor.Rest.Contains(','))
            : LiteralParser.IsWrapper(call) && cursor.Next == '(';
        var assignment = new Assignment(source, circuit);
        if (isData)
        {
            FromData(LiteralParser.Parse(source, start), assignment);
        }
        else
        {
            new ValueTable(new Table(source), assignment).Read();
        }

        return assignment;
    }

    private static void FromData(Literal data, Assignment assignment)
    {
        if (data.Kind != LiteralKind.Object)
        {
            InOrder(data, assignment);
        }
        else if (
            data.Members.Any(member => assignment.Knows(member.Key.Text))
            || (data.Find("values", "params", "x", "optimal_point") ?? data.Find("parameters"))
                is not { Kind: LiteralKind.List or LiteralKind.Object } values
        )
        {
            foreach (var (key, value) in data.Members)
            {
                ByName(key.Text, key.Position, value, assignment);
            }
        }
        else if (
            data.Find("parameters", "names") is { } names
            && names.Position != values.Position
            && names.Kind == LiteralKind.List
            && values.Kind == LiteralKind.List
        )
        {
            // What `optimize --json` prints.
            foreach (
                var (name, value) in names.Items.Count() == values.Items.Count()
                    ? names.Items.Zip(values.Items)
                    : throw values.Expected("as many values as names")
            )
            {
                ByName(name.Text, name.Position, value, assignment);
            }
        }
        else
        {
            FromData(values, assignment);
        }
    }

    /// <summary>Nested lists are read row by row. A list may also hold [name, value] pairs.</summary>
    private static void InOrder(Literal data, Assignment assignment)
    {
        if (data.Items.Take(3).ToArray() is [{ Kind: LiteralKind.Text } name, var value] && assignment.Knows(name.Text))
        {
            ByName(name.Text, name.Position, value, assignment);
        }
        else if (data.Kind == LiteralKind.List)
        {
            foreach (var item in data.Items)
            {
                InOrder(item, assignment);
            }
        }
        else
        {
            assignment.Add(Constant(data), data.Position);
        }
    }

    /// <summary>A list under the name θ gives θ[0], θ[1], ...</summary>
    private static void ByName(string name, int position, Literal value, Assignment assignment)
    {
        if (value.Kind != LiteralKind.List)
        {
            assignment.Set(name, Constant(value, name), position);
        }

        foreach (var (index, item) in value.Items.Index())
        {
            ByName(Invariant($"{name}[{index}]"), item.Position, item, assignment);
        }
    }
}
