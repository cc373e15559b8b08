using ShiftRules.Formats.Text;

namespace ShiftRules.Formats.GraphFiles;

/// <summary>Lists of lists of numbers: a matrix, each vertex's neighbours, two rows of ends, or edges.</summary>
internal static class NumberArray
{
    public static bool Fits(Literal data) => data.Items.Any() && data.Items.All(IsListOfNumbers);

    public static bool IsSquare(Literal data) =>
        Fits(data) && AdjacencyMatrix.HasShape(Rows(data), data.Items.Count(), data.Items.Count());

    /// <summary>Whether the array is a matrix even where nothing calls it one.</summary>
    public static bool IsMatrix(Literal data) =>
        Fits(data) && AdjacencyMatrix.IsUnlabelled(Rows(data), data.Items.Count());

    public static void ReadMatrix(Literal data, GraphBuilder graph) =>
        AdjacencyMatrix.ReadUnlabelled(Rows(data), graph);

    public static void Read(Literal data, GraphBuilder graph)
    {
        if (IsMatrix(data))
        {
            ReadMatrix(data, graph);
        }
        else if (!TryReadNeighbours(data, graph) && !TryReadColumns(data, graph))
        {
            GraphData.ReadEdges(data, graph);
            WarnIfAmbiguous(data, graph);
        }
    }

    private static bool IsListOfNumbers(Literal list) =>
        list.Kind == LiteralKind.List && list.Items.All(item => item.Kind == LiteralKind.Number);

    private static IEnumerable<Row> Rows(Literal data) =>
        data.Items.Select(list => new Row([.. list.Items.Select(item => item.ToCell())], ','));

    /// <summary>Reads list k as the neighbours of vertex k, if each of them lists k in turn. Pairs are edges.</summary>
    private static bool TryReadNeighbours(Literal data, GraphBuilder graph)
    {
        var rows = Rows(data);
        var lists = rows.Select((row, k) => row with { Cells = [Cell.OfOrdinal(k, data.Position), .. row.Cells] });
        if (rows.All(row => row.Width == 2) || rows.All(row => row.Width == 0) || !AdjacencyList.IsMutual(lists))
        {
            return false;
        }

        graph.Remarks.Note(data.Position, "took each list for the neighbours of the vertex with its number");
        graph.ListsBothEnds = true;
        AdjacencyList.Read(lists, graph);
        return true;
    }

    /// <summary>Reads two rows that are too long to be edges as the edges' first and second ends.</summary>
    private static bool TryReadColumns(Literal data, GraphBuilder graph)
    {
        if (
            Rows(data).Take(3).ToArray() is not [var sources, var targets]
            || sources.Width <= 3
            || targets.Width != sources.Width
        )
        {
            return false;
        }

        graph.Remarks.Note(data.Position, "took each column of the two rows for an edge");
        foreach (var (from, to) in sources.Cells.Zip(targets.Cells))
        {
            graph.Add(from, to, 1);
        }

        return true;
    }

    private static void WarnIfAmbiguous(Literal data, GraphBuilder graph)
    {
        var rows = Rows(data);
        AdjacencyMatrix.WarnIfSymmetric(rows, graph);
        if (AdjacencyMatrix.HasShape(rows, 2, 3) && rows.All(row => row[2].IsWhole))
        {
            graph.Remarks.Warn(
                data.Position,
                "took the two rows for edges with weights: if each column is an edge, transpose the array"
            );
        }
    }
}
