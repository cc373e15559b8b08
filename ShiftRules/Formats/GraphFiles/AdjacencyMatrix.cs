using ShiftRules.Formats.Frames;
using ShiftRules.Formats.Text;

namespace ShiftRules.Formats.GraphFiles;

/// <summary>
/// Square tables of weights, in which 0 is no edge. The vertices may be named above, beside, or both.
/// </summary>
internal static class AdjacencyMatrix
{
    /// <summary>The most cells in a row that could also be an edge.</summary>
    private const int EdgeWidth = 3;

    /// <summary>Whether the rows are a matrix with no labels, and not edges.</summary>
    public static bool IsUnlabelled(IEnumerable<Row> rows, double order)
    {
        if (order < 2 || !HasShape(rows, order, order))
        {
            return false;
        }

        if (order == 2)
        {
            // "0 1 / 1 0" may be an edge listed twice, but "0.0 1.0 / 1.0 0.0" is a matrix of weights.
            var weight = rows.First()[1];
            return weight.Ordinal is null && weight.Text == rows.Last()[0].Text && IsEvident(rows);
        }

        return order > EdgeWidth || IsEvident(rows);
    }

    /// <summary>
    /// Whether a square of numbers has an empty diagonal and is symmetric or triangular. As edges, such rows would list
    /// one twice, or a loop.
    /// </summary>
    public static bool IsEvident(IEnumerable<Row> rows)
    {
        if (!rows.Index().All(row => row.Item[row.Index].Number == 0))
        {
            return false;
        }

        var entries = Entries(rows);
        var pairs = PairsAcrossDiagonal(entries);
        return !entries.Any(row => row.Any(double.IsNaN))
            && (
                pairs.All(pair => pair.Above == pair.Below)
                || pairs.All(pair => pair.Above == 0)
                || pairs.All(pair => pair.Below == 0)
            );
    }

    /// <summary>Warns of three rows that are read as edges, but are symmetric as a matrix would be.</summary>
    public static void WarnIfSymmetric(IEnumerable<Row> rows, GraphBuilder graph)
    {
        if (
            HasShape(rows, EdgeWidth, EdgeWidth)
            && PairsAcrossDiagonal(Entries(rows)).All(pair => pair.Above == pair.Below)
        )
        {
            graph.Remarks.Warn(
                rows.First().Position,
                "took the three rows for edges with weights: if they are an adjacency matrix, put 0 on its diagonal"
            );
        }
    }

    public static void ReadUnlabelled(IEnumerable<Row> rows, GraphBuilder graph)
    {
        var first = rows.First();
        Cell[] vertices = [.. Enumerable.Range(0, first.Width).Select(k => Cell.OfOrdinal(k, first.Position))];
        Read(vertices, vertices, rows, graph);
    }

    /// <summary>Reads the frame if its header and its first column name the same vertices.</summary>
    public static bool TryReadWithBothLabels(DataFrame frame, GraphBuilder graph)
    {
        var header = frame.Header;
        var order = frame.Rows.Take(1).Sum(row => row.Width) - 1;
        var hasCorner = header.Width == order + 1 && !header[0].IsNumber;
        if (order < 2 || !(hasCorner || header.Width == order) || !HasShape(frame.Rows, order, order + 1))
        {
            return false;
        }

        var columns = header.Cells[^order..];
        Cell[] index = [.. frame.Rows.Select(row => row[0])];
        var names = columns.Select(VertexNames.Key).ToHashSet();
        if (names.Count != order || !names.SetEquals(index.Select(VertexNames.Key)))
        {
            return false;
        }

        // Two or three edges under default labels, or after two counts, have the same shape.
        var entries = frame.Rows.Select(row => row.WithoutFirstCell());
        var couldBeEdges = order <= EdgeWidth && columns[0].IsNumber;
        if (couldBeEdges && !(IsEvident(entries) && (hasCorner || order == EdgeWidth)))
        {
            return false;
        }

        Read(columns, index, entries, graph);
        return true;
    }

    /// <summary>Reads the frame if it is evidently a matrix under a header that names its vertices.</summary>
    public static bool TryReadWithHeader(DataFrame frame, GraphBuilder graph)
    {
        var vertices = frame.Header.Cells;
        var order = vertices.Length;
        if (order < 2 || !AreVertices(vertices) || !HasShape(frame.Rows, order, order))
        {
            return false;
        }

        var couldBeEdges = order == 2 && vertices[0].IsNumber && !IsUnlabelled(frame.Rows, order);
        if (couldBeEdges || !IsEvident(frame.Rows))
        {
            return false;
        }

        Read(vertices, vertices, frame.Rows, graph);
        return true;
    }

    /// <summary>Reads the rows if they are evidently a matrix with a vertex at the start of each.</summary>
    public static bool TryReadWithIndex(IEnumerable<Row> rows, GraphBuilder graph)
    {
        var order = rows.First().Width - 1;
        if (order < EdgeWidth || !HasShape(rows, order, order + 1))
        {
            return false;
        }

        Cell[] vertices = [.. rows.Select(row => row[0])];
        var entries = rows.Select(row => row.WithoutFirstCell());
        if (!AreVertices(vertices) || !IsEvident(entries))
        {
            return false;
        }

        Read(vertices, vertices, entries, graph);
        return true;
    }

    public static bool HasShape(IEnumerable<Row> rows, double height, double width) =>
        rows.Index().All(row => row.Item.Width == width && row.Index < height) && rows.Count() == height;

    private static bool AreVertices(Cell[] names) =>
        names.All(VertexNames.IsName) && names.DistinctBy(VertexNames.Key).Count() == names.Length;

    private static double[][] Entries(IEnumerable<Row> rows) =>
        [.. rows.Select(row => Array.ConvertAll(row.Cells, cell => cell.Number ?? double.NaN))];

    private static IEnumerable<(double Above, double Below)> PairsAcrossDiagonal(double[][] entries)
    {
        for (var i = 0; i < entries.Length; i++)
        {
            for (var j = i + 1; j < entries.Length; j++)
            {
                yield return (entries[i][j], entries[j][i]);
            }
        }
    }

    private static void Read(Cell[] columns, Cell[] index, IEnumerable<Row> rows, GraphBuilder graph)
    {
        graph.ListsBothEnds = true;
        Array.ForEach(columns, graph.Vertices.List);
        Cell? onDiagonal = null;
        foreach (var (vertex, row) in index.Zip(rows))
        {
            foreach (var (to, entry) in columns.Zip(row.Cells))
            {
                var weight = graph.Table.Real(entry, "a weight");
                if (weight != 0 && VertexNames.Key(vertex) == VertexNames.Key(to))
                {
                    onDiagonal ??= entry;
                }
                else if (weight != 0)
                {
                    graph.Add(vertex with { Position = entry.Position }, to, weight);
                }
            }
        }

        if (onDiagonal is { } loop)
        {
            graph.Remarks.Warn(
                loop.Position,
                "took the table for an adjacency matrix, and left out its diagonal: no cut crosses a self-loop"
            );
        }
    }
}
