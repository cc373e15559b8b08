using ShiftRules.Formats.Text;

namespace ShiftRules.Formats.GraphFiles;

/// <summary>Rows that each hold one edge: two vertices, and perhaps a weight or networkx's attributes.</summary>
internal static class EdgeRows
{
    /// <summary>How many rows at the top of a file decide its form.</summary>
    public const int Sample = 30;

    public const string NumberedVertex = "a vertex: a whole number from 0, as the others are";

    /// <summary>The table's rows, without the marks that only say "edge" and would pass for vertices.</summary>
    public static IEnumerable<Row> WithoutMarks(GraphBuilder graph)
    {
        // A link in the first row alone is more likely a title, such as "2020 - 2021".
        var rows = graph.Table.Rows();
        if (rows.Take(Sample).Skip(1).Any(HasLink) || rows.Take(2).All(HasLink))
        {
            foreach (var arrow in rows.Where(row => HasLink(row) && row[1].Text is "->" or "→" or "<-").Take(1))
            {
                graph.MarkDirected(arrow[1].Position);
            }

            rows = rows.Select(row => HasLink(row) ? row with { Cells = [row[0], .. row.Cells[2..]] } : row);
        }

        if (rows.Any() && rows.All(StartsWithEdgeWord))
        {
            return rows.Select(row => row.WithoutFirstCell());
        }

        // Tuples name the vertices of a grid, but then some vertex has a second edge.
        var tuples = new HashSet<string>();
        if (rows.Any() && rows.All(row => row.Cells.All(cell => cell.Text is ['(', .., ')'] && tuples.Add(cell.Text))))
        {
            throw graph.Table.Expected(
                rows.First(),
                "one edge a line: these tuples may be edges or vertices. Put a list of edges in square brackets"
            );
        }

        return rows;
    }

    public static bool CouldBeEdge(Row row) =>
        row.Width == 2 || (row.Width == 3 && (row[2].IsNumber || IsAttributes(row[2])));

    /// <summary>Whether the cell is a Python dictionary, as in <c>0 1 {'weight': 2}</c>.</summary>
    public static bool IsAttributes(Cell cell) => cell.Text.StartsWith('{');

    /// <summary>Adds an edge for each row. If they are <paramref name="numbered"/>, a name is a fault.</summary>
    public static void Read(IEnumerable<Row> rows, GraphBuilder graph, bool numbered)
    {
        int? firstWidth = null;
        foreach (var row in rows)
        {
            if (row.Width is < 2 or > 3)
            {
                throw graph.Table.Expected(row, "an edge: two vertices and perhaps a weight");
            }

            // A typed list may leave out weights of 1, but in a spreadsheet or after counts a missing one is a fault.
            firstWidth ??= row.Width;
            if (row.Width != firstWidth && (graph.StatedEdges is not null || row.Separator is ',' or ';'))
            {
                throw graph.Table.Expected(row, "a weight on every edge or on none");
            }

            if (numbered && !(row[0].IsWhole && row[1].IsWhole))
            {
                throw graph.Table.Expected(row[0].IsWhole ? row[1] : row[0], NumberedVertex);
            }

            graph.Add(row[0], row[1], row.Width == 3 ? Weight(row[2], graph) : 1);
        }
    }

    public static double Weight(Cell cell, GraphBuilder graph)
    {
        if (!IsAttributes(cell))
        {
            return graph.Table.Real(cell, "a weight");
        }

        // The attributes are parsed as a text of their own, so their positions start at the cell.
        Cell InFile(Cell inner) => inner with { Position = cell.Position + inner.Position };
        var fields = EdgeData.Fields(LiteralParser.Parse(graph.Table.Inner(cell)));
        return graph.Weights.Of([
            .. fields.Select(field => field with { Name = InFile(field.Name), Value = InFile(field.Value) }),
        ]);
    }

    private static bool StartsWithEdgeWord(Row row) =>
        row[0].Text is "e" or "E" or "edge" && row[1].IsNumber && row[2].IsNumber;

    /// <summary>As in "a -- b", "a -> b" and "0 to 1".</summary>
    private static bool HasLink(Row row)
    {
        if (row.Cells is not [var from, var mark, var to, ..] || from.IsNumber != to.IsNumber)
        {
            return false;
        }

        return mark.Text == "to" ? from.IsNumber : mark.Text.Length > 0 && mark.Text.All("-<>|~→↔—".Contains);
    }
}
