using System.Text.RegularExpressions;
using ShiftRules.Formats.Text;

namespace ShiftRules.Formats.GraphFiles;

/// <summary>Rows that give a vertex and its neighbours. Any one such row could be an edge, so all must fit.</summary>
internal static partial class AdjacencyList
{
    public static bool TryRead(GraphBuilder graph)
    {
        // A tuple alone on its line is a vertex here, and not an edge.
        var rows = new Table(graph.Source).Rows();
        if (!rows.Any())
        {
            return false;
        }

        var isByNetworkx = NetworkxHeader().IsMatch(graph.Source.Text);
        if (IsMultiline(rows, isByNetworkx))
        {
            ReadMultiline(rows, graph);
            return true;
        }

        if (rows.All(row => row[0].Text.EndsWith(':') || row[0].Text.Contains(": ", StringComparison.Ordinal)))
        {
            ReadAfterColons(rows, graph);
            return true;
        }

        return TryReadPlain(rows, isByNetworkx, graph);
    }

    /// <summary>Whether each row is a different vertex, each of whose neighbours lists it in turn.</summary>
    public static bool IsMutual(IEnumerable<Row> rows)
    {
        if (!HasRowForEachVertex(rows))
        {
            return false;
        }

        var arcs = rows.SelectMany(row => row.Cells.Skip(1).Select(to => (From: row[0].Text, To: to.Text))).ToList();
        var distinct = arcs.ToHashSet();
        return distinct.Count == arcs.Count
            && arcs.TrueForAll(arc => arc.From != arc.To && distinct.Contains((arc.To, arc.From)));
    }

    public static void Read(IEnumerable<Row> rows, GraphBuilder graph)
    {
        foreach (var row in rows)
        {
            graph.Vertices.IdOf(row[0]);
        }

        foreach (var row in rows)
        {
            foreach (var neighbour in row.Cells.Skip(1))
            {
                graph.Add(row[0], neighbour, 1);
            }
        }
    }

    private static bool TryReadPlain(IEnumerable<Row> rows, bool isByNetworkx, GraphBuilder graph)
    {
        var first = rows.First();
        if (!HasRowForEachVertex(rows))
        {
            WarnIfIncomplete(rows, isByNetworkx, graph);
            return false;
        }

        // networkx lists an edge only from its earlier end, so its last vertex stands alone, as no edge does.
        var widest = rows.Max(row => row.Width);
        var endsAlone = widest > 1 && rows.Last().Width == 1;
        var isMutual = widest > 2 && IsMutual(rows);
        if (!isByNetworkx && !endsAlone && !isMutual)
        {
            return false;
        }

        if (!isByNetworkx && AreAlsoWeightedEdges(rows))
        {
            graph.Remarks.Warn(
                first.Position,
                "took the rows for edges with weights: if they list neighbours, put a colon after each vertex"
            );
            return false;
        }

        if (!isByNetworkx && widest == 2)
        {
            graph.Remarks.Warn(first.Position, "took the rows for an adjacency list, not for edges that are cut short");
        }
        else if (!isByNetworkx)
        {
            graph.Remarks.Note(first.Position, "took each row for a vertex and its neighbours");
        }

        graph.ListsBothEnds = isMutual;
        Read(rows, graph);
        return true;
    }

    /// <summary>As a ring's rows are, if each vertex lists the next one first.</summary>
    private static bool AreAlsoWeightedEdges(IEnumerable<Row> rows)
    {
        if (!rows.All(row => row.Width == 3 && row[2].IsNumber))
        {
            return false;
        }

        var edges = rows.Select(row => (From: row[0].Text, To: row[1].Text)).ToHashSet();
        return !edges.Any(edge => edges.Contains((edge.To, edge.From)));
    }

    /// <summary>Warns of rows that will be read as edges, but may be an adjacency list with rows missing.</summary>
    private static void WarnIfIncomplete(IEnumerable<Row> rows, bool isByNetworkx, GraphBuilder graph)
    {
        if (isByNetworkx)
        {
            graph.Remarks.Warn(
                rows.First().Position,
                "took the rows for edges: the comments are those of networkx's adjacency list, "
                    + "but not every vertex has one row. It may be cut short, or have spaces in its names"
            );
        }
        else if (MayLackLastRows(rows))
        {
            graph.Remarks.Warn(
                rows.First().Position,
                "took the third cells for weights, though they may be neighbours: "
                    + "give every edge a weight, or every vertex a row"
            );
        }
    }

    private static bool HasRowForEachVertex(IEnumerable<Row> rows)
    {
        return DistinctFirstCells(rows) is { } vertices
            && rows.All(row => row.Cells.All(cell => vertices.Contains(cell.Text)))
            && rows.Sum(row => row.Width - 1) <= 2 * Limits.Gates;
    }

    /// <summary>
    /// The rows' first cells, or null if one comes twice or there are more than a graph has vertices.
    /// </summary>
    private static HashSet<string>? DistinctFirstCells(IEnumerable<Row> rows)
    {
        var names = new HashSet<string>();
        foreach (var row in rows)
        {
            if (!names.Add(row[0].Text) || names.Count > Limits.Parameters)
            {
                return null;
            }
        }

        return names;
    }

    /// <summary>
    /// Whether rows of two and three cells could list neighbours, but for the vertices with none left.
    /// </summary>
    private static bool MayLackLastRows(IEnumerable<Row> rows)
    {
        if (DistinctFirstCells(rows) is not { } heads || !rows.All(row => row.Width is 2 or 3))
        {
            return false;
        }

        var vertices = heads.Concat(rows.Select(row => row[1].Text)).ToHashSet();
        bool CouldBeNeighbour(Row row) =>
            vertices.Contains(row[2].Text) && row.Cells.DistinctBy(cell => cell.Text).Count() == 3;
        var wide = rows.Where(row => row.Width == 3);
        return rows.First().Width == 3 && rows.Any(row => row.Width == 2) && wide.All(CouldBeNeighbour);
    }

    private static void ReadAfterColons(IEnumerable<Row> rows, GraphBuilder graph)
    {
        // Lines such as "Author: me" have the same shape, but no name stands on both sides of a colon.
        var lists = rows.Select(row => WithoutPunctuation(row, graph.Table));
        var heads = lists.Take(Limits.Parameters).Select(list => list[0].Text).ToHashSet();
        var neighbours = lists.SelectMany(list => list.Cells.Skip(1));
        if (!lists.All(list => list[0].IsWhole) && !neighbours.Any(name => heads.Contains(name.Text)))
        {
            throw graph.Table.Expected(rows.First(), "an edge with no colon, or a row of neighbours for every vertex");
        }

        graph.ListsBothEnds = true;
        Read(lists, graph);
    }

    /// <summary>The vertex and the neighbours of "0: 1 2", "0: 1, 2" or "0: [1, 2]".</summary>
    private static Row WithoutPunctuation(Row row, Table table)
    {
        var parts = string.Join(',', row.Cells.Select(cell => cell.Text)).Split(':');
        if (parts is not [var vertex, var list] || list.AsSpan().ContainsAny("({="))
        {
            throw table.Expected(row, "a vertex, a colon and its neighbours. Give weights in an edge list");
        }

        // Where commas or semicolons separate the neighbours, a name may hold spaces.
        var separators = row.Separator is ',' or ';' || list.Contains('[') ? ",[]" : ", \t";
        var names = list.Split(
            separators.ToCharArray(),
            StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries
        );
        return row with
        {
            Cells = [.. names.Prepend(vertex).Select(name => new Cell(name.Trim(' ', '\'', '"'), row.Position))],
        };
    }

    /// <summary>In networkx's multiline form, a vertex and its degree stand above a row for each neighbour.</summary>
    private static bool IsMultiline(IEnumerable<Row> rows, bool isByNetworkx)
    {
        var firstWithEdges = rows.SkipWhile(row => row.Width == 2 && row[1].Text == "0").Take(2).ToArray();
        if (firstWithEdges is not [var vertex, var neighbour])
        {
            return isByNetworkx && firstWithEdges.Length == 0;
        }

        return vertex.Width == 2 && vertex[1].IsWhole && neighbour.Width == 2 && EdgeRows.IsAttributes(neighbour[1]);
    }

    private static void ReadMultiline(IEnumerable<Row> rows, GraphBuilder graph)
    {
        var table = graph.Table;
        var vertex = rows.First();
        var neighboursLeft = 0.0;
        foreach (var row in rows)
        {
            if (neighboursLeft == 0)
            {
                vertex = row.Width == 2 ? row : throw table.Expected(row, "a vertex and its number of neighbours");
                neighboursLeft = table.Count(row[1]);
                graph.Vertices.List(row[0]);
            }
            else if (row.Width == 2 && EdgeRows.IsAttributes(row[1]))
            {
                graph.Add(vertex[0], row[0], EdgeRows.Weight(row[1], graph));
                neighboursLeft--;
            }
            else
            {
                throw table.Expected(row, $"a neighbour of {vertex[0]} with its attributes, such as 1 {{}}");
            }
        }

        if (neighboursLeft > 0)
        {
            throw graph.Source.Error(vertex.Position, $"the file ends before all the neighbours of {vertex[0]}");
        }
    }

    /// <summary>
    /// The comments that networkx puts above both its adjacency lists: the command line, then the time.
    /// </summary>
    [GeneratedRegex(@"\A\s*#.*\n+# GMT ")]
    private static partial Regex NetworkxHeader();
}
