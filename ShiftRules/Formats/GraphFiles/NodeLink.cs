using ShiftRules.Formats.Text;

namespace ShiftRules.Formats.GraphFiles;

/// <summary>
/// An object with a graph's parts in named fields, as networkx's node_link_data and adjacency_data give.
/// </summary>
internal sealed class NodeLink(Literal data, GraphBuilder graph)
{
    /// <summary>The positions of the values that have been used.</summary>
    private readonly HashSet<int> _used = [];

    /// <summary>Reads the object if it has a field for the edges, or for the whole graph.</summary>
    public bool TryRead()
    {
        if (Take("edges", "links", "edge_list", "edgelist") is { } edges)
        {
            ReadVertices();
            if (!TryReadWithWeights(edges))
            {
                GraphData.ReadEdges(edges, graph);
            }
        }
        else if (TakeCollection("adjacency", "adjacency_matrix", "matrix") is { } adjacency)
        {
            ReadAdjacency(adjacency);
        }
        else if (TakeCollection("graph", "elements") is { } inner)
        {
            ReadWholeGraph(inner);
        }
        else
        {
            return false;
        }

        Finish();
        return true;
    }

    /// <summary>Reads the object if just one of its fields, of any name, could hold a graph.</summary>
    public bool TryReadOnlyCollection()
    {
        var collections = data.Members.Select(member => member.Value).Where(HoldsGraph).Take(2).ToArray();
        if (collections is not [var inner])
        {
            return false;
        }

        _used.Add(inner.Position);
        ReadWholeGraph(inner);
        Finish();
        return true;
    }

    /// <summary>A field that holds a graph in any form. If it is a list of edges, other fields may add to it.</summary>
    private void ReadWholeGraph(Literal inner)
    {
        var isEdgeList = inner.Kind == LiteralKind.List && !NumberArray.IsMatrix(inner);
        if (isEdgeList)
        {
            ReadVertices();
        }

        if (!isEdgeList || !TryReadWithWeights(inner))
        {
            GraphData.Read(inner, graph);
        }
    }

    /// <summary>No graph is a flat list or a flat object.</summary>
    private static bool HoldsGraph(Literal value) =>
        value.Items.Concat(value.Members.Select(member => member.Value)).Any(IsCollection);

    private static bool IsCollection(Literal value) => value.Kind is LiteralKind.List or LiteralKind.Object;

    private Literal? Take(params ReadOnlySpan<string> names)
    {
        var value = data.Find(names);
        if (value is { } found)
        {
            _used.Add(found.Position);
        }

        return value;
    }

    private Literal? TakeCollection(params ReadOnlySpan<string> names) =>
        data.Find(names) is { } value && IsCollection(value) ? Take(names) : null;

    private void ReadVertices()
    {
        var vertices = Take("nodes", "vertices") ?? Take("n", "num_nodes", "n_nodes", "num_vertices", "n_vertices");
        if (vertices is { Kind: LiteralKind.List } list)
        {
            foreach (var node in list.Items)
            {
                graph.Vertices.List(EdgeData.Node(node));
            }
        }
        else if (vertices is { } count)
        {
            var number = count.Whole("the number of vertices, or a list of them");
            graph.Vertices.StateCount(number, first: 0, count.Position);
        }
    }

    /// <summary>Reads the edges if their weights are in a list beside them.</summary>
    private bool TryReadWithWeights(Literal edges)
    {
        if (Take("weights", "edge_weights", "edge_weight") is not { } weights)
        {
            WarnOfUnknownWeights(edges);
            return false;
        }

        if (weights.List("a list of weights").Count() != edges.List("a list of edges").Count())
        {
            throw weights.Expected("one weight for each edge");
        }

        foreach (var (edge, weight) in edges.Items.Zip(weights.Items))
        {
            EdgeData.Add(edge, weight, graph);
        }

        return true;
    }

    /// <summary>Warns of a list that has a number for each edge, if the edges have no weights of their own.</summary>
    private void WarnOfUnknownWeights(Literal edges)
    {
        if (edges.Items.Any(edge => edge.Items.Count() > 2 || edge.Keys.Any(FieldNames.IsWeight)))
        {
            return;
        }

        var count = edges.Items.Count();
        foreach (var (key, value) in Unused())
        {
            var hasNumberForEachEdge =
                count > 0 && value.Items.Count() == count && value.Items.All(item => item.Kind == LiteralKind.Number);
            if (hasNumberForEachEdge)
            {
                graph.Remarks.Warn(key.Position, $"did not use {key.ToCell()}: if it holds weights, name it 'weights'");
                _used.Add(value.Position);
                return;
            }
        }
    }

    private void ReadAdjacency(Literal adjacency)
    {
        if (NumberArray.IsSquare(adjacency))
        {
            NumberArray.ReadMatrix(adjacency, graph);
            return;
        }

        // adjacency_data has, for each of its "nodes", a list of {"id": neighbour, "weight": ...}.
        static bool IsListOfObjects(Literal list) =>
            list.Kind == LiteralKind.List && list.Items.All(item => item.Kind == LiteralKind.Object);
        var listsObjects = adjacency.Kind == LiteralKind.List && adjacency.Items.All(IsListOfObjects);
        if (!listsObjects || Take("nodes") is not { } nodes)
        {
            GraphData.Read(adjacency, graph);
            return;
        }

        if (nodes.Items.Count() != adjacency.Items.Count())
        {
            throw adjacency.Expected("a list of neighbours for each node");
        }

        ReadVertices();
        graph.ListsBothEnds = true;
        foreach (var (node, neighbours) in nodes.Items.Zip(adjacency.Items))
        {
            foreach (var neighbour in neighbours.Items)
            {
                var id = neighbour.Find("id") ?? throw neighbour.Expected("a neighbour with an \"id\"");
                graph.Add(EdgeData.Node(node), EdgeData.Vertex(id), EdgeData.Weight(neighbour, graph));
            }
        }
    }

    private void Finish()
    {
        if (Take("directed") is { } directed && directed.Text is not ("false" or "False" or "0"))
        {
            graph.MarkDirected(directed.Position);
        }

        // A multigraph's parallel edges are repeated edges, and networkx's "graph" only describes the whole.
        Take("multigraph");
        Take("graph");
        if (data.Find("weights") is { } weights && _used.Add(weights.Position))
        {
            graph.Remarks.Warn(weights.Position, "did not use 'weights', which must stand beside a list of edges");
        }

        graph.Remarks.NoteUnused(Unused().Select(member => member.Key.ToCell()));
    }

    private IEnumerable<(Literal Key, Literal Value)> Unused() =>
        data.Members.Where(member => !_used.Contains(member.Value.Position));
}
