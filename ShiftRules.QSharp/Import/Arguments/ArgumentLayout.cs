using System.Globalization;
using System.Text.RegularExpressions;

namespace ShiftRules.QSharp;

/// <summary>
/// An operation's arguments as Q# text, for given lengths of its arrays. Each part of an argument has a path, such as
/// <c>layers[0].Beta</c>, and is a parameter, a qubit or an expression that the user gave.
/// </summary>
internal sealed partial class ArgumentLayout
{
    public const string ValuesName = "shiftRulesValues";
    public const string QubitsName = "shiftRulesQubits";

    private readonly IReadOnlyDictionary<string, string> _expressions;
    private readonly IReadOnlyDictionary<string, int> _lengths;

    /// <param name="input">The type of the operation's input.</param>
    /// <param name="expressions">The user's Q# expressions, by path.</param>
    /// <param name="lengths">The lengths of arrays, by path. Other arrays are left empty.</param>
    public ArgumentLayout(
        QSharpType input,
        IReadOnlyDictionary<string, string> expressions,
        IReadOnlyDictionary<string, int> lengths
    )
    {
        _expressions = expressions;
        _lengths = lengths;
        Text = WriteMembers(input, "");
    }

    /// <summary>The tuple to call the operation with.</summary>
    public string Text { get; }

    /// <summary>The paths of the doubles that are parameters, in the order of declaration.</summary>
    public List<string> Parameters { get; } = [];

    public int Qubits { get; private set; }

    /// <summary>
    /// The parts that the user's expressions give. The text calls the k-th <see cref="ExpressionName"/>.
    /// </summary>
    public List<ArgumentPart> Given { get; } = [];

    /// <summary>The parts that need an expression and have none.</summary>
    public List<ArgumentPart> Missing { get; } = [];

    /// <summary>The arrays that hold parameters or qubits.</summary>
    public List<ArgumentPart> Arrays { get; } = [];

    public static string ExpressionName(int index) => Invariant($"shiftRulesArgument{index}");

    [GeneratedRegex(@"^\s*Qubit\s*\[\s*(?<length>[0-9]{1,9})\s*\]\s*$")]
    private static partial Regex QubitArray();

    private string Write(QSharpType type, string path)
    {
        if (_expressions.TryGetValue(path, out var expression))
        {
            return WriteGiven(type, path, expression);
        }

        if (type.Printed == QSharpType.Double)
        {
            Parameters.Add(path);
            Limits.Check(Parameters.Count, Limits.Parameters, "parameters");
            return Invariant($"{ValuesName}[{Parameters.Count - 1}]");
        }

        if (type.Printed == QSharpType.Qubit)
        {
            return Invariant($"{QubitsName}[{TakeQubits(1)}]");
        }

        var isOurs = type.Holds(QSharpType.Double) || type.Holds(QSharpType.Qubit) || type.Members is [];
        if (type.Element is not null && (isOurs || _lengths.ContainsKey(path)))
        {
            Arrays.Add(new(path, type));
            var indices = Enumerable.Range(0, _lengths.GetValueOrDefault(path));
            return KernelSource.Array(indices, index => Write(type.Element, Invariant($"{path}[{index}]")));
        }

        bool IsInside(string other) => other.StartsWith(path + ".", StringComparison.Ordinal);
        if (type.Members is not null && (isOurs || _lengths.ContainsKey(path) || _expressions.Keys.Any(IsInside)))
        {
            return WriteMembers(type, path);
        }

        Missing.Add(new(path, type));
        Limits.Check(Missing.Count, Limits.Parameters, "arguments");
        return "()";
    }

    private string WriteGiven(QSharpType type, string path, string expression)
    {
        if (type.Printed == QSharpType.Qubit + "[]" && QubitArray().Match(expression) is { Success: true } match)
        {
            var length = int.Parse(match.Groups["length"].ValueSpan, CultureInfo.InvariantCulture);
            var first = TakeQubits(length);
            expression = Invariant($"{QubitsName}[{first}..{first + length - 1}]");
        }
        else if (type.Printed == QSharpType.Double && long.TryParse(expression, CultureInfo.InvariantCulture, out _))
        {
            // Q# does not take 1 for 1.0.
            expression = expression.Trim() + ".0";
        }

        Given.Add(new(path, type, expression));
        return ExpressionName(Given.Count - 1);
    }

    private string WriteMembers(QSharpType type, string path)
    {
        var members = type.Members!;
        string PathOf(int index)
        {
            var (name, member) = members[index];
            if (name is not null)
            {
                return path.Length == 0 ? name : $"{path}.{name}";
            }

            // A wrapper of one value adds nothing to a path, and neither does a tuple whose members have names.
            var isWrapper = members.Count == 1 && path.Length > 0;
            var hasNames =
                member.Constructor.Length == 0 && member.Members?.Exists(inner => inner.Name is not null) == true;
            if (isWrapper || hasNames)
            {
                return path;
            }

            return path.Length == 0 ? Invariant($"_{index}") : Invariant($"{path}[{index}]");
        }

        var texts = members.Select((member, index) => Write(member.Type, PathOf(index)));
        var comma = members.Count == 1 && !type.IsBare ? "," : "";
        return $"{type.Constructor}({string.Join(", ", texts)}{comma})";
    }

    /// <summary>Takes the next qubits of the register, and returns the number of the first.</summary>
    private int TakeQubits(int count)
    {
        Limits.Check((long)Qubits + count, Limits.Qubits, "qubits");
        Qubits += count;
        return Qubits - count;
    }

    /// <summary>A part of an argument, with the Q# expression for it if there is one.</summary>
    public sealed record ArgumentPart(string Path, QSharpType Type, string Expression = "");
}
