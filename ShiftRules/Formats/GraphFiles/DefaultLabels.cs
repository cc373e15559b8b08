using ShiftRules.Formats.Frames;
using ShiftRules.Formats.Text;

namespace ShiftRules.Formats.GraphFiles;

/// <summary>
/// pandas labels rows and columns 0, 1, 2, ... With both there is an empty corner to show it, but a header or an index
/// alone looks like vertices.
/// </summary>
internal static class DefaultLabels
{
    /// <summary>Whether the first row is the header "0,1" or "0,1,2". If it only may be, this warns.</summary>
    public static bool StartWithHeader(IEnumerable<Row> rows, GraphBuilder graph)
    {
        var first = rows.First();
        var below = rows.Skip(1);
        if (first.Width is not (2 or 3) || !DataFrame.AreDefaultLabels(first.Cells) || !below.Any())
        {
            return false;
        }

        if (graph.Options.GraphHeader is { } answer)
        {
            return answer;
        }

        var isAtTop = graph.Source.Text.AsSpan(0, first.Position).IsWhiteSpace();
        if (first.Separator == ' ' || !isAtTop || below.Any(row => row.Width != first.Width))
        {
            return false;
        }

        if (below.All(row => !row[0].IsNumber && !row[1].IsNumber))
        {
            graph.Remarks.Note(first.Position, $"took {first} for the columns' labels");
            return true;
        }

        var wouldRepeatEdge =
            graph.Options.RepeatedEdges is null && below.Any(row => (row[0].Number, row[1].Number) is (0, 1) or (1, 0));
        var choice = wouldRepeatEdge
            ? "pandas' default header, as that edge comes again"
            : "an edge, though pandas' default header looks the same";
        graph.Remarks.Warn(first.Position, $"took the first row {first} for {choice}: {GraphTable.HeaderOrEdge}");
        return wouldRepeatEdge;
    }

    /// <summary>Whether the first column is an index. If it only may be, this warns.</summary>
    public static bool StartWithIndex(IEnumerable<Row> rows, GraphBuilder graph)
    {
        var first = rows.First();
        var fits =
            first.Separator != ' '
            && first.Width is 3 or 4
            && DataFrame.AreDefaultLabels(rows.Select(row => row[0]))
            && rows.All(row =>
                row.Width == first.Width && VertexNames.IsName(row[2]) && !EdgeRows.IsAttributes(row[2])
            );
        if (!fits)
        {
            return false;
        }

        var hasNamesOnly = rows.All(row => !row[1].IsNumber && !row[2].IsNumber);
        if (hasNamesOnly || (first.Width == 4 && rows.Skip(1).Any()))
        {
            graph.Remarks.Note(first.Position, "took the first column for the rows' numbers");
            return true;
        }

        if (first.Width == 4 || !rows.All(row => row[2].IsWhole))
        {
            return false;
        }

        const string Advice = "put a header above, such as index,source,target or source,target,weight";
        if (first[1].Number == 0)
        {
            graph.Remarks.Warn(
                first.Position,
                $"took the first column for the rows' numbers, not for vertices: {Advice}"
            );
            return true;
        }

        if (rows.Any(row => row[2].Text != first[2].Text))
        {
            graph.Remarks.Warn(
                first.Position,
                $"took the first column for vertices, though it counts the rows: {Advice}"
            );
        }

        return false;
    }
}
