using ShiftRules.Formats.Text;

namespace ShiftRules.Formats.GraphFiles;

/// <summary>
/// The vertices of GML and Pajek, whose edges refer to them by id. Their labels name them, if each has one of its own.
/// </summary>
internal sealed class LabelledVertices
{
    private readonly Dictionary<string, Cell> _names = [];
    private readonly Table _table;

    /// <summary>Lists the vertices in the graph. A missing label is empty.</summary>
    public LabelledVertices(IReadOnlyList<(Cell Id, Cell Label)> vertices, GraphBuilder graph)
    {
        _table = graph.Table;
        var labels = vertices.Select(vertex => vertex.Label);
        var usesLabels =
            labels.All(VertexNames.IsName)
            && labels.DistinctBy(label => (object?)Numbers.Real(label.Text) ?? label.Text).Count() == vertices.Count;
        foreach (var (id, label) in vertices)
        {
            var name = usesLabels ? label : id;
            if (!_names.TryAdd(id.Text, name))
            {
                throw _table.Expected(id, "an id that no other vertex has");
            }

            graph.Vertices.List(name);
        }
    }

    /// <summary>The name of the vertex that an edge refers to, at the place of that reference.</summary>
    public Cell NameOf(Cell id) =>
        _names.TryGetValue(id.Text, out var name)
            ? new(name.Text, id.Position)
            : throw _table.Expected(id, "the id of one of the file's vertices");
}
