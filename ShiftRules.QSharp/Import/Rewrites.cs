using System.Text;
using System.Text.RegularExpressions;

namespace ShiftRules.QSharp;

/// <summary>Changes to a copy of the user's Q# that keep its meaning, and get it past what the QDK refuses to compile to QIR.</summary>
internal static partial class Rewrites
{
    /// <summary>
    /// Loops over <c>Zipped</c> and <c>Enumerated</c> as loops over indices. The QDK takes a qubit that shares a tuple
    /// with an unknown angle to be unknown itself. And facts as calls that do nothing, since one about an unknown cannot be compiled.
    /// </summary>
    public static QdkProgram LoopsAndFacts(QdkProgram program, List<SyntaxNode> nodes)
    {
        const string Index = "shiftRulesIndex";
        static (string Length, string Element) Indexed(SyntaxNode array) =>
            (array.Detail, array.Children) switch
            {
                ("Call:", [var callee, { Children: [var a, var b] }])
                    when Names(callee, "Zipped") && (Indexed(a), Indexed(b)) is var (left, right) => (
                    $"Std.Math.MinI({left.Length}, {right.Length})",
                    $"({left.Element}, {right.Element})"
                ),
                ("Call:", [var callee, var argument])
                    when Names(callee, "Enumerated") && Indexed(argument) is var inner => (
                    inner.Length,
                    $"({Index}, {inner.Element})"
                ),
                _ => ($"Std.Core.Length({array.Text})", $"({array.Text})[{Index}]"),
            };

        var loops =
            from loop in nodes
            where
                loop is { Detail: "For:", Children: [_, { Detail: "Call:", Children: [var callee, _] }, _] }
                && (Names(callee, "Zipped") || Names(callee, "Enumerated"))
            let pattern = loop.Children[0]
            let array = Indexed(loop.Children[1])
            select new Edit(
                loop.File,
                pattern.Start,
                loop.Children[2].Start + 1,
                $"{Index} in 0..{array.Length} - 1 {{ let {pattern.Text} = {array.Element};"
            );
        var facts = nodes
            .Where(node => node.IsName && Names(node, "Fact"))
            .Select(node => new Edit(node.File, node.Start, node.End, $"{UserOperation.Markers}.Assume"));
        return Apply(program, loops.Concat(facts));
    }

    /// <summary>Each <c>a ^ b</c> of doubles, which the QDK cannot compile for unknown operands.</summary>
    public static List<SyntaxNode> Powers(List<SyntaxNode> nodes) =>
        [
            .. nodes
                .Where(node =>
                    node is { Detail: "BinOp (Exp):", Children: [_, _] }
                    && node.Children.Any(operand => operand.Type == "Double")
                )
                .DistinctBy(node => (node.File.Name, node.Start, node.End)),
        ];

    /// <summary>The powers as calls, each of a function of its own: <c>Power0(a, b)</c>, <c>Power1(a, b)</c>, ...</summary>
    public static QdkProgram CallPowers(QdkProgram program, List<SyntaxNode> powers) =>
        Apply(
            program,
            powers.SelectMany(
                (power, k) =>
                {
                    var sign = power.File.Text.LastIndexOf('^', power.Children[1].Start);
                    return new Edit[]
                    {
                        new(power.File, power.Start, power.Start, Invariant($"{UserOperation.Markers}.Power{k}(")),
                        new(power.File, sign, sign + 1, ","),
                        new(power.File, power.End, power.End, ")"),
                    };
                }
            )
        );

    /// <summary>
    /// Makes each callable that names something only a simulator has, such as <c>DrawRandomDouble</c>, fail there if it is
    /// called. A test or a <c>Main</c> beside the ansatz then does no harm. Lines stay where they are.
    /// </summary>
    public static QdkProgram FailWhereUnavailable(
        QdkProgram program,
        List<SyntaxNode> nodes,
        IEnumerable<Diagnostic> errors
    ) => Apply(program, errors.SelectMany(error => FailAt(error, program, nodes)));

    private static Edit[] FailAt(Diagnostic error, QdkProgram program, List<SyntaxNode> nodes)
    {
        if (program.Root.Sources.FirstOrDefault(source => source.Name == error.Document) is not { Text: not null } file)
        {
            return [];
        }

        var at = Math.Min(
            file.Text.Length,
            file.Text.Split('\n').Take(error.Line - 1).Sum(line => line.Length + 1) + error.Column - 1
        );
        var name = QualifiedName().Match(file.Text, at).Value;
        var failure = $"fail \"only a simulator has {name}, and a circuit to differentiate must not need it\"";
        string Lines(int from, int to) => new('\n', file.Text.AsSpan(from..to).Count('\n'));

        // Outside any body the name is in an import, and any other item will do.
        return nodes.Find(node => node.Kind == "Block" && node.Contains(file.Name, at)) is { } body
            ? [new(file, body.Start, body.End, $"{{{Lines(body.Start, at)}{failure}{Lines(at, body.End)}}}")]
            : [new(file, at, at + name.Length, "Std.Core.Repeated")];
    }

    private static bool Names(SyntaxNode callee, string name) =>
        callee.Text == name || callee.Text.EndsWith("." + name, StringComparison.Ordinal);

    /// <summary>Makes the edits, but for those that start inside an earlier one.</summary>
    private static QdkProgram Apply(QdkProgram program, IEnumerable<Edit> edits)
    {
        var byFile = edits.OrderBy(edit => edit.Start).ThenBy(edit => edit.End).ToLookup(edit => edit.File.Name);
        SourceFile Edited(SourceFile file)
        {
            var (text, done) = (new StringBuilder(), 0);
            foreach (var edit in byFile[file.Name].Where(edit => edit.Start >= done))
            {
                text.Append(file.Text.AsSpan(done..edit.Start)).Append(edit.Text);
                done = edit.End;
            }

            return file with
            {
                Text = text.Append(file.Text.AsSpan(done)).ToString(),
            };
        }

        return program with
        {
            Root = program.Root with { Sources = [.. program.Root.Sources.Select(Edited)] },
        };
    }

    [GeneratedRegex(@"\G[\w.]*")]
    private static partial Regex QualifiedName();

    private readonly record struct Edit(SourceFile File, int Start, int End, string Text);
}
