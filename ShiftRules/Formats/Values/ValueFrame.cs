using ShiftRules.Formats.Frames;
using ShiftRules.Formats.Text;

namespace ShiftRules.Formats.Values;

/// <summary>
/// Parameter values in a table with a header, whose columns or rows may be named after the parameters.
/// </summary>
internal sealed class ValueFrame
{
    private readonly DataFrame _frame;
    private readonly Table _table;
    private readonly Assignment _assignment;
    private readonly List<Row> _rows = [];

    public ValueFrame(DataFrame frame, Table table, Assignment assignment)
    {
        _frame = frame;
        _table = table;
        _assignment = assignment;
        foreach (var row in frame.AlignedRows(table))
        {
            _rows.Add(row);
            table.Source.Check((double)_rows.Count * Header.Width, ValueTable.MostCells, "cells", row.Position);
        }
    }

    private Row Header => _frame.Header;

    private IEnumerable<int> Columns => Enumerable.Range(0, Header.Width);

    /// <summary>Whether these number the rows from 0 or from 1, in any order.</summary>
    public static bool AreRowNumbers(IEnumerable<Cell> labels)
    {
        var numbers = labels.Select(label => label.Ordinal).Order().ToList();
        return numbers is [0 or 1, ..] && numbers.Index().All(number => number.Item == numbers[0] + number.Index);
    }

    /// <summary>Whether this is a usual header for a column of parameters' names.</summary>
    public static bool IsNamesHeader(Cell header) =>
        header.Text.ToLowerInvariant() is "name" or "names" or "parameter" or "parameters" or "param";

    public void Read()
    {
        if (_rows.Count == 0)
        {
            throw _table.Expected(Header, "values under these names");
        }

        if (NameColumn() is { } names)
        {
            ReadNamedRows(names);
        }
        else if (_rows.Count == 1 && HeaderNamesEachValue())
        {
            ReadNamedColumns();
        }
        else
        {
            ReadNumberedRows();
        }
    }

    private IEnumerable<Cell> Column(int column) => _rows.Select(row => row[column]);

    private bool IsIndex(int column) =>
        !_assignment.IsParameter(Header[column].Text)
        && DataFrame.IsIndexName(Header[column].Text)
        && (column == 0 || Header[column].Text.Length > 0);

    private bool HoldsValues(int column) => !IsIndex(column) && Column(column).Any(ValueCells.IsValue);

    /// <summary>Whether each name above a single row must be a parameter's, and not that of a whole column.</summary>
    private bool HeaderNamesEachValue()
    {
        var names = _frame.DataColumns;
        if (names.Any(name => _assignment.IsParameter(name.Text)))
        {
            return true;
        }

        var isColumnOfOnlyParameter = _assignment.ExpectedCount == 1 && names.Length == 1;
        return !isColumnOfOnlyParameter
            && !DataFrame.AreDefaultLabels(names)
            && !names.All(name => _assignment.IsVector(name.Text));
    }

    /// <summary>The column that holds the parameters' names, if there is one.</summary>
    private int? NameColumn()
    {
        if (Header.Cells.Any(name => _assignment.IsParameter(name.Text) && name.Ordinal is null) && _rows.Count == 1)
        {
            return null;
        }

        var withParameters = Columns.Where(k =>
            Column(k).Any(cell => !cell.IsNumber && _assignment.IsParameter(cell.Text))
        );
        var hasOneValueARow = _rows.Count > 1 || Columns.Count(HoldsValues) == 1;

        // Names that the circuit lacks are still names, and lead to an error that says so.
        var withText = Columns
            .Where(k => hasOneValueARow && Column(k).All(cell => cell.Text.Length > 0 && !ValueCells.IsValue(cell)))
            .OrderByDescending(k => IsNamesHeader(Header[k]));
        return withParameters.Concat(withText).Cast<int?>().FirstOrDefault();
    }

    private void ReadNamedRows(int names)
    {
        var values = ValueColumn([.. Columns.Where(k => k != names && HoldsValues(k))]);
        foreach (var row in _rows)
        {
            _assignment.Set(row[names], ValueCells.Value(row[values], _table));
        }

        NoteUnused(Columns.Except([names, values]));
    }

    /// <summary>Which of the columns with numbers has the values: the one called so, or else the only one.</summary>
    private int ValueColumn(List<int> candidates)
    {
        var called = candidates.FindAll(k => Header[k].Text.ToLowerInvariant() is "value" or "values");
        if (called is [var value])
        {
            return value;
        }

        if (candidates.Count > 1 && candidates[0] == 0 && _rows.Count > 1 && AreRowNumbers(Column(0)))
        {
            candidates.RemoveAt(0);
        }

        return candidates is [var only]
            ? only
            : throw _table.Expected(Header, "one column of numbers beside the names, or one that is called 'value'");
    }

    /// <summary>A row of names over a row of values. A column of text that names no parameter is a remark.</summary>
    private void ReadNamedColumns()
    {
        var used = Columns.Where(k => _assignment.IsParameter(Header[k].Text) || HoldsValues(k)).ToList();
        foreach (var column in used)
        {
            _assignment.Set(Header[column], ValueCells.Value(_rows[0][column], _table));
        }

        NoteUnused(Columns.Except(used));
    }

    /// <summary>Columns of values with no names of their own: each a vector, or all of them row by row.</summary>
    private void ReadNumberedRows()
    {
        var indices = Columns.Where(IsIndex).ToList();
        var columns = Columns.Except(indices).ToList();
        if (columns.Count == 0 || (_rows.Count > 1 && columns.Exists(k => _assignment.IsParameter(Header[k].Text))))
        {
            throw _table.Expected(_rows[Math.Min(1, _rows.Count - 1)], "only one row of values under the names");
        }

        if (HasNamedIndex(columns))
        {
            _assignment.Remarks.Note(Header[columns[0]].Position, $"took {Header[columns[0]]} for the rows' numbers");
            indices.Add(columns[0]);
            columns.RemoveAt(0);
        }

        if (indices.Count > 0)
        {
            SortBy(indices[^1]);
        }

        var isWholeColumn = columns.Count == 1 && _rows.Count == _assignment.ExpectedCount;
        if (!isWholeColumn && columns.TrueForAll(k => _assignment.IsVector(Header[k].Text)))
        {
            ReadVectors(columns);
        }
        else
        {
            ReadRowByRow(columns);
        }
    }

    /// <summary>Whether the first column numbers the rows, and is not needed as values.</summary>
    private bool HasNamedIndex(List<int> columns)
    {
        var name = Header[columns[0]];
        return columns.Count > 1
            && _rows.Count > 1
            && !name.IsNumber
            && !_assignment.IsVector(name.Text)
            && _rows.Count * columns.Count != _assignment.ExpectedCount
            && AreRowNumbers(Column(columns[0]));
    }

    private void SortBy(int index)
    {
        if (_rows.Count == 1)
        {
            return;
        }

        if (!AreRowNumbers(Column(index)))
        {
            throw _table.Source.Error(
                _rows[0][index].Position,
                $"the rows are labelled {Source.Some(Column(index).Select(label => label.Text))}, "
                    + "expected the parameters' names, or each number from 0 once"
            );
        }

        if (_rows.Zip(_rows.Skip(1)).Any(pair => pair.First[index].Ordinal > pair.Second[index].Ordinal))
        {
            _assignment.Remarks.Note(_rows[0][index].Position, "took the rows in the order of their numbers");
            _rows.Sort((a, b) => Nullable.Compare(a[index].Ordinal, b[index].Ordinal));
        }
    }

    private void ReadVectors(List<int> columns)
    {
        foreach (var column in columns)
        {
            foreach (var (index, cell) in Column(column).Index())
            {
                var name = _assignment.ElementName(Header[column].Text, index);
                _assignment.Set(new(name, cell.Position), ValueCells.Value(cell, _table));
            }
        }
    }

    private void ReadRowByRow(List<int> columns)
    {
        foreach (var cell in _rows.SelectMany(row => columns.Select(column => row[column])))
        {
            _assignment.Add(ValueCells.Value(cell, _table), cell.Position);
        }

        Cell[] names = [.. columns.Select(column => Header[column])];
        if (names.Length > 1 && !DataFrame.AreDefaultLabels(names))
        {
            _assignment.Remarks.Warn(Header.Position, $"took the values row by row, as {Header} names no parameters");
        }
        else if (names.Length > 1 && _rows.Count > 1 && _frame.MayBeTransposed)
        {
            _assignment.Remarks.Warn(
                Header.Position,
                "took the outer keys for columns and read row by row, though they may be rows: write a list of lists"
            );
        }
    }

    private void NoteUnused(IEnumerable<int> columns) =>
        _assignment.Remarks.NoteUnused(columns.Where(k => !IsIndex(k)).Select(k => Header[k]));
}
