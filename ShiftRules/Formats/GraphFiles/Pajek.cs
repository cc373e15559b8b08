using ShiftRules.Formats.Text;

namespace ShiftRules.Formats.GraphFiles;

/// <summary>Pajek networks: "*Vertices N" above "ID LABEL", then "*Edges" or "*Arcs" above "FROM TO WEIGHT".</summary>
internal static class Pajek
{
    public static bool TryRead(GraphBuilder graph)
    {
        var table = graph.Table;
        var rows = table.Rows().SkipWhile(row => Section(row) == "*network");
        if (rows.Take(1).ToArray() is not [var counts] || Section(counts) != "*vertices")
        {
            return false;
        }

        var count = table.Count(counts[1]);
        graph.Source.Check(count, Limits.Parameters, "vertices", counts.Position);
        var body = rows.Skip(1);
        var vertices = ReadVertices(body.TakeWhile(row => Section(row) is null), (int)count, counts.Position, graph);
        ReadEdges(body.SkipWhile(row => Section(row) is null), vertices, graph);
        return true;
    }

    private static void ReadEdges(IEnumerable<Row> rows, LabelledVertices vertices, GraphBuilder graph)
    {
        var areArcs = false;
        foreach (var row in rows)
        {
            if (Section(row) is { } section)
            {
                if (section is not ("*edges" or "*arcs"))
                {
                    throw graph.Table.Expected(row, "*Edges or *Arcs: Pajek's other sections are not read");
                }

                areArcs = section == "*arcs";
                continue;
            }

            graph.Add(vertices.NameOf(row[0]), vertices.NameOf(row[1]), Weight(row, graph));
            if (areArcs)
            {
                graph.MarkDirected(row.Position);
            }
        }
    }

    private static string? Section(Row row) => row[0].Text.StartsWith('*') ? row[0].Text.ToLowerInvariant() : null;

    /// <summary>The ids run from 1, and a vertex needs no row. What follows a label is only for drawing.</summary>
    private static LabelledVertices ReadVertices(IEnumerable<Row> rows, int count, int position, GraphBuilder graph)
    {
        var labels = new Cell?[count];
        foreach (var row in rows)
        {
            if (row[0].Ordinal is not { } id || id < 1 || id > count || labels[id - 1] is not null)
            {
                throw graph.Table.Expected(row[0], Invariant($"a new vertex from 1 to {count}, or *Edges"));
            }

            labels[id - 1] = row[1];
        }

        var vertices = labels.Select((label, k) => (Cell.OfOrdinal(k + 1, position), label ?? new Cell("", position)));
        return new([.. vertices], graph);
    }

    /// <summary>After the weight come pairs of a name and a value, such as "c Blue".</summary>
    private static double Weight(Row row, GraphBuilder graph)
    {
        if (row.Width == 2)
        {
            return 1;
        }

        // These only say how to draw the edge: "w" is its width.
        graph.Weights.PassOver(row.Cells[3..].Chunk(2).Select(pair => pair[0]));
        return graph.Table.Real(row[2], "a weight");
    }
}
