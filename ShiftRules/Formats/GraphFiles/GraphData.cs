using ShiftRules.Formats.Frames;
using ShiftRules.Formats.Text;

namespace ShiftRules.Formats.GraphFiles;

/// <summary>Graphs as JSON or Python data. The data's shape decides the form.</summary>
internal static class GraphData
{
    /// <summary>Whether data starts here: a list, an object, or a list as NumPy and networkx print it.</summary>
    public static bool StartsAt(Cursor start)
    {
        var cursor = new Cursor(start.Source, start.Position);
        var name = cursor.Name();
        if (name.IsEmpty)
        {
            return cursor.Next is '[' or '{';
        }

        return (LiteralParser.IsWrapper(name) || IsEdgeView(name)) && cursor.Rest.StartsWith("([");
    }

    public static void Read(Cursor start, GraphBuilder graph)
    {
        var data = LiteralParser.ParseLines(graph.Source, start.Position);
        var isEdgeView = data.Kind == LiteralKind.Call && data.Members.Count() == 1;
        if (isEdgeView)
        {
            ReadEdges(data.Members.First().Value, graph);
        }
        else
        {
            Read(data, graph);
        }
    }

    public static void Read(Literal data, GraphBuilder graph)
    {
        if (data.Kind == LiteralKind.Object)
        {
            ReadObject(data, graph);
        }
        else if (NumberArray.Fits(data))
        {
            NumberArray.Read(data, graph);
        }
        else if (!data.Items.Take(1).Any(EdgeData.IsEdgeObject) && PandasJson.Records(data) is { } frame)
        {
            GraphFrame.Read(frame, graph);
        }
        else
        {
            ReadEdges(data, graph);
        }
    }

    public static void ReadEdges(Literal edges, GraphBuilder graph)
    {
        foreach (var edge in edges.List("a list of edges"))
        {
            EdgeData.Add(edge, null, graph);
        }
    }

    private static bool IsEdgeView(ReadOnlySpan<char> name) => name is "EdgeView" or "EdgeDataView";

    private static void ReadObject(Literal data, GraphBuilder graph)
    {
        var fields = new NodeLink(data, graph);
        if (fields.TryRead())
        {
            return;
        }

        if (AsFrame(data) is { } frame)
        {
            GraphFrame.Read(frame, graph);
        }
        else if (IsKeyedByEdges(data))
        {
            foreach (var (edge, weight) in data.Members)
            {
                EdgeData.Add(edge, weight, graph);
            }
        }
        else if (AdjacencyMap.Fits(data))
        {
            AdjacencyMap.Read(data, graph);
        }
        else if (!fields.TryReadOnlyCollection())
        {
            throw data.Error(
                $"found the fields {Source.Some(data.Keys.Select(key => key.Text))}, expected \"edges\", "
                    + "\"source\" and \"target\", or vertices with their neighbours"
            );
        }
    }

    /// <summary>Python's {(from, to): weight} and {(from, to): {'weight': weight}}.</summary>
    private static bool IsKeyedByEdges(Literal data) =>
        data.Members.All(member =>
            member.Key.Kind == LiteralKind.List
            && member.Value.Kind != LiteralKind.List
            && member.Value.Members.All(inner => inner.Key.Kind != LiteralKind.List)
        );

    /// <summary>The object as a table, unless its keys are more likely vertices with their neighbours.</summary>
    private static DataFrame? AsFrame(Literal data)
    {
        if (PandasJson.Described(data) is { } described)
        {
            return described;
        }

        if (data.Members.Any(member => member.Key.Kind == LiteralKind.List))
        {
            return null;
        }

        if (PandasJson.Nested(data, NameEnds) is { } nested)
        {
            // The keys of a complete bipartite graph, listed from one side, are as regular as those of a table.
            var isOfOneKind = nested.DataColumns[0].IsNumber == nested.Rows.First()[0].IsNumber;
            var isBipartite = isOfOneKind && !AdjacencyMap.HasKeyAmongNeighbours(data) && !NameEnds(nested.DataColumns);
            return isBipartite ? null : nested;
        }

        return PandasJson.Lists(data) is { } lists && AreColumns(lists, data) ? lists : null;
    }

    /// <summary>Whether an object's lists, all of one length, are columns and not each key's neighbours.</summary>
    private static bool AreColumns(DataFrame lists, Literal data)
    {
        var keys = lists.Header.Cells;
        if (keys.Length < 2)
        {
            return false;
        }

        var isSquare = AdjacencyMatrix.HasShape(lists.Rows, keys.Length, keys.Length);
        if (keys.Length > 2 && isSquare && AdjacencyMatrix.IsEvident(lists.Rows))
        {
            return true;
        }

        // As neighbours, pandas' columns 0 and 1 would nearly always join vertex 0 to itself.
        if (DataFrame.AreDefaultLabels(keys))
        {
            return keys.Length <= 3 && lists.Rows.Any(row => row[0].Number == 0);
        }

        var haveUsualNames = NameEnds(keys) || keys.Any(FieldNames.IsWeight);
        var areNamesOverNumbers = !keys[0].IsNumber && lists.Rows.All(row => row.Cells.All(cell => cell.IsNumber));
        return (haveUsualNames || areNamesOverNumbers) && !AdjacencyMap.HasKeyAmongNeighbours(data);
    }

    private static bool NameEnds(Cell[] names) => FieldNames.FindEnds(names) is not null;
}
