using ShiftRules.Formats.Frames;
using ShiftRules.Formats.Text;

namespace ShiftRules.Formats.Values;

/// <summary>Parameter values in rows of text. This decides what is a title, a header, an index or data.</summary>
internal sealed class ValueTable(Table table, Assignment assignment)
{
    public const int MostCells = 4 * Limits.Parameters;

    public void Read()
    {
        var rows = RegroupedRows();
        var titles = rows.TakeWhile(IsTitle).ToList();
        var data = rows[titles.Count..];
        if (data.Count == 0)
        {
            if (titles.Count > 0)
            {
                throw table.Expected(titles[0], "values such as 0.1,-0.2 or a=0.1,b=-0.2, or a file's name");
            }

            return;
        }

        var frame = UnderFirstRow(data);
        if (frame is null && titles.Count > 0 && UnderTitle(titles[^1], data) is { } titled)
        {
            frame = titled;
            titles.RemoveAt(titles.Count - 1);
        }

        assignment.Remarks.NoteTitles(titles);
        if (frame is null)
        {
            ReadWithoutHeader(data, titles.Count > 0 ? titles[^1] : null);
        }
        else
        {
            new ValueFrame(frame, table, assignment).Read();
        }
    }

    private static bool IsOneNumber(Row row) => ValueCells.Joined(row).IsNumber;

    private static Row AsOneCell(Row row) => row with { Cells = [ValueCells.Joined(row)] };

    private List<Row> RegroupedRows()
    {
        var rows = new List<Row>();
        var cells = 0;
        foreach (var row in table.Rows())
        {
            cells += row.Width;
            table.Source.Check(cells, MostCells, "cells", row.Position);
            rows.Add(ValueCells.Regrouped(row, assignment));
        }

        return rows.FindAll(row => row.Width > 0);
    }

    private bool IsParameter(Cell cell) => assignment.IsParameter(cell.Text);

    /// <summary>A row that names no parameter, and could not be values or a mistyped name with its value.</summary>
    private bool IsTitle(Row row)
    {
        if (row.Separator != ' ')
        {
            return !row.Cells.Any(cell => IsParameter(cell) || ValueCells.IsValue(cell));
        }

        var couldBePairs = row.Width % 2 == 0 && ValueCells.IsValue(row[1]) && ValueCells.IsValue(row.Cells[^1]);
        return !ValueCells.IsValue(row[0]) && !IsParameter(row[0]) && !couldBePairs;
    }

    /// <summary>The frame, if the first row holds parameters' names or pandas' labels 0, 1, 2, ...</summary>
    private DataFrame? UnderFirstRow(List<Row> data)
    {
        var header = data[0];
        var below = data[1..];
        if (below.Count == 0)
        {
            return null;
        }

        var hasOnlyNames = header.Cells.All(cell => IsParameter(cell) || !ValueCells.IsValue(cell));
        var withCorner = DataFrame.WithEmptyCorner(table, header, below);
        if (withCorner is not null && (hasOnlyNames || DataFrame.AreDefaultLabels(withCorner.DataColumns)))
        {
            return withCorner;
        }

        if (hasOnlyNames && header.Cells.Any(IsParameter))
        {
            var hasDecimalComma = header.Width == 1 && IsOneNumber(below[0]);
            below[0] = hasDecimalComma ? AsOneCell(below[0]) : below[0];
            return new(header, below);
        }

        return IsIndexNameAndLabels(header, below) || IsDefaultHeader(header, below) ? new(header, below) : null;
    }

    /// <summary>As in "k,0", the header of a Series that has no name, but whose index has one.</summary>
    private bool IsIndexNameAndLabels(Row header, List<Row> below)
    {
        var corner = header[0];
        if (header.Separator == ' ' || IsParameter(corner) || ValueCells.IsValue(corner) || header.Width < 2)
        {
            return false;
        }

        var labelsRows = ValueFrame.IsNamesHeader(corner) || ValueFrame.AreRowNumbers(below.Select(row => row[0]));
        return labelsRows && DataFrame.AreDefaultLabels(header.Cells[1..]);
    }

    private bool IsDefaultHeader(Row first, List<Row> below)
    {
        if (!DataFrame.AreDefaultLabels(first.Cells) || below.Exists(row => row.Width != first.Width))
        {
            return false;
        }

        // Numbers that pandas writes have a decimal point, and a column of names is no value.
        var values = below.SelectMany(row => row.Cells).Where(ValueCells.IsValue).ToList();
        var hasNames = values.Count < below.Count * first.Width;
        return hasNames
            || (values.Exists(value => value.Ordinal is null) && AreLabels(first.Cells, values.Count, "row"));
    }

    /// <summary>
    /// Whether some numbers 0, 1, 2, ... are labels. The number of parameters settles it, if it is known.
    /// </summary>
    /// <param name="numbers">The first row or the first column.</param>
    /// <param name="otherValues">How many values the table has without them.</param>
    /// <param name="line">"row" or "column", for messages.</param>
    private bool AreLabels(Cell[] numbers, int otherValues, string line)
    {
        var position = numbers[0].Position;
        if (assignment.ExpectedCount is { } expected)
        {
            if (expected == otherValues)
            {
                assignment.Remarks.Note(
                    position,
                    $"took the first {line} for labels, which leaves a value for each parameter"
                );
            }
            else if (expected == otherValues + numbers.Length && numbers.Length > 1)
            {
                assignment.Remarks.Warn(position, $"took the first {line} for values, though it looks like labels");
            }

            return expected == otherValues;
        }

        var areLabels = numbers.Length > 1;
        var choice = areLabels ? "labels, though it may hold values" : "a value, though it may be pandas' label";
        assignment.Remarks.Warn(position, $"took the first {line} for {choice}: write 0.0 for a value, and no labels");
        return areLabels;
    }

    /// <summary>The frame, if the last title names the columns.</summary>
    private DataFrame? UnderTitle(Row title, List<Row> data)
    {
        if (DataFrame.WithEmptyCorner(table, title, data) is { } withCorner)
        {
            return withCorner;
        }

        if (title.Separator is ',' or ';' && data.Exists(row => row.Separator != title.Separator))
        {
            return null;
        }

        var namesPairs = title.Find("name", "parameter") >= 0 && title.Find("value") >= 0;
        var isAsWide = title.Width > 1 && data.TrueForAll(row => row.Width == title.Width);
        var namesVectors = title.Cells.All(name => assignment.IsVector(name.Text));

        // Between spaces, the words are more likely a sentence.
        var isHeader = namesPairs || (isAsWide && (title.Separator != ' ' || namesVectors));
        return isHeader ? new(title, data) : null;
    }

    private void ReadWithoutHeader(List<Row> data, Row? title)
    {
        if (HasDecimalCommas(data))
        {
            data = data.ConvertAll(AsOneCell);
        }
        else if (StartsWithIndex(data))
        {
            var labels = Enumerable.Range(0, data[0].Width - 1).Select(k => Cell.OfOrdinal(k, data[0].Position));
            var header = data[0] with { Cells = [new("", data[0].Position), .. labels] };
            new ValueFrame(new(header, data), table, assignment).Read();
            return;
        }

        foreach (var row in data)
        {
            ReadCells(row.Cells);
        }

        if (assignment.Given.Names.IsEmpty)
        {
            WarnOfNamesAbove(data[0], title);
        }
    }

    /// <summary>One column with decimal commas looks like two, and the number of parameters tells them apart.</summary>
    private bool HasDecimalCommas(List<Row> data)
    {
        if (data.Count < 2 || !data.Exists(row => row.Width > 1) || !data.TrueForAll(IsOneNumber))
        {
            return false;
        }

        if (assignment.ExpectedCount is null)
        {
            throw table.Expected(data[0], "decimal points: these commas could be decimal marks or separators");
        }

        if (data.Count == assignment.ExpectedCount && DataFrame.AreDefaultLabels(data.Select(row => row[0])))
        {
            assignment.Remarks.Warn(
                data[0].Position,
                "took the commas for decimal marks, though the first column may number the rows"
            );
        }

        return data.Count == assignment.ExpectedCount;
    }

    private bool StartsWithIndex(List<Row> data)
    {
        Cell[] labels = [.. data.Select(row => row[0])];
        var width = data[0].Width;
        var isGrid = data.Count > 1 && width > 1 && data.TrueForAll(row => row.Width == width);
        if (!isGrid || !ValueFrame.AreRowNumbers(labels))
        {
            return false;
        }

        if (data.TrueForAll(row => IsParameter(row[1]) || !ValueCells.IsValue(row[1])))
        {
            return true;
        }

        // With no number of parameters to go by, only what pandas itself would write may be an index.
        var isAsPandasWrites = DataFrame.AreDefaultLabels(labels) && data.Exists(row => row[1].Ordinal is null);
        var mayBeIndex = assignment.ExpectedCount is not null || isAsPandasWrites;
        return mayBeIndex && AreLabels(labels, data.Count * (width - 1), "column");
    }

    /// <summary>Values, each perhaps after its name.</summary>
    private void ReadCells(ReadOnlySpan<Cell> cells)
    {
        while (cells is [var first, .. var rest])
        {
            var isName = !first.IsNumber && first.Text.Length > 0 && (IsParameter(first) || !ValueCells.IsValue(first));
            if (isName && !rest.IsEmpty)
            {
                assignment.Set(first, ValueCells.Value(rest[0], table));
                cells = rest[1..];
            }
            else
            {
                assignment.Add(ValueCells.Value(first, table), first.Position);
                cells = rest;
            }
        }
    }

    /// <summary>Warns of values that were read in order, under what may be names in another order.</summary>
    private void WarnOfNamesAbove(Row first, Row? title)
    {
        if (title is { Width: > 1 } words && words.Width == first.Width)
        {
            assignment.Remarks.Warn(words.Position, $"took the values in order, as {words} names no parameters");
        }

        // numpy.savetxt writes its header as a comment.
        var above = table.Source.Text.AsSpan(0, first.Position).TrimEnd();
        var start = above.LastIndexOf('\n') + 1;
        if (above[start..] is not ['#', .. var comment])
        {
            return;
        }

        var names = comment.ToString().Split([',', ';', ' ', '\t'], StringSplitOptions.RemoveEmptyEntries);
        if (assignment.AreOutOfOrder(names))
        {
            assignment.Remarks.Warn(
                start,
                "took the values in the circuit's order, not this comment's: remove its '#'"
            );
        }
    }
}
