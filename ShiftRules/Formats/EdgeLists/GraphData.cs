using ShiftRules.Formats.Text;

namespace ShiftRules.Formats.EdgeLists;

/// <summary>Graphs as JSON or Python data: lists of edges, node-link objects, adjacency maps and matrices.</summary>
internal static class GraphData
{
    public static void Read(Literal data, GraphBuilder graph)
    {
        if (data.Find("edges", "links", "edge_list", "edgelist") is { } edges)
        {
            Vertices(data, graph);
            var weights = data.Find("weights")?.List("a list of weights");
            if (weights is not null && weights.Count() != edges.Items.Count())
            {
                throw data.Find("weights")!.Value.Expected("one weight for each edge");
            }

            using var weight = weights?.GetEnumerator();
            foreach (var edge in edges.List("a list of edges"))
            {
                Edge(edge, weight?.MoveNext() is true ? weight.Current : null, graph);
            }
        }
        else if (
            data.Find("adjacency", "adjacency_matrix", "matrix", "graph") is
            { Kind: LiteralKind.List or LiteralKind.Object } inner
        )
        {
            Read(inner, graph);
        }
        else if (data.Kind == LiteralKind.Object)
        {
            Adjacency(data, graph);
        }
        else if (IsMatrix(data))
        {
            Matrix(data, graph);
        }
        else
        {
            foreach (var edge in data.List("a list of edges"))
            {
                Edge(edge, null, graph);
            }
        }
    }

    /// <summary>A number, or networkx's attributes, where no weight means 1.</summary>
    public static double Weight(Literal data) =>
        data.Kind != LiteralKind.Object ? data.Real("a weight")
        : data.Find(Columns.Weights) is { } weight ? weight.Real("a weight")
        : data
            .Members.Where(member => member.Value.Kind == LiteralKind.Number)
            .Select(member => member.Key)
            .Where(key => !Columns.IsKnown(key.Text))
            .Take(1)
            .ToArray()
            is [var other]
            ? throw other.Error(Columns.UnknownWeight(other.Text))
        : 1;

    private static void Vertices(Literal data, GraphBuilder graph)
    {
        var listed = data.Find("nodes", "vertices");
        if (listed is { Kind: LiteralKind.List } list)
        {
            foreach (var vertex in list.Items)
            {
                graph.Vertex(Name(vertex.Find("id") ?? vertex.Find("name") ?? vertex));
            }
        }
        else if ((listed ?? data.Find("n", "num_nodes", "n_nodes", "num_vertices", "n_vertices")) is { } count)
        {
            graph.State(count.Whole("the number of vertices, or a list of them"), first: 0, count.Position);
        }
    }

    private static Cell Name(Literal vertex) =>
        vertex.Kind is LiteralKind.Object or LiteralKind.Null
            ? throw vertex.Expected("a vertex: a number or a name")
            : new(
                vertex.Kind == LiteralKind.List
                    ? vertex.Text.Replace(" ", "", StringComparison.Ordinal)
                    : vertex.Text.Trim(),
                vertex.Position
            );

    private static void Edge(Literal edge, Literal? weight, GraphBuilder graph)
    {
        var (from, to, own) =
            edge.Find(Columns.Sources) is { } source && edge.Find(Columns.Targets) is { } target
                ? (source, target, edge)
                : edge.Items.Take(4).ToArray() switch
                {
                    [var a, var b] => (a, b, (Literal?)null),
                    [var a, var b, var w] when weight is null => (a, b, w),
                    _ => throw edge.Expected(
                        "an edge: [from, to], [from, to, weight], or an object with \"source\" and \"target\""
                    ),
                };
        graph.Add(Name(from), Name(to), (weight ?? own) is { } given ? Weight(given) : 1);
    }

    /// <summary>{vertex: [neighbours]}, {vertex: {neighbour: weight}}, or Python's {(from, to): weight}.</summary>
    private static void Adjacency(Literal data, GraphBuilder graph)
    {
        foreach (var (key, value) in data.Members)
        {
            if (key.Kind == LiteralKind.List && value.Kind == LiteralKind.Number)
            {
                Edge(key, value, graph);
                continue;
            }

            graph.IsSymmetric = true;
            graph.Vertex(
                value.Kind is LiteralKind.List or LiteralKind.Object
                    ? Name(key)
                    : throw key.Expected("\"edges\", or a vertex with its neighbours")
            );
            foreach (var neighbour in value.Items)
            {
                graph.Add(
                    Name(key),
                    neighbour.Kind != LiteralKind.List || key.Kind == LiteralKind.List
                        ? Name(neighbour)
                        : throw neighbour.Expected("a neighbour, or a field named \"edges\""),
                    1
                );
            }

            foreach (var (neighbour, weight) in value.Members)
            {
                graph.Add(Name(key), Name(neighbour), Weight(weight));
            }
        }
    }

    private static bool IsMatrix(Literal data)
    {
        var size = data.Items.Count();
        return data.Items.All(row =>
                row.Items.Count() == size && row.Items.All(entry => entry.Kind == LiteralKind.Number)
            )
            && (
                size > 3
                || (
                    size == 3
                    && Columns.IsAdjacency([
                        .. data.Items.SelectMany(row => row.Items).Select(entry => entry.Number?.Real),
                    ])
                )
            );
    }

    private static void Matrix(Literal data, GraphBuilder graph)
    {
        graph.State(data.Items.Count(), first: 0, data.Position);
        graph.IsSymmetric = true;
        foreach (var (i, row) in data.Items.Index())
        {
            foreach (var (j, entry) in row.Items.Index())
            {
                graph.AddEntry(i, j, entry.Real("a weight"), entry.Position);
            }
        }
    }
}
