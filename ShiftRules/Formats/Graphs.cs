using ShiftRules.Circuits;
using ShiftRules.Formats.EdgeLists;
using ShiftRules.Formats.Text;

namespace ShiftRules.Formats;

/// <summary>Reads graphs: edge lists, CSV, networkx, Gset and rudy, DIMACS, Matrix Market, adjacency matrices and JSON. The content decides the form.</summary>
public static class Graphs
{
    /// <summary>The graph in a file. Numbered vertices keep their order, and named ones come in order of first appearance.</summary>
    /// <exception cref="InputException">The file is faulty, ambiguous or over a limit.</exception>
    public static Graph Read(string path, ReadOptions? options = null) => Parse(TextFile.Read(path), path, options);

    /// <summary>As <see cref="Read"/>, from text that messages call <paramref name="name"/>.</summary>
    public static Graph Parse(string text, string name = "graph", ReadOptions? options = null)
    {
        var source = new Source(text, name);
        var builder = new GraphBuilder(source, options ?? ReadOptions.Default);
        var cursor = new Cursor(source);
        cursor.Skip();
        var start = cursor.Position;
        if (cursor.Next is '[' or '{')
        {
            GraphData.Read(LiteralParser.Parse(source, start), builder);
        }
        else if (
            cursor.Next == '<'
            || (cursor.Name() is "graph" or "digraph" or "strict" && source.Text.AsSpan().TrimEnd()[^1] is '}' or ']')
        )
        {
            throw source.Error(
                start,
                "found GraphML, GML or DOT, expected an edge list: networkx.write_weighted_edgelist writes one"
            );
        }
        else
        {
            new GraphTable(new Table(source) { HasTuples = true }, builder).Read();
        }

        return builder.Build();
    }
}
