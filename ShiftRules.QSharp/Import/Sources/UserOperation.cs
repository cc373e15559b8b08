using System.Text.RegularExpressions;
using ShiftRules.Formats.Text;

namespace ShiftRules.QSharp;

/// <summary>An operation in a user's Q#, and the places in its text that messages point to.</summary>
internal sealed partial class UserOperation
{
    private const string PlainInput = "(Double[], Qubit[])";
    private readonly List<SyntaxNode> _nodes;
    private readonly Lazy<QSharpType> _input;

    private UserOperation(QSharpProject project, List<SyntaxNode> nodes, SyntaxNode node, TypeResolver types)
    {
        Project = project;
        Node = node;
        _nodes = nodes;
        _input = new(() => types.InputOf(node));
    }

    public QSharpProject Project { get; }

    public SyntaxNode Node { get; }

    /// <summary>The type of its input: a tuple whose members have the names of the arguments.</summary>
    public QSharpType Input => _input.Value;

    /// <summary>Whether it takes <c>(Double[], Qubit[])</c>.</summary>
    public bool HasPlainInput => Node.Children[0].Type == PlainInput;

    /// <summary>Whether it is of type <c>(Double[], Qubit[]) => Unit</c>.</summary>
    public bool HasPlainType => HasPlainInput && Node.Type == "Unit";

    /// <summary>The operation's full name. It comes from the compiler, never from the user's options.</summary>
    public string Name => Node.FullName;

    /// <summary>Its name, and the names and types of its arguments.</summary>
    public string Declaration =>
        $"{Name}({string.Join(", ", Input.Members!.Select(member => $"{member.Name ?? "_"} : {member.Type.Text}"))})";

    /// <summary>Where it is declared.</summary>
    public string Place => PlaceOf(Node);

    /// <summary>
    /// Where it measures or resets, if its own text has just one such place, or else <see cref="Place"/>.
    /// </summary>
    public string PlaceOfMeasurement => PlaceOfOnly(node => node.IsName && Measuring().IsMatch(node.Text));

    /// <summary>Likewise, where it compares or rounds a double.</summary>
    public string PlaceOfBranch =>
        PlaceOfOnly(node =>
            node.Children is [{ Type: QSharpType.Double }, _]
                ? Comparing().IsMatch(node.Detail)
                : node.IsName && Rounding().IsMatch(node.Text)
        );

    private string NameAndType => $"{Name} : {QSharpType.Display($"{Node.Children[0].Type} => {Node.Type}")}";

    /// <summary>
    /// The operation with this name. With no name it is the only one of type <c>(Double[], Qubit[]) => Unit</c>, or
    /// else the only one that takes a double. <paramref name="note"/> is told if that passes over others.
    /// </summary>
    /// <exception cref="InputException">There is no such operation, or several.</exception>
    /// <exception cref="QdkException">The compiler gave up.</exception>
    public static UserOperation Find(QSharpProject project, string? name, TimedQdk qdk, Action<string> note)
    {
        var operations = All(project, qdk);
        var found = name is null ? operations.FindAll(operation => operation.HasPlainType) : Named(operations, name);
        if (name is not null && found is [var named])
        {
            return named;
        }

        var withParameters = operations.FindAll(operation => operation.Input.Holds(QSharpType.Double));
        var candidates = withParameters.Count > 0 ? withParameters : operations;
        if (name is null && (found.Count == 1 ? found : candidates) is [var only])
        {
            if (candidates.Count > 1)
            {
                note($"Took {only.Name}, the only operation of its type. QSharpOptions.Operation names another.");
            }

            return only;
        }

        if (operations.Count == 0)
        {
            throw new InputException(project.Name, "found no operation");
        }

        var cause = "found several operations, expected QSharpOptions.Operation to name one";
        if (name is not null)
        {
            cause = found.Count == 0 ? $"found no operation {Source.Quote(name)}, expected one" : cause + " in full";
            candidates = found.Count == 0 ? candidates : found;
        }

        throw new InputException(project.Name, $"{cause} of these:{List(candidates)}");
    }

    /// <summary>The operations of the root package, but for lambdas and those that are local to a callable.</summary>
    private static List<UserOperation> All(QSharpProject project, TimedQdk qdk)
    {
        var syntax = new ProgramSyntax(project.Program, qdk);
        var nodes = syntax.Of(project.Program.Root);
        var types = new TypeResolver(project.Program, syntax, qdk);
        var callables = nodes.FindAll(node => node.IsNamedCallable);
        var byFile = callables.ToLookup(callable => callable.File.Name);
        return
        [
            .. callables
                .Where(callable => callable.Detail == "(operation):")
                .Where(callable => byFile[callable.File.Name].Count(outer => outer.Contains(callable)) == 1)
                .Select(callable => new UserOperation(project, nodes, callable, types)),
        ];
    }

    private static List<UserOperation> Named(List<UserOperation> operations, string name)
    {
        var exact = operations.FindAll(operation => operation.Name == name);
        return exact.Count == 1
            ? exact
            : operations.FindAll(operation => operation.Name.EndsWith("." + name, StringComparison.Ordinal));
    }

    private static string List(List<UserOperation> operations)
    {
        const int MostListed = 30;
        var lines = string.Concat(operations.Take(MostListed).Select(operation => $"\n  {operation.NameAndType}"));
        return operations.Count > MostListed
            ? Invariant($"{lines}\n  and {operations.Count - MostListed} more")
            : lines;
    }

    [GeneratedRegex(@"(^|\.)(M|MReset\w*|Measure\w*|Reset|ResetAll)$")]
    private static partial Regex Measuring();

    [GeneratedRegex(@"^BinOp \((Gte?|Lte?|Eq|Neq|Mod)\)")]
    private static partial Regex Comparing();

    [GeneratedRegex(@"(^|\.)((Abs|Max|Min|Sign)D|Floor|Ceiling|Round|Truncate|RealMod)$")]
    private static partial Regex Rounding();

    private string PlaceOfOnly(Func<SyntaxNode, bool> test) =>
        PlaceOf(_nodes.FindAll(node => Node.Contains(node) && test(node)) is [var only] ? only : Node);

    private string PlaceOf(SyntaxNode node) =>
        new Source(node.File.Text, Project.PathOf(node.File.Name)!).Place(node.Start);
}
