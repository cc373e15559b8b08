using ShiftRules.Formats.Text;

namespace ShiftRules.Formats.GraphFiles;

/// <summary>The numbers of vertices and edges that may stand above a list of numbered edges, as in Gset.</summary>
internal static class CountsRow
{
    /// <summary>Takes any counts at the top, and gives the rows below them.</summary>
    public static IEnumerable<Row> Read(IEnumerable<Row> rows, GraphBuilder graph)
    {
        var first = rows.First();
        if (first.Width == 2 && (graph.Options.GraphHeader ?? AreCounts(first, rows.Skip(1), graph.Source)))
        {
            graph.Vertices.StateCount(graph.Table.Count(first[0]), first: 1, first.Position);
            const string Advice = ". If this row is an edge, set ReadOptions.GraphHeader = false";
            graph.StatedEdges = (graph.Table.Count(first[1]), first.Position, Advice);
            return rows.Skip(1);
        }

        // The counts may also stand on a line each, and that of the edges may then be left out.
        var counts = rows.Take(2).TakeWhile(row => row.Width == 1).ToList();
        if (counts.Count > 0)
        {
            graph.Vertices.StateCount(graph.Table.Count(first[0]), first: 0, first.Position);
        }

        if (counts.Count > 1)
        {
            graph.StatedEdges = (graph.Table.Count(counts[1][0]), first.Position, "");
        }

        return rows.Skip(counts.Count);
    }

    /// <summary>Whether a first row "N M" holds the counts, and is not the edge from N to M.</summary>
    private static bool AreCounts(Row first, IEnumerable<Row> below, Source source)
    {
        var n = first[0].Number!.Value;
        var m = first[1].Number!.Value;
        var edges = 0;
        var allHaveWeights = true;
        var lowest = double.MaxValue;
        var highest = 0.0;
        var isJoined = false;
        foreach (var row in below)
        {
            edges++;
            source.Check(edges, 2 * Limits.Gates, "edges", row.Position);
            allHaveWeights &= row.Width == 3;
            foreach (var cell in row.Cells.Take(2))
            {
                var vertex = cell.Number ?? double.MaxValue;
                lowest = Math.Min(lowest, vertex);
                highest = Math.Max(highest, vertex);
                isJoined |= vertex == n || vertex == m;
            }
        }

        var verticesFit = highest < n + Math.Min(lowest, 1);
        if (allHaveWeights)
        {
            return edges > 0 && n > 0 && (verticesFit || (m == edges && n > 1));
        }

        // As an edge the row would be a loop, or leave a gap in the numbering, or be joined to nothing.
        var leavesGap = m > n + 1;
        var isOddEdge = n == m || (m == edges && (leavesGap || !isJoined));
        var couldBeCounts = verticesFit && (m == edges || m == n || leavesGap);
        if (couldBeCounts && !isOddEdge)
        {
            throw source.Error(
                first.Position,
                $"the first row {first} could be the numbers of vertices and edges, or an edge: "
                    + GraphTable.HeaderOrEdge
            );
        }

        return couldBeCounts;
    }
}
