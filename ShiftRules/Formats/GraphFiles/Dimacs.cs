using ShiftRules.Formats.Text;

namespace ShiftRules.Formats.GraphFiles;

/// <summary>DIMACS graphs: "p edge N M", then "e FROM TO" or "a FROM TO", with comments after "c".</summary>
internal static class Dimacs
{
    public static bool TryRead(GraphBuilder graph)
    {
        var rows = graph.Table.Rows().Where(row => !IsComment(row));
        var top = rows.Take(EdgeRows.Sample).ToList();
        var index = top.FindIndex(IsProblemLine);
        if (index < 0)
        {
            return false;
        }

        var counts = top[index];
        graph.Vertices.StateCount(graph.Table.Count(counts[2]), first: 1, counts.Position);
        graph.StatedEdges = (graph.Table.Count(counts[3]), counts.Position, "");

        var titles = top.Take(index).TakeWhile(row => Letter(row) is not ("e" or "a")).ToList();
        graph.Remarks.NoteTitles(titles);
        var body = rows.Skip(titles.Count).Where(row => row.Position != counts.Position);
        foreach (var row in body.Where(row => Letter(row) == "n").Take(1))
        {
            graph.Remarks.Note(row.Position, "did not use the vertices' values, in the rows that start with 'n'");
        }

        EdgeRows.Read(body.Where(row => Letter(row) != "n").Select(row => Edge(row, graph)), graph, numbered: true);
        return true;
    }

    private static Row Edge(Row row, GraphBuilder graph)
    {
        if (Letter(row) is not ("e" or "a") || row.Width < 3)
        {
            throw graph.Table.Expected(row, "a DIMACS edge: e FROM TO");
        }

        if (Letter(row) == "a")
        {
            graph.MarkDirected(row.Position);
        }

        return row.WithoutFirstCell();
    }

    private static string Letter(Row row) => row[0].Text.ToLowerInvariant();

    private static bool IsProblemLine(Row row) =>
        row.Width == 4 && Letter(row) == "p" && !row[1].IsNumber && row[2].IsNumber && row[3].IsNumber;

    private static bool IsComment(Row row) => Letter(row) is "c" or ['c', ' ' or '\t', ..];
}
