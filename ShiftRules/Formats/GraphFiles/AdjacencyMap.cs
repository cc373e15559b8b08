using ShiftRules.Formats.Text;

namespace ShiftRules.Formats.GraphFiles;

/// <summary>Objects whose keys are vertices: {vertex: [neighbours]} and {vertex: {neighbour: weight}}.</summary>
internal static class AdjacencyMap
{
    /// <summary>Whether the object has that shape, and its keys are not evidently the names of fields.</summary>
    public static bool Fits(Literal data)
    {
        if (!data.Members.All(member => HoldsNeighbours(member.Key, member.Value)))
        {
            return false;
        }

        var neighbours = data.Members.SelectMany(member => Neighbours(member.Value));
        var areNamesOverNumbers =
            data.Keys.All(key => !key.IsNumber) && neighbours.Any() && neighbours.All(name => name.IsNumber);
        var hasUsualFieldNames =
            FieldNames.FindEnds([.. data.Keys]) is not null
            || data.Keys.Concat(neighbours).Any(name => name.Text is "nodes" or "vertices" or "weight" or "weights");

        // Vertices may be called u and v, but then one is also the other's neighbour.
        return !areNamesOverNumbers && (!hasUsualFieldNames || HasKeyAmongNeighbours(data));
    }

    /// <summary>Whether some key is also a neighbour, as the name of a field or a column would not be.</summary>
    public static bool HasKeyAmongNeighbours(Literal data)
    {
        var keys = data.Keys.Select(key => key.Text).ToHashSet();
        return data.Members.SelectMany(member => Neighbours(member.Value)).Any(name => keys.Contains(name.Text));
    }

    public static void Read(Literal data, GraphBuilder graph)
    {
        graph.ListsBothEnds = true;
        foreach (var (key, value) in data.Members)
        {
            var vertex = EdgeData.Vertex(key);
            graph.Vertices.IdOf(vertex);
            foreach (var neighbour in value.Items)
            {
                graph.Add(vertex, EdgeData.Vertex(neighbour), 1);
            }

            foreach (var (neighbour, weight) in value.Members)
            {
                graph.Add(vertex, EdgeData.Vertex(neighbour), EdgeData.Weight(weight, graph));
            }
        }

        if (MayBeColumns(data))
        {
            graph.Remarks.Warn(
                data.Position,
                $"took the keys {Source.Some(data.Keys.Select(key => key.Text))} for vertices with their neighbours: "
                    + "if they are columns, name them source, target and weight"
            );
        }
    }

    private static bool MayBeColumns(Literal data)
    {
        var lists = data.Members.Select(member => new Row([member.Key.ToCell(), .. Neighbours(member.Value)], ','));
        if (lists.All(list => list.Width == 1))
        {
            return false;
        }

        var firstWidth = lists.First().Width;
        var hasShapeOfEdges = lists.Count() is 2 or 3 && firstWidth > 2 && lists.All(list => list.Width == firstWidth);
        return !HasKeyAmongNeighbours(data) || (hasShapeOfEdges && !AdjacencyList.IsMutual(lists));
    }

    private static IEnumerable<Cell> Neighbours(Literal value) =>
        value.Items.Select(item => item.ToCell()).Concat(value.Keys);

    private static bool HoldsNeighbours(Literal key, Literal value)
    {
        // A neighbour is a tuple only where the vertex is one too.
        bool IsNeighbour(Literal item) =>
            item.Kind != LiteralKind.Object && (item.Kind != LiteralKind.List || key.Kind == LiteralKind.List);
        return value.Kind switch
        {
            LiteralKind.List => value.Items.All(IsNeighbour),
            LiteralKind.Object => value.Members.All(member => IsWeightOrAttributes(member.Value)),
            _ => false,
        };
    }

    private static bool IsWeightOrAttributes(Literal data)
    {
        if (data.Kind != LiteralKind.Object)
        {
            return data.Number is not null;
        }

        // Objects in objects are the parallel edges of a multigraph, or a whole graph one level further down.
        return !data.Members.Any() || data.Members.Any(member => member.Value.Kind != LiteralKind.Object);
    }
}
