using System.Globalization;
using System.Text.RegularExpressions;

namespace ShiftRules.QSharp;

/// <summary>
/// Reads the typed syntax tree that the compiler prints: one node on each line, indented by its depth.
/// </summary>
internal sealed partial class SyntaxTreeReader
{
    private const int ItemIndent = 4;
    private const int DeclarationIndent = 8;

    private readonly ImmutableArray<SourceFile> _files;

    /// <summary>Printed spans count UTF-8 bytes through all the files, with one more between files.</summary>
    private readonly List<int> _firstBytes = [0];

    private readonly List<int[]> _positionsOfBytes = [];
    private readonly List<SyntaxNode> _nodes = [];
    private readonly Stack<(int Indent, SyntaxNode Node)> _ancestors = [];
    private string _namespace = "";
    private int _item;
    private bool _inDocComment;

    private SyntaxTreeReader(ImmutableArray<SourceFile> files)
    {
        _files = files;
        foreach (var file in files)
        {
            _positionsOfBytes.Add(PositionsOfBytes(file.Text));
            _firstBytes.Add(_firstBytes[^1] + _positionsOfBytes[^1].Length);
        }
    }

    /// <summary>Every node, parents before their children. The body of a lambda comes later, as a callable.</summary>
    public static List<SyntaxNode> Read(string tree, ImmutableArray<SourceFile> files)
    {
        var reader = new SyntaxTreeReader(files);
        foreach (var line in tree.Split('\n'))
        {
            var content = line.TrimStart(' ');
            reader.ReadLine(line.Length - content.Length, content);
        }

        return reader._nodes;
    }

    /// <summary>The position in the text of each of its UTF-8 bytes, and of its end.</summary>
    private static int[] PositionsOfBytes(string text)
    {
        var positions = new List<int>(text.Length + 1);
        var position = 0;
        foreach (var rune in text.EnumerateRunes())
        {
            for (var i = 0; i < rune.Utf8SequenceLength; i++)
            {
                positions.Add(position);
            }

            position += rune.Utf16SequenceLength;
        }

        return [.. positions, position];
    }

    private static int Number(Group digits) => int.Parse(digits.ValueSpan, CultureInfo.InvariantCulture);

    private static IEnumerable<string> QuotedParts(string text) => text.Split('"').Where((_, i) => i % 2 == 1);

    [GeneratedRegex(
        @"^([\w-]+: |Stmt \d+ \[\d+-\d+\]: \w+: )?"
            + @"(?<kind>Callable|SpecDecl|Pat|Block|Expr|TyDef|(Type|Export)(?= \(Ident))"
            + @"( \(Ident)?( \d+)? \[(?<start>\d{1,9})-(?<end>\d{1,9})\]( \[Type (?<type>.*?)\]:|:)? ?(?<detail>.*)",
        RegexOptions.ExplicitCapture
    )]
    private static partial Regex NodeLine();

    private void ReadLine(int indent, string content)
    {
        if (_inDocComment && (indent > DeclarationIndent || content.Length == 0))
        {
            return;
        }

        _inDocComment = indent == DeclarationIndent && content == "Doc:";
        while (_ancestors.Count > 0 && _ancestors.Peek().Indent >= indent)
        {
            _ancestors.Pop();
        }

        var parent = _ancestors.Count > 0 ? _ancestors.Peek().Node : null;
        if (NodeLine().Match(content) is { Success: true } match)
        {
            var node = NodeOf(match.Groups);
            parent?.Children.Add(node);
            _nodes.Add(node);
            _ancestors.Push((indent, node));
            return;
        }

        switch (content.Split(' ', 2))
        {
            case ["Item", var rest] when indent == ItemIndent:
                _item = int.Parse(rest.Split(' ')[0], CultureInfo.InvariantCulture);
                break;
            case ["Namespace", var rest] when indent == DeclarationIndent:
                _namespace = string.Join('.', QuotedParts(rest));
                break;
            case ["name:", var rest]:
                parent?.Name = QuotedParts(rest).FirstOrDefault() ?? rest.Split(' ')[0];
                break;
            case ["type:" or "output:", var type]:
                parent?.Type = type;
                break;
        }
    }

    private SyntaxNode NodeOf(GroupCollection line)
    {
        var firstByte = Number(line["start"]);
        var endByte = Math.Max(firstByte, Number(line["end"]));
        var found = _firstBytes.BinarySearch(firstByte);
        var file = Math.Min(found >= 0 ? found : ~found - 1, _files.Length - 1);
        var positions = _positionsOfBytes[file];
        int Position(int offset) => positions[Math.Clamp(offset - _firstBytes[file], 0, positions.Length - 1)];

        var kind = line["kind"].Value;
        var detail = line["detail"].Value;
        return new(kind, _files[file], Position(firstByte), Position(endByte))
        {
            Type = line["type"].Value,
            Name = kind is "Pat" or "Type" or "Export" ? QuotedParts(detail).FirstOrDefault() : null,
            Detail = detail,
            Namespace = _namespace,
            Item = _item,
        };
    }
}
