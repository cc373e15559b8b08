using ShiftRules.Formats.Text;

namespace ShiftRules.Formats.EdgeLists;

/// <summary>The rows of a graph's table, without the marks that only say "edge" and would pass for vertices.</summary>
internal static class EdgeRows
{
    private const int Sample = 30;

    public static IEnumerable<Row> Of(Table table)
    {
        // A link in the first row alone is more likely a title, such as "2020 - 2021".
        var rows = table.Rows();
        if (rows.Take(Sample).Skip(1).Any(HasLink) || rows.Take(2).All(HasLink))
        {
            rows = rows.Select(row => HasLink(row) ? row with { Cells = [row.Cells[0], .. row.Cells[2..]] } : row);
        }

        if (
            rows.Any()
            && rows.All(row =>
                row.Cells is [{ Text: "e" or "E" or "edge" }, { Number: not null }, { Number: not null }, ..]
            )
        )
        {
            return rows.Select(row => row with { Cells = row.Cells[1..] });
        }

        // Tuples name the vertices of a grid, but then some vertex has a second edge.
        var tuples = new HashSet<string>();
        if (rows.Any() && rows.All(row => row.Cells.All(cell => cell.Text is ['(', .., ')'] && tuples.Add(cell.Text))))
        {
            throw table.Expected(
                rows.First(),
                "one edge a line: these tuples may be edges or vertices. Put a list of edges in square brackets"
            );
        }

        return rows.Any() && rows.All(row => row.Cells[0].Text.EndsWith(':'))
            ? throw table.Expected(
                rows.First(),
                "an edge with no colon. Write lists of neighbours as JSON: {\"0\": [1, 2], \"1\": [0]}"
            )
            : rows;
    }

    /// <summary>Whether the rows are an adjacency matrix of this order, and not edges.</summary>
    public static bool IsMatrix(IEnumerable<Row> rows, double order) =>
        order >= 3
        && rows.All(row => row.Cells.Length == order)
        && rows.Count() == order
        && (order > 3 || Columns.IsAdjacency([.. rows.SelectMany(row => row.Cells).Select(cell => cell.Number)]));

    /// <summary>As in "a -- b", "a -> b" and "0 to 1".</summary>
    private static bool HasLink(Row row) =>
        row.Cells is [var from, var mark, var to, ..]
        && (from.Number is null) == (to.Number is null)
        && (mark.Text is "to" ? from.Number is not null : mark.Text.Length > 0 && mark.Text.All("-<>|~→↔—".Contains));
}
