using ShiftRules.Formats.Frames;
using ShiftRules.Formats.Text;

namespace ShiftRules.Formats.GraphFiles;

/// <summary>Graphs in a table whose header is certain: an adjacency matrix, or a row for each edge.</summary>
internal static class GraphFrame
{
    public static void Read(DataFrame frame, GraphBuilder graph)
    {
        if (AdjacencyMatrix.TryReadWithBothLabels(frame, graph))
        {
            return;
        }

        if (FieldNames.FindEnds(frame.Header.Cells) is { } ends)
        {
            ReadEdges(frame, ends.From, ends.To, graph);
        }
        else if (!AdjacencyMatrix.TryReadWithHeader(frame, graph))
        {
            ReadByPosition(frame.MayBeTransposed ? WithEdgesAsRows(frame, graph) : frame, graph);
        }
    }

    private static DataFrame WithEdgesAsRows(DataFrame frame, GraphBuilder graph)
    {
        var transposed = frame.Transposed();
        if (!HasDefaultEdgeColumns(transposed))
        {
            return frame;
        }

        if (!HasDefaultEdgeColumns(frame))
        {
            return transposed;
        }

        graph.Remarks.Warn(
            frame.Header.Position,
            "took the outer keys for columns, though they may be rows: name the columns source, target and weight"
        );
        return frame;
    }

    private static bool HasDefaultEdgeColumns(DataFrame frame)
    {
        var first = frame.HasIndex ? 1 : 0;
        return frame.DataColumns.Length is 2 or 3
            && DataFrame.AreDefaultLabels(frame.DataColumns)
            && frame.Rows.All(row => VertexNames.IsName(row[first]) && VertexNames.IsName(row[first + 1]));
    }

    /// <summary>With no usual names, the ends are the two columns that are neither an index nor a weight.</summary>
    private static void ReadByPosition(DataFrame frame, GraphBuilder graph)
    {
        var names = frame.Header.Cells.ToArray();
        var hasDefaultLabels = DataFrame.AreDefaultLabels(frame.DataColumns);
        if (hasDefaultLabels && frame.DataColumns.Length == 3)
        {
            names[^1] = names[^1] with { Text = "weight" };
            AdjacencyMatrix.WarnIfSymmetric(
                frame.Rows.Select(row => frame.HasIndex ? row.WithoutFirstCell() : row),
                graph
            );
        }

        bool CouldBeEnd(Cell name) => FieldNames.KindOf(name) == EdgeFieldKind.Unknown;
        int[] candidates = [.. Enumerable.Range(0, names.Length).Where(k => CouldBeEnd(names[k]))];
        if (candidates is not [var from, var to])
        {
            throw UnknownColumns(frame, graph.Table);
        }

        if (!hasDefaultLabels)
        {
            graph.Remarks.Note(names[from].Position, $"took {names[from]} and {names[to]} for the ends of the edges");
        }

        ReadEdges(frame with { Header = frame.Header with { Cells = names } }, from, to, graph);
    }

    private static void ReadEdges(DataFrame frame, int from, int to, GraphBuilder graph)
    {
        var header = frame.Header;
        var others = Enumerable
            .Range(0, header.Width)
            .Except([from, to])
            .Select(column => (Column: column, Name: ColumnName(header, column)))
            .ToList();
        var lastNeeded = Math.Max(Math.Max(from, to), WeightColumn(header));
        foreach (var row in frame.AlignedRows(graph.Table))
        {
            if (row.Width <= lastNeeded)
            {
                throw graph.Table.Expected(row, $"a cell under each of {header}");
            }

            if (RepeatsHeader(row, header))
            {
                throw graph.Table.Expected(row, "an edge, and not the header again");
            }

            var present = others.TakeWhile(other => other.Column < row.Width);
            EdgeField[] fields = [.. present.Select(other => new EdgeField(other.Name, row[other.Column]))];
            graph.Add(row[from], row[to], graph.Weights.Of(fields));
        }
    }

    /// <summary>As where two files were joined. Two names, or default labels, may really be an edge.</summary>
    private static bool RepeatsHeader(Row row, Row header) =>
        row.Width > 2
        && row.Cells.Index().All(cell => cell.Item.Text == header[cell.Index].Text && !cell.Item.IsNumber);

    /// <summary>Only the first column is an index when it has no name. Any other is called by its number.</summary>
    private static Cell ColumnName(Row header, int column) =>
        column > 0 && header[column].Text.Length == 0
            ? header[column] with
            {
                Text = Invariant($"column {column + 1}"),
            }
            : header[column];

    /// <summary>The column that is most plainly the weight, or -1.</summary>
    private static int WeightColumn(Row header)
    {
        var certain = Array.FindIndex(header.Cells, name => FieldNames.KindOf(name) == EdgeFieldKind.Weight);
        return certain >= 0 ? certain : Array.FindIndex(header.Cells, FieldNames.IsWeight);
    }

    /// <summary>The error for columns that are not known. In a square, the likely cause is one row's label.</summary>
    private static InputException UnknownColumns(DataFrame frame, Table table)
    {
        var columns = frame.DataColumns;
        if (
            frame.HasIndex
            && columns.Length > 3
            && AdjacencyMatrix.HasShape(frame.Rows, columns.Length, frame.Header.Width)
        )
        {
            var vertices = columns.Select(VertexNames.Key).ToHashSet();
            foreach (var row in frame.Rows)
            {
                if (!vertices.Remove(VertexNames.Key(row[0])))
                {
                    return table.Expected(row[0], $"one row for each vertex in the header {frame.Header}");
                }
            }
        }

        return table.Expected(
            frame.Header,
            "columns named source, target and perhaps weight, or the same vertices above and beside a matrix"
        );
    }
}
