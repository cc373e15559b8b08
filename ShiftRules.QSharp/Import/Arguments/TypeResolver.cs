using System.Text.RegularExpressions;

namespace ShiftRules.QSharp;

/// <summary>Finds the types of an operation's arguments, with the fields of the structs among them.</summary>
internal sealed class TypeResolver(QdkProgram program, ProgramSyntax syntax, TimedQdk qdk)
{
    private readonly List<SyntaxNode> _structs = syntax.WithDependencies(program.Root).FindAll(IsStruct);
    private readonly Lazy<List<SyntaxNode>> _structsOfLibrary = new(() => StructsOfLibrary(qdk));
    private int _depth;

    /// <summary>The input of a callable as a tuple, whose members have the names of its arguments.</summary>
    public QSharpType InputOf(SyntaxNode callable)
    {
        var input = callable.Children[0];
        var isTuple = input.Children.Count > 0 || input.Detail == "Unit";
        return isTuple
            ? OfPattern(input)
            : new(input.Type) { Members = [(input.Name, OfPattern(input))], IsBare = true };
    }

    private static bool IsStruct(SyntaxNode node) => node.Kind == "Type";

    private static List<SyntaxNode> StructsOfLibrary(TimedQdk qdk)
    {
        var sources = qdk.LibrarySources().Where(file => file.Text.Contains("struct ", StringComparison.Ordinal));
        var library = new Package([.. sources]);
        return new ProgramSyntax(new(library), qdk).Of(library).FindAll(IsStruct);
    }

    private QSharpType OfPattern(SyntaxNode pattern) =>
        pattern.Children.Count == 0
            ? Parse(pattern.Type, pattern)
            : new(pattern.Type) { Members = [.. pattern.Children.Select(child => (child.Name, OfPattern(child)))] };

    private QSharpType Parse(string printed, SyntaxNode usage) =>
        QSharpType.Parse(printed, (name, item) => FindStruct(name, item, usage));

    private QSharpType? FindStruct(string name, string item, SyntaxNode usage)
    {
        var definition = _structs.Find(node => node.Name == name && Invariant($"{node.Item}") == item)
            ?? _structsOfLibrary.Value.Find(node => node.Name == name);
        if (definition is null)
        {
            return null;
        }

        // A package may export a struct under another path, so the name as the signature writes it is the surest.
        var written = Regex.Match(usage.Kind == "Pat" ? usage.Text : "", $@"(?<=:.*)[\w.]*\b{Regex.Escape(name)}\b");
        Limits.Check(++_depth, Limits.Nesting, "nested structs");
        var content = definition.Children[0];
        var isBare = content.Detail == "Field:";
        var members = isBare ? [Member(content)] : content.Children.ConvertAll(Member);
        _depth--;
        return new(name)
        {
            Constructor = written.Success ? written.Value : FullName(definition),
            Members = members,
            IsBare = isBare,
        };
    }

    /// <summary>The name by which the root package reaches a struct.</summary>
    private string FullName(SyntaxNode definition)
    {
        var (alias, _) = program.Root.Dependencies.FirstOrDefault(dependency =>
            program.Packages[dependency.Value].Sources.Contains(definition.File)
        );
        var space = alias is null ? definition.Namespace : ProgramSyntax.Aliased(alias, definition.Namespace);
        return $"{space}.{definition.Name}";
    }

    private (string? Name, QSharpType Type) Member(SyntaxNode member)
    {
        if (member.Detail == "Field:")
        {
            return (member.Name, Parse(member.Type, member));
        }

        var members = member.Children.ConvertAll(Member);
        return (null, new($"({string.Join(", ", members.Select(inner => inner.Type.Printed))})") { Members = members });
    }
}
