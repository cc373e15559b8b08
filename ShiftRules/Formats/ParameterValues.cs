using System.Diagnostics.CodeAnalysis;
using System.Text.RegularExpressions;
using ShiftRules.Circuits;
using ShiftRules.Formats.Text;
using ShiftRules.Formats.Values;

namespace ShiftRules.Formats;

/// <summary>
/// Reads the values of a circuit's parameters, in order or by name: lists, tables, JSON and NumPy arrays.
/// </summary>
public static partial class ParameterValues
{
    /// <summary>
    /// The values in a file, in the circuit's order. Parameters that a file of names leaves out take their
    /// <paramref name="defaults"/>.
    /// </summary>
    /// <exception cref="InputException">The file is faulty, or does not fit the circuit's parameters.</exception>
    [SuppressMessage("ApiDesign", "RS0027", Justification = "The longer overload has no optional parameters.")]
    public static ImmutableArray<double> Read(string path, Circuit circuit, IReadOnlyList<double>? defaults = null) =>
        Read(path, circuit, defaults, ReadOptions.Default);

    /// <summary>The values in a file, with <see cref="ReadOptions.Warn"/> told of any doubt about them.</summary>
    public static ImmutableArray<double> Read(
        string path,
        Circuit circuit,
        IReadOnlyList<double>? defaults,
        ReadOptions options
    ) => Parse(TextFile.ReadTextOrArray(path), circuit, defaults, path, options);

    /// <summary>
    /// The values in a text such as <c>0.1,-0.2</c> or <c>a=0.1,b=pi/4</c>, which messages call
    /// <paramref name="name"/>.
    /// </summary>
    [SuppressMessage("ApiDesign", "RS0027", Justification = "The longer overload has no optional parameters.")]
    public static ImmutableArray<double> Parse(
        string text,
        Circuit circuit,
        IReadOnlyList<double>? defaults = null,
        string name = "values"
    ) => Parse(text, circuit, defaults, name, ReadOptions.Default);

    /// <summary>The values in a text, with <see cref="ReadOptions.Warn"/> told of any doubt about them.</summary>
    public static ImmutableArray<double> Parse(
        string text,
        Circuit circuit,
        IReadOnlyList<double>? defaults,
        string name,
        ReadOptions options
    ) => Assign(new(text, name), circuit, options).Complete(defaults);

    /// <summary>The values where they decide how many parameters there are. Names is empty if they have none.</summary>
    internal static (ImmutableArray<string> Names, ImmutableArray<double> Values) ParseUnnamed(
        string text,
        string name = "values",
        ReadOptions? options = null
    ) => Assign(new(text, name), null, options ?? ReadOptions.Default).Given;

    /// <summary>A number, or an expression such as "pi/4".</summary>
    internal static double Constant(Literal value, string? parameter = null)
    {
        if (value is { Kind: LiteralKind.Text or LiteralKind.Name, Number: null })
        {
            return Constant(value.Inner());
        }

        return value.Real(parameter is null ? "a number" : $"a number for {Source.Quote(parameter)}");
    }

    internal static double Constant(Source expression) => new AngleText([]).Parse(expression).Offset;

    private static Assignment Assign(Source source, Circuit? circuit, ReadOptions options)
    {
        var assignment = new Assignment(source, circuit, options);
        var start = new Cursor(source);
        start.Skip();
        if (ValueData.StartsAt(start))
        {
            new ValueData(assignment).Read(LiteralParser.ParseLines(source, start.Position));
        }
        else
        {
            new ValueTable(new Table(source), assignment).Read();
        }

        WarnOfDegrees(source, assignment);
        return assignment;
    }

    /// <summary>The unit would stand in a title, a comment or a column of text, all of which are passed over.</summary>
    private static void WarnOfDegrees(Source source, Assignment assignment)
    {
        var unit = Degrees().Match(source.Text);
        if (unit.Success && !assignment.IsParameter(unit.Value) && !assignment.Given.Names.Contains(unit.Value))
        {
            assignment.Remarks.Warn(unit.Index, $"found '{unit.Value}', but took the values as they are, in radians");
        }
    }

    [GeneratedRegex(@"\b(deg|degrees)\b|°", RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex Degrees();
}
