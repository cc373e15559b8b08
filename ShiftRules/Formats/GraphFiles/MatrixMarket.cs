namespace ShiftRules.Formats.GraphFiles;

/// <summary>Matrix Market files in coordinate form: a banner, "N N ENTRIES", then "ROW COLUMN WEIGHT".</summary>
internal static class MatrixMarket
{
    public static bool TryRead(GraphBuilder graph)
    {
        var text = graph.Source.Text.AsSpan().TrimStart();
        if (!text.StartsWith("%%MatrixMarket", StringComparison.OrdinalIgnoreCase))
        {
            return false;
        }

        var rows = graph.Table.Rows();
        if (rows.Take(1).ToArray() is not [var sizes])
        {
            return false;
        }

        if (sizes.Width != 3 || sizes[0].Text != sizes[1].Text)
        {
            throw graph.Table.Expected(sizes, "a square matrix in coordinate form: N N ENTRIES");
        }

        var banner = text[..text.IndexOf('\n')];
        if (banner.Contains("skew", StringComparison.OrdinalIgnoreCase))
        {
            throw graph.Source.Error(0, "found a skew-symmetric matrix, expected one weight for both ends of an edge");
        }

        graph.Vertices.StateCount(graph.Table.Count(sizes[0]), first: 1, sizes.Position);
        graph.StatedEdges = (graph.Table.Count(sizes[2]), sizes.Position, "");
        graph.ListsBothEnds = true;
        EdgeRows.Read(rows.Skip(1), graph, numbered: true);
        return true;
    }
}
