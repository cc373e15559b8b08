using System.Net;
using System.Text.RegularExpressions;
using ShiftRules.Formats.Text;

namespace ShiftRules.Formats.GraphFiles;

/// <summary>
/// The Graph Modelling Language: keys with values, each a number, a string, or more keys in brackets.
/// </summary>
internal sealed partial class Gml(Cursor cursor, GraphBuilder graph)
{
    /// <summary>The keys seen so far, so that a million edges share one string for each.</summary>
    private readonly Dictionary<string, string> _keys = [];
    private int _entries;

    public static bool StartsAt(Cursor start) => Opening().IsMatch(start.Rest);

    public static void Read(Cursor start, GraphBuilder graph) => new Gml(start, graph).Read();

    /// <summary>The graph's list, perhaps after keys such as Creator and Version.</summary>
    [GeneratedRegex("""\A(?>(?!graph\b)[A-Za-z]+\s+("[^"]*"|[0-9.]+)\s*){0,8}graph\s*\[""")]
    private static partial Regex Opening();

    private static IEnumerable<Entry> Named(string key, IEnumerable<Entry> entries) =>
        entries.Where(entry => entry.Key.Text.Equals(key, StringComparison.OrdinalIgnoreCase));

    private static bool NestsNumbers(Entry entry) =>
        entry.Children.Any(child => child.Value.IsNumber || NestsNumbers(child));

    private void Read()
    {
        var file = new Entry(new("file", cursor.Position), new("", cursor.Position), Entries());
        if (!cursor.AtEnd)
        {
            throw cursor.Expected("a key, or the end of the text");
        }

        var content = Required("graph", file);
        if (Optional("directed", content) is { } directed && directed.Value.Number != 0)
        {
            graph.MarkDirected(directed.Key.Position);
        }

        var nodes = Named("node", content.Children)
            .Select(node => (Required("id", node).Value, Optional("label", node)?.Value ?? new("", node.Key.Position)));
        var vertices = new LabelledVertices([.. nodes], graph);
        foreach (var edge in Named("edge", content.Children))
        {
            var from = Required("source", edge);
            var to = Required("target", edge);
            var fields = edge
                .Children.Where(entry => entry != from && entry != to)
                .Select(entry => new EdgeField(entry.Key, entry.Value, NestsNumbers(entry)));
            graph.Add(vertices.NameOf(from.Value), vertices.NameOf(to.Value), graph.Weights.Of([.. fields]));
        }

        // Single values, such as a name, describe the graph. A list of another name may be a misspelled edge.
        var lists = content.Children.Where(entry => entry.Children.Count > 0).Select(entry => entry.Key);
        graph.Remarks.NoteUnused(
            lists.Where(key => key.Text.ToLowerInvariant() is not ("node" or "edge")).DistinctBy(key => key.Text)
        );
    }

    private Entry Required(string key, Entry parent) =>
        Optional(key, parent) ?? throw graph.Source.Error(parent.Key.Position, $"this {parent.Key} has no '{key}'");

    private Entry? Optional(string key, Entry parent)
    {
        var found = Named(key, parent.Children).Take(2).ToList();
        if (found.Count > 1)
        {
            throw graph.Source.Error(found[1].Key.Position, $"found a second '{key}', expected only one");
        }

        return found.FirstOrDefault();
    }

    /// <summary>The entries up to a closing bracket, or the end of the text.</summary>
    private List<Entry> Entries()
    {
        var entries = new List<Entry>();
        cursor.Skip();
        while (Cursor.IsNameStart(cursor.Next))
        {
            var position = cursor.Position;
            _entries++;
            graph.Source.Check(2.0 * _entries, Limits.Values, "values in one file", position);
            var name = cursor.Name().ToString();
            _keys.TryAdd(name, name);
            var key = new Cell(_keys[name], position);
            cursor.Skip();
            entries.Add(cursor.Next == '[' ? List(key) : new(key, Scalar(), []));
            cursor.Skip();
        }

        return entries;
    }

    private Entry List(Cell key)
    {
        var bracket = new Cell("[", cursor.Position);
        cursor.Enter();
        cursor.Position++;
        var children = Entries();
        cursor.Expect("]");
        cursor.Leave();
        return new(key, bracket, children);
    }

    private Cell Scalar()
    {
        var start = cursor.Position;
        if (cursor.Next != '"')
        {
            var word = cursor.While(c => !char.IsWhiteSpace(c) && c is not ('[' or ']'));
            return word.IsEmpty ? throw cursor.Expected("a value") : new(word.ToString(), start);
        }

        var text = graph.Source.Original;
        var end = text.IndexOf('"', start + 1);
        if (end < 0)
        {
            throw cursor.Error("this string never ends, expected a closing \"");
        }

        cursor.Position = end + 1;
        return new(WebUtility.HtmlDecode(text[(start + 1)..end]).Trim(), start);
    }

    /// <summary>A key with its value, or with the entries of its list.</summary>
    private sealed record Entry(Cell Key, Cell Value, IReadOnlyList<Entry> Children);
}
