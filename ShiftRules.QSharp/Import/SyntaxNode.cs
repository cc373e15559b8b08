using System.Globalization;
using System.Text.RegularExpressions;

namespace ShiftRules.QSharp;

/// <summary>A node of the compiler's typed syntax tree, with its place in a source of the root package.</summary>
/// <param name="Kind">Such as <c>Callable</c>, <c>Block</c>, <c>Pat</c> or <c>Expr</c>.</param>
/// <param name="Type">Its Q# type, if it has one.</param>
/// <param name="Detail">What the compiler prints after those, such as <c>For:</c> or <c>BinOp (Exp):</c>.</param>
/// <param name="File">The source.</param>
/// <param name="Start">The position of its first character.</param>
/// <param name="End">The position after its last.</param>
internal sealed partial record SyntaxNode(string Kind, string Type, string Detail, SourceFile File, int Start, int End)
{
    public List<SyntaxNode> Children { get; } = [];

    /// <summary>The namespace that the node is in.</summary>
    public string Namespace { get; private init; } = "";

    /// <summary>Whether it is a use of a variable or a callable.</summary>
    public bool IsName => Detail.StartsWith("Var:", StringComparison.Ordinal);

    public string Text => File.Text[Start..End];

    /// <summary>Every node, in the order printed. The compiler prints one on each line, indented by depth.</summary>
    public static List<SyntaxNode> Parse(string tree, ImmutableArray<SourceFile> files)
    {
        // Spans count UTF-8 bytes through all the files, with one more between files.
        var (starts, positions) = (new List<int> { 0 }, files.Select(file => Positions(file.Text)).ToList());
        positions.ForEach(file => starts.Add(starts[^1] + file.Length));
        var (nodes, open, scope, inComment) = (
            new List<SyntaxNode>(),
            new Stack<(int Depth, SyntaxNode Node)>(),
            "",
            false
        );
        foreach (var line in tree.Split('\n'))
        {
            var depth = line.Length - line.AsSpan().TrimStart(' ').Length;
            inComment = line == "        Doc:" || (inComment && (depth > 8 || depth == line.Length));
            while (open.Count > 0 && open.Peek().Depth >= depth)
            {
                open.Pop();
            }

            if (depth == 8 && line.StartsWith("        Namespace (", StringComparison.Ordinal))
            {
                scope = string.Join('.', line.Split('"').Where((_, i) => i % 2 == 1));
            }
            else if (!inComment && Line().Match(line) is { Success: true, Groups: var groups })
            {
                var start = int.Parse(groups["start"].Value, CultureInfo.InvariantCulture);
                var end = int.Parse(groups["end"].Value, CultureInfo.InvariantCulture);
                var found = starts.BinarySearch(start);
                var file = Math.Min(found >= 0 ? found : ~found - 1, files.Length - 1);
                int Position(int offset) =>
                    positions[file][Math.Clamp(Math.Max(start, offset) - starts[file], 0, positions[file].Length - 1)];

                var node = new SyntaxNode(
                    groups["kind"].Value,
                    groups["type"].Value,
                    groups["detail"].Value,
                    files[file],
                    Position(start),
                    Position(end)
                )
                {
                    Namespace = scope,
                };
                if (open.TryPeek(out var parent))
                {
                    parent.Node.Children.Add(node);
                }

                nodes.Add(node);
                open.Push((depth, node));
            }
        }

        return nodes;
    }

    public bool Contains(string document, int position) => File.Name == document && Start <= position && position < End;

    /// <summary>The position in the text of each of its UTF-8 bytes, and of its end.</summary>
    private static int[] Positions(string text)
    {
        var (positions, at) = (new List<int>(text.Length + 1), 0);
        foreach (var rune in text.EnumerateRunes())
        {
            positions.AddRange(Enumerable.Repeat(at, rune.Utf8SequenceLength));
            at += rune.Utf16SequenceLength;
        }

        return [.. positions, at];
    }

    [GeneratedRegex(
        @"^ *([\w-]+: |Stmt \d+ \[\d+-\d+\]: \w+: )?(?<kind>Callable|Ident|Pat|Block|Expr) \d+ "
            + @"\[(?<start>\d{1,9})-(?<end>\d{1,9})\]( \[Type (?<type>.*?)\]:|:)? ?(?<detail>.*)"
    )]
    private static partial Regex Line();
}
