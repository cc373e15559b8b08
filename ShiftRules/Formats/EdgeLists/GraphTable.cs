using ShiftRules.Formats.Text;

namespace ShiftRules.Formats.EdgeLists;

/// <summary>Graphs in rows of text. The first rows decide the form.</summary>
internal sealed class GraphTable(Table table, GraphBuilder graph)
{
    private const string AnEdge = "an edge: two vertices and perhaps a weight";
    private const string AVertex = "a vertex: a whole number from 0, as the others are";
    private const string HeaderOrEdge =
        "give --graph-header yes if it is a header, or --graph-header no if it is an edge";

    /// <summary>How far down a header or the first edge is looked for.</summary>
    private const int Top = 30;

    private IEnumerable<Row> _rows = EdgeRows.Of(table);
    private int? _width;

    private bool? HasHeader => graph.Options.GraphHeader;

    public void Read()
    {
        if (_rows.SkipWhile(IsDimacsComment).Take(Top).Any(IsDimacs))
        {
            Dimacs();
            return;
        }

        var top = _rows.Take(Top).ToList();
        var header = HasHeader is false ? -1 : top.FindIndex(row => Columns.Of(row) is not null);
        if (
            header >= 0
            && !top.Take(header).Any(IsNumbers)
            && IsHeader(top[header], Columns.Of(top[header])!, _rows.Skip(header + 1))
        )
        {
            SkipTitles(top, header);
            UnderHeader(top[header], _rows.Skip(1));
            return;
        }

        // Where most rows are numbers, a name among them is a slip, and a row above them is a title unless it could be one too.
        var first = top.FindIndex(IsNumbers);
        var slip = top.FindIndex(row => IsEdge(row) && row.Cells[..2].Any(IsWhole));
        if (first >= 0 && 2 * top.Count(IsNumbers) >= top.Count - (slip >= 0 ? Math.Min(first, slip) : first))
        {
            if (slip >= 0 && slip < first && HasHeader is not true)
            {
                throw table.Expected(
                    top[slip].Cells.First(cell => !IsWhole(cell)),
                    $"{AVertex}. If this row is a title, give --graph-header yes"
                );
            }

            SkipTitles(top, first);
            Numbered(top[first]);
        }
        else if (top.Count > 0)
        {
            Named(top);
        }
    }

    private static bool IsWhole(Cell cell) => Numbers.Real(cell.Text) is { } value && Numbers.IsWhole(value);

    private static bool IsNumbers(Row row) => row.Cells.Take(2).All(cell => cell.Number is not null);

    private static bool IsDimacs(Row row) =>
        row.Cells is [{ Text: "p" or "P" }, { Number: null }, { Number: not null }, { Number: not null }];

    private static bool IsDimacsComment(Row row) => row.Cells[0].Text is ['c' or 'C'] or ['c' or 'C', ' ' or '\t', ..];

    private static bool IsEdge(Row row) => row.Cells is [_, _] or [_, _, { Number: not null } or { Text: ['{', ..] }];

    private static bool Mention(IEnumerable<Row> rows, Cell a, Cell b) =>
        rows.Any(row => row.Cells.Take(2).Any(cell => cell.Text == a.Text || cell.Text == b.Text));

    /// <summary>"u v" is an edge if u or v is a vertex further down.</summary>
    private bool IsHeader(Row row, Columns columns, IEnumerable<Row> below) =>
        HasHeader ?? (!IsEdge(row) || !Mention(below, row.Cells[columns.From], row.Cells[columns.To]));

    private double Count(Cell cell) => IsWhole(cell) ? cell.Number!.Value : throw table.Expected(cell, "a count");

    private void SkipTitles(List<Row> top, int count)
    {
        foreach (var title in top.Take(count))
        {
            graph.Options.Note?.Invoke($"{table.Source.Place(title.Position)}: took {title} for a title");
        }

        _rows = _rows.Skip(count);
    }

    private void Dimacs()
    {
        foreach (
            var row in _rows
                .SkipWhile(row => !IsDimacs(row) && row.Cells[0].Text is not ("e" or "E"))
                .Where(row => !IsDimacsComment(row) && row.Cells[0].Text is not ("n" or "N"))
        )
        {
            if (IsDimacs(row) && graph.Stated is null)
            {
                graph.State(Count(row.Cells[2]), first: 1, row.Position);
                graph.StatedEdges = (Count(row.Cells[3]), row.Position);
            }
            else
            {
                Edge(
                    row is { Cells: [{ Text: "e" or "E" or "a" or "A" }, _, _, ..] }
                        ? row with
                        {
                            Cells = row.Cells[1..],
                        }
                        : throw table.Expected(row, "a DIMACS edge: e FROM TO"),
                    numbered: true
                );
            }
        }
    }

    private void UnderHeader(Row header, IEnumerable<Row> rows)
    {
        var (from, to, weight, count) = Columns.Of(header)!;
        int[] unknown = weight is null
            ? [.. Enumerable.Range(0, count).Where(i => !Columns.IsKnown(header.Cells[i].Text))]
            : [];
        foreach (var row in rows)
        {
            if (
                (row.Separator != header.Separator && header.Separator is ',' or ';')
                || row.Cells.Length > count
                || row.Cells.Length <= Math.Max(Math.Max(from, to), weight ?? 0)
            )
            {
                throw table.Expected(row, $"a cell under each of {header}");
            }

            foreach (var i in unknown)
            {
                if (i < row.Cells.Length && row.Cells[i].Number is not null)
                {
                    throw table.Source.Error(header.Cells[i].Position, Columns.UnknownWeight(header.Cells[i].Text));
                }
            }

            graph.Add(row.Cells[from], row.Cells[to], weight is { } w ? table.Real(row.Cells[w], "a weight") : 1);
        }
    }

    private void Numbered(Row first)
    {
        var size = first.Cells.Length;
        var headerRows = 0;
        if (table.Source.Text.StartsWith("%%MatrixMarket", StringComparison.OrdinalIgnoreCase))
        {
            graph.State(
                first.Cells is [var height, var width, _] && height.Text == width.Text
                    ? Count(height)
                    : throw table.Expected(first, "a square matrix in coordinate form: N N ENTRIES"),
                1,
                first.Position
            );
            (graph.StatedEdges, graph.IsSymmetric, headerRows) = ((Count(first.Cells[2]), first.Position), true, 1);
        }
        else if (
            (size == 1 && IsWhole(first.Cells[0]) ? (first.Cells[0].Number!.Value, _rows.Skip(1)) : (size, _rows))
                is var (order, rows)
            && EdgeRows.IsMatrix(rows, order)
        )
        {
            Matrix(rows, (int)order, first.Position);
            return;
        }
        else if (size == 1 || (size == 2 && (HasHeader ?? IsCounts(first))))
        {
            // The number of vertices, and the number of edges beside it or below it.
            Cell[] counts =
                size == 2
                    ? first.Cells
                    : [.. _rows.Take(2).TakeWhile(row => row.Cells.Length == 1).Select(row => row.Cells[0])];
            graph.State(Count(counts[0]), first: size - 1, first.Position);
            (graph.StatedEdges, headerRows) = (
                counts is [_, var edges] ? (Count(edges), first.Position) : null,
                counts.Length / size
            );
        }

        foreach (var row in _rows.Skip(headerRows))
        {
            Edge(row, numbered: true);
        }
    }

    /// <summary>Whether a first row "N M" states the numbers of vertices and edges, and is not the edge from N to M.</summary>
    private bool IsCounts(Row first)
    {
        var (n, m) = (first.Cells[0].Number!.Value, first.Cells[1].Number!.Value);
        var (count, weighted, low, high, touched) = (0, true, double.MaxValue, 0.0, false);
        foreach (var row in _rows.Skip(1))
        {
            table.Source.Check(++count, 2 * Limits.Gates, "edges", row.Position);
            weighted &= row.Cells.Length == 3;
            foreach (var cell in row.Cells.Take(2))
            {
                var vertex = cell.Number ?? double.MaxValue;
                (low, high, touched) = (
                    Math.Min(low, vertex),
                    Math.Max(high, vertex),
                    touched || vertex == n || vertex == m
                );
            }
        }

        var fits = high < n + Math.Min(low, 1);
        if (weighted)
        {
            return count > 0 && n > 0 && (fits || (m == count && n > 1));
        }

        // As an edge the row would be a loop, or leave a gap in the numbering, or be joined to nothing.
        var (couldBeCounts, isOddEdge) = (
            fits && (m == count || m == n || m > n + 1),
            n == m || (m == count && (m > n + 1 || !touched))
        );
        return couldBeCounts && !isOddEdge
            ? throw table.Source.Error(
                first.Position,
                $"the first row {first} could be the numbers of vertices and edges, or an edge: {HeaderOrEdge}"
            )
            : couldBeCounts;
    }

    private void Matrix(IEnumerable<Row> rows, int size, int position)
    {
        graph.State(size, first: 0, position);
        graph.IsSymmetric = true;
        foreach (var (i, row) in rows.Index())
        {
            foreach (var (j, cell) in row.Cells.Index())
            {
                graph.AddEntry(i, j, table.Real(cell, "a weight"), cell.Position);
            }
        }
    }

    private void Named(List<Row> top)
    {
        var titles = Math.Max(
            0,
            top.FindIndex(row =>
                IsEdge(row)
                && (
                    row.Separator == top[^1].Separator
                    || Mention(top.Where(other => other != row), row.Cells[0], row.Cells[1])
                )
            )
        );

        // They are faulty edges instead if they look the part, or outnumber the edges, as in a file that is no graph at all.
        if (
            2 * titles > top.Count
            || top.Take(titles)
                .Any(row => row.Cells.Length == 3 && Mention(top.Skip(titles), row.Cells[0], row.Cells[1]))
        )
        {
            titles = 0;
        }

        if (top[0].Cells[0].Text == "OPENQASM")
        {
            throw table.Expected(top[0], "a graph, and not a program");
        }

        SkipTitles(top, titles);

        // Two names that occur nowhere else may as well be a title, or the columns' names.
        var lone =
            titles == 0
            && top is [{ Cells: [{ Number: null, Text.Length: > 2 } a, { Text.Length: > 0 } b] }, _, ..]
            && !Mention(_rows.Skip(1), a, b.Number is null ? b : a);
        if (lone && HasHeader is null)
        {
            throw table.Source.Error(
                top[0].Position,
                $"the names in the first row {top[0]} occur nowhere else: {HeaderOrEdge}"
            );
        }

        var skip = titles == 0 && HasHeader is true;
        var rows = _rows.Skip(skip ? 1 : 0);
        var numbered = skip && rows.Take(Top).All(IsNumbers);
        foreach (var row in rows)
        {
            Edge(row, numbered);
        }
    }

    private void Edge(Row row, bool numbered)
    {
        // A typed list may leave out weights of 1, but in a spreadsheet or a file with a header a missing one is a fault.
        _width ??= row.Cells.Length;
        if (
            row.Cells.Length is < 2 or > 3
            || (row.Cells.Length != _width && (graph.StatedEdges is not null || row.Separator is ',' or ';'))
        )
        {
            throw table.Expected(row, row.Cells.Length is 2 or 3 ? "a weight on every edge or on none" : AnEdge);
        }

        if (numbered && Array.FindIndex(row.Cells, 0, 2, cell => !IsWhole(cell)) is >= 0 and var faulty)
        {
            throw table.Expected(row.Cells[faulty], AVertex);
        }

        graph.Add(
            row.Cells[0],
            row.Cells[1],
            row.Cells switch
            {
                [_, _, { Text: ['{', ..] } data] => GraphData.Weight(LiteralParser.Parse(table.Inner(data))),
                [_, _, var weight] => table.Real(weight, "a weight"),
                _ => 1,
            }
        );
    }
}
