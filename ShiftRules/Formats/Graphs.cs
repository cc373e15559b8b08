using ShiftRules.Circuits;
using ShiftRules.Formats.GraphFiles;
using ShiftRules.Formats.Text;

namespace ShiftRules.Formats;

/// <summary>
/// Reads graphs: edge lists, adjacency lists and matrices, CSV, JSON, GraphML, GML, Pajek, Gset, DIMACS, Matrix Market
/// and NumPy arrays. The content decides the form.
/// </summary>
public static class Graphs
{
    /// <summary>
    /// The graph in a file. Numbered vertices keep their order, and named ones come in order of first appearance.
    /// </summary>
    /// <exception cref="InputException">The file is faulty, ambiguous or over a limit.</exception>
    public static Graph Read(string path, ReadOptions? options = null) =>
        Parse(TextFile.ReadTextOrArray(path), path, options);

    /// <summary>As <see cref="Read"/>, from text that messages call <paramref name="name"/>.</summary>
    public static Graph Parse(string text, string name = "graph", ReadOptions? options = null)
    {
        var source = new Source(text, name);
        var start = new Cursor(source);
        start.Skip();
        RefuseOtherLanguages(start);
        var readDocument = DocumentReader(start);
        var table = new Table(source) { HasTuples = true, AllowsDecimalCommas = readDocument is null };
        var graph = new GraphBuilder(table, options ?? ReadOptions.Default);
        if (readDocument is not null)
        {
            readDocument(start, graph);
        }
        else
        {
            ReadRows(graph);
        }

        return graph.Build();
    }

    private static void RefuseOtherLanguages(Cursor start)
    {
        var word = new Cursor(start.Source, start.Position).Name();
        if (word is "graph" or "digraph" or "strict" && start.Rest.TrimEnd()[^1] == '}')
        {
            throw start.Error("found DOT, expected another form of graph, such as GraphML or an edge list");
        }

        if (word is "OPENQASM")
        {
            throw start.Expected("a graph, and not a program");
        }
    }

    /// <summary>The reader for a form with a grammar of its own, or null if the text is in rows.</summary>
    private static Action<Cursor, GraphBuilder>? DocumentReader(Cursor start)
    {
        if (start.Next == '<')
        {
            return GraphMl.Read;
        }

        if (Gml.StartsAt(start))
        {
            return Gml.Read;
        }

        return GraphData.StartsAt(start) ? GraphData.Read : null;
    }

    private static void ReadRows(GraphBuilder graph)
    {
        var hasOwnForm =
            MatrixMarket.TryRead(graph)
            || Dimacs.TryRead(graph)
            || Pajek.TryRead(graph)
            || AdjacencyList.TryRead(graph);
        if (!hasOwnForm)
        {
            new GraphTable(graph).Read();
        }
    }
}
