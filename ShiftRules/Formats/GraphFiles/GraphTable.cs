using ShiftRules.Formats.Frames;
using ShiftRules.Formats.Text;

namespace ShiftRules.Formats.GraphFiles;

/// <summary>Edge lists and matrices in rows of text. The first rows decide what is a title, a header or data.</summary>
internal sealed class GraphTable
{
    public const string HeaderOrEdge =
        "set ReadOptions.GraphHeader = true if it is a header, or ReadOptions.GraphHeader = false if it is an edge";

    private readonly GraphBuilder _graph;
    private readonly IEnumerable<Row> _rows;
    private readonly List<Row> _top;

    public GraphTable(GraphBuilder graph)
    {
        _graph = graph;
        _rows = EdgeRows.WithoutMarks(graph);
        _top = [.. _rows.Take(EdgeRows.Sample)];
    }

    private bool? HasHeader => _graph.Options.GraphHeader;

    public void Read()
    {
        if (_top.Count == 0 || TryReadWithLabels())
        {
            return;
        }

        var firstNumbered = _top.FindIndex(StartsWithNumbers);
        var firstHalfNumbered = _top.FindIndex(row => EdgeRows.CouldBeEdge(row) && (row[0].IsWhole || row[1].IsWhole));
        var hasSlip = firstHalfNumbered >= 0 && firstHalfNumbered < firstNumbered;
        var dataRows = _top.Count - (hasSlip ? firstHalfNumbered : firstNumbered);
        if (firstNumbered < 0 || 2 * _top.Count(StartsWithNumbers) < dataRows)
        {
            ReadNamed();
            return;
        }

        // Most rows are numbers, so a name among them is a slip, and a row above them with no number is a title.
        if (hasSlip && HasHeader is not true)
        {
            throw _graph.Table.Expected(
                _top[firstHalfNumbered].Cells.First(cell => !cell.IsWhole),
                $"{EdgeRows.NumberedVertex}. If this row is a title, set ReadOptions.GraphHeader = true"
            );
        }

        ReadNumbered(BelowTitles(firstNumbered), hasTitles: firstNumbered > 0);
    }

    private static bool StartsWithNumbers(Row row) => row.Cells.Take(2).All(cell => cell.IsNumber);

    private static bool Mention(IEnumerable<Row> rows, Cell a, Cell b) =>
        rows.Any(row => row.Cells.Take(2).Any(cell => cell.Text == a.Text || cell.Text == b.Text));

    /// <summary>Reads the table if its columns or rows have labels. Only titles can stand above those.</summary>
    private bool TryReadWithLabels()
    {
        foreach (var (index, row) in _top.Index())
        {
            if (TryReadWithLabelsFrom(index))
            {
                _graph.Remarks.NoteTitles(_top.Take(index));
                return true;
            }

            if (StartsWithNumbers(row))
            {
                break;
            }
        }

        return false;
    }

    private bool TryReadWithLabelsFrom(int index)
    {
        var rows = _rows.Skip(index);
        if (HasHeader is not false && TryReadUnderHeader(new(_top[index], rows.Skip(1))))
        {
            return true;
        }

        if (AdjacencyMatrix.TryReadWithIndex(rows, _graph))
        {
            return true;
        }

        var width = _top[index].Width;
        if (AdjacencyMatrix.HasShape(rows, width, width) && AdjacencyMatrix.IsEvident(rows))
        {
            return false;
        }

        if (DefaultLabels.StartWithHeader(rows, _graph))
        {
            GraphFrame.Read(new(_top[index], rows.Skip(1)), _graph);
            return true;
        }

        if (DefaultLabels.StartWithIndex(rows, _graph))
        {
            EdgeRows.Read(rows.Select(row => row.WithoutFirstCell()), _graph, numbered: false);
            return true;
        }

        return false;
    }

    private bool TryReadUnderHeader(DataFrame candidate)
    {
        if (AdjacencyMatrix.TryReadWithBothLabels(candidate, _graph))
        {
            return true;
        }

        var frame = DataFrame.WithEmptyCorner(_graph.Table, candidate.Header, candidate.Rows);
        if (frame is not null && frame.DataColumns.Length >= 2)
        {
            GraphFrame.Read(frame, _graph);
            return true;
        }

        if (NamesColumns(candidate.Header, candidate.Rows))
        {
            GraphFrame.Read(candidate, _graph);
            return true;
        }

        return AdjacencyMatrix.TryReadWithHeader(candidate, _graph);
    }

    private bool NamesColumns(Row row, IEnumerable<Row> below)
    {
        if (row.Cells.Any(cell => cell.IsNumber))
        {
            return false;
        }

        if (FieldNames.FindEnds(row.Cells) is { } ends)
        {
            return HasHeader ?? AreNoVertices(row, row[ends.From], row[ends.To]);
        }

        // Between spaces, words such as "weight" may be those of a title.
        var namesWeightOrIndex =
            row.Cells.Any(FieldNames.IsWeight) || FieldNames.KindOf(row[0]) == EdgeFieldKind.Identifier;
        return namesWeightOrIndex
            && row.Separator != ' '
            && row.Width >= 3
            && !EdgeRows.CouldBeEdge(row)
            && below.Take(1).Any(next => next.Width == row.Width && next.Separator == row.Separator);
    }

    /// <summary>Whether "u v" or the like is a header. It is an edge if u or v is a vertex in another row.</summary>
    private bool AreNoVertices(Row row, Cell from, Cell to)
    {
        if (!EdgeRows.CouldBeEdge(row))
        {
            return true;
        }

        var edgesAbove = _top.Where(other => other.Position < row.Position && EdgeRows.CouldBeEdge(other));
        var others = edgesAbove.Concat(_rows.Where(other => other.Position > row.Position));
        if (Mention(others, from, to))
        {
            return false;
        }

        if (IsLetter(from) && IsLetter(to) && others.Take(1).Any(edge => IsLetter(edge[0])))
        {
            _graph.Remarks.Warn(row.Position, $"took {row} for a header, though vertices are letters: {HeaderOrEdge}");
        }

        return true;
    }

    private static bool IsLetter(Cell cell) => cell.Text.Length == 1 && char.IsLetter(cell.Text[0]);

    /// <summary>The rows after some titles. The last title may name the columns, in words not known here.</summary>
    private IEnumerable<Row> BelowTitles(int count)
    {
        var lastNamesThreeColumns = count > 0 && _top[count - 1].Width == 3 && _top[count].Width == 3;
        if (lastNamesThreeColumns && MayNameOtherColumns(_top[count - 1]))
        {
            var header = _top[count - 1];
            _graph.Remarks.NoteTitles(_top.Take(count - 1));
            _graph.Remarks.Warn(
                header.Position,
                $"took the columns under {header} for source, target and weight: name them so, or remove that row"
            );
        }
        else
        {
            _graph.Remarks.NoteTitles(_top.Take(count));
        }

        return _rows.Skip(count);
    }

    private static bool MayNameOtherColumns(Row title) =>
        title.Separator != ' ' || title.Cells[..2].Any(name => FieldNames.KindOf(name) != EdgeFieldKind.Unknown);

    private void ReadNumbered(IEnumerable<Row> rows, bool hasTitles)
    {
        var first = rows.First();
        var statesOrder = first.Width == 1 && first[0].IsWhole;
        var matrix = statesOrder ? rows.Skip(1) : rows;
        if (AdjacencyMatrix.IsUnlabelled(matrix, statesOrder ? first[0].Number!.Value : first.Width))
        {
            AdjacencyMatrix.ReadUnlabelled(matrix, _graph);
            return;
        }

        if (HasHeader is true && !hasTitles && first.Width > 2)
        {
            rows = BelowFirstRow();
        }
        else
        {
            rows = CountsRow.Read(rows, _graph);
        }

        AdjacencyMatrix.WarnIfSymmetric(rows, _graph);
        EdgeRows.Read(rows, _graph, numbered: true);
    }

    private IEnumerable<Row> BelowFirstRow()
    {
        _graph.Remarks.NoteTitles(_top.Take(1));
        return _rows.Skip(1);
    }

    private void ReadNamed()
    {
        var titles = CountTitlesAboveNames();
        if (titles == 0 && HasHeader is true)
        {
            var below = BelowFirstRow();
            EdgeRows.Read(below, _graph, numbered: below.Take(EdgeRows.Sample).All(StartsWithNumbers));
            return;
        }

        if (HasHeader is null)
        {
            CheckFirstEdge(titles);
        }

        EdgeRows.Read(BelowTitles(titles), _graph, numbered: false);
    }

    private int CountTitlesAboveNames()
    {
        bool IsEdge(Row row) =>
            EdgeRows.CouldBeEdge(row)
            && (row.Separator == _top[^1].Separator || Mention(_top.Where(other => other != row), row[0], row[1]));
        var titles = Math.Max(0, _top.FindIndex(IsEdge));

        // They are faulty edges if they look the part, or outnumber the edges, as in a file that is no graph at all.
        var lookLikeEdges = _top.Take(titles).Any(row => row.Width == 3 && Mention(_top.Skip(titles), row[0], row[1]));
        return lookLikeEdges || 2 * titles > _top.Count ? 0 : titles;
    }

    /// <summary>Two names that occur nowhere else may as well be a title, or the columns' names.</summary>
    private void CheckFirstEdge(int titles)
    {
        var first = _top[titles];
        if (first.Width != 2 || first[0].IsNumber || _top.Count == titles + 1)
        {
            return;
        }

        if (Mention(_rows.Skip(titles + 1), first[0], first[1].IsNumber ? first[0] : first[1]))
        {
            return;
        }

        var doubt = $"the names in the first row {first} occur nowhere else";
        if (titles == 0 && first[0].Text.Length > 2)
        {
            throw _graph.Source.Error(first.Position, $"{doubt}: {HeaderOrEdge}");
        }

        var advice = titles == 0 ? HeaderOrEdge : "if it is a header, name the columns source and target";
        _graph.Remarks.Warn(first.Position, $"{doubt}, but it was taken for an edge: {advice}");
    }
}
