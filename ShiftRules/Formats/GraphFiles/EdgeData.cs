using ShiftRules.Formats.Text;

namespace ShiftRules.Formats.GraphFiles;

/// <summary>Single vertices and edges in JSON or Python data.</summary>
internal static class EdgeData
{
    /// <summary>A number, a name, or a tuple such as a grid's (0, 1).</summary>
    public static Cell Vertex(Literal vertex) =>
        vertex.Kind is LiteralKind.Object or LiteralKind.Null
            ? throw vertex.Expected("a vertex: a number or a name")
            : vertex.ToCell();

    /// <summary>
    /// An entry of a list of nodes: a vertex, or an object that names one. Its attributes change no cut.
    /// </summary>
    public static Cell Node(Literal node)
    {
        var named = node.Find("id") ?? node.Find("name") ?? node.Find("key") ?? node.Find("data")?.Find("id");
        return Vertex(named ?? node);
    }

    /// <summary>Adds an edge, with the weight that a separate list gives it, if there is one.</summary>
    public static void Add(Literal edge, Literal? separateWeight, GraphBuilder graph)
    {
        if (TryAddObject(edge, separateWeight, graph))
        {
            return;
        }

        var items = edge.Items.Take(4).ToArray();
        if (items.Length != 2 && (items.Length != 3 || separateWeight is not null))
        {
            throw edge.Expected("an edge: [from, to], [from, to, weight], or an object with \"source\" and \"target\"");
        }

        var weight = items.Length == 3 ? items[2] : separateWeight;
        graph.Add(Vertex(items[0]), Vertex(items[1]), weight is { } given ? Weight(given, graph) : 1);
    }

    public static bool IsEdgeObject(Literal edge) => FieldNames.FindEnds([.. edge.Keys]) is not null;

    /// <summary>A number, or an object of attributes.</summary>
    public static double Weight(Literal data, GraphBuilder graph) =>
        data.Kind == LiteralKind.Object ? graph.Weights.Of([.. Fields(data)]) : data.Real("a weight");

    public static IEnumerable<EdgeField> Fields(Literal attributes) =>
        attributes.Members.Select(member => Field(member.Key.ToCell(), member.Value));

    private static EdgeField Field(Cell name, Literal value) => new(name, value.ToCell(), NestsNumbers(value));

    private static bool NestsNumbers(Literal data) =>
        data
            .Members.Select(member => member.Value)
            .Any(inner => inner.Kind == LiteralKind.Number || NestsNumbers(inner));

    private static bool TryAddObject(Literal edge, Literal? separateWeight, GraphBuilder graph)
    {
        if (FieldNames.FindEnds([.. edge.Keys]) is not { } ends)
        {
            // Cytoscape keeps an edge's fields under "data", beside those for drawing it.
            return edge.Find("data") is { Kind: LiteralKind.Object } data && TryAddObject(data, separateWeight, graph);
        }

        var values = edge.Members.Select(member => member.Value).ToArray();
        var fields = Fields(edge).Where((_, k) => k != ends.From && k != ends.To).ToList();
        if (separateWeight is { } weight)
        {
            fields.Add(Field(new("weights", weight.Position), weight));
        }

        graph.Add(Vertex(values[ends.From]), Vertex(values[ends.To]), graph.Weights.Of(fields));
        return true;
    }
}
