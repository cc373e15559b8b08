using ShiftRules.Formats.Text;

namespace ShiftRules.Formats.Values;

/// <summary>Parameter values in rows: numbers, name=value, a name and a value a row, or a row of names over a row of values.</summary>
internal sealed class ValueTable(Table table, Assignment assignment)
{
    public void Read()
    {
        var (data, cells) = (new List<Row>(), 0);
        foreach (var row in table.Rows())
        {
            data.Add(Tidy(row));
            table.Source.Check(cells += row.Cells.Length, 4 * Limits.Parameters, "cells", row.Position);
        }

        data.RemoveAll(row => row.Cells.Length == 0);
        var titles = data[..data.TakeWhile(IsTitle).Count()];
        data.RemoveRange(0, titles.Count);
        if (
            titles is [.., var header]
            && (header.Find("name", "parameter"), header.Find("value")) is (>= 0 and var nameAt, >= 0 and var valueAt)
        )
        {
            foreach (var row in data)
            {
                if (row.Cells.Length > header.Cells.Length)
                {
                    throw table.Expected(row, $"a cell under each of {header}");
                }

                var pair = row.Only([nameAt, valueAt]).Cells;
                assignment.Set(pair[0].Text, Value(pair[1]), pair[0].Position);
            }

            return;
        }

        if (data.Count == 0 && titles.Count > 0)
        {
            throw table.Expected(titles[0], "values such as 0.1,-0.2 or a=0.1,b=-0.2, or a file's name");
        }

        // Names that are not the circuit's are a fault and no title: they may be in another order.
        if (
            titles is [.., { Separator: not ' ', Cells.Length: > 1 } unknown]
            && data is [var only]
            && only.Cells.Length == unknown.Cells.Length
        )
        {
            Columns(unknown, data);
            return;
        }

        if (
            data is [var names, _, ..]
            && names.Cells.Any(cell => assignment.Knows(cell.Text))
            && names.Cells.All(cell => assignment.Knows(cell.Text) || !IsValue(cell))
        )
        {
            Columns(names, data[1..]);
            return;
        }

        // One column with decimal commas looks like two columns, and the number of parameters tells them apart.
        var commas =
            data.Count > 1
            && data.Exists(row => row.Cells.Length > 1)
            && data.TrueForAll(row => Joined(row).Number is not null)
            && data.Count
                == (
                    assignment.Count
                    ?? throw table.Expected(
                        data[0],
                        "decimal points: these commas could be decimal marks or separators"
                    )
                );
        foreach (var row in data)
        {
            Read(commas ? [Joined(row)] : row.Cells);
        }
    }

    private static Cell Joined(Row row) =>
        new(string.Join(row.Separator, row.Cells.Select(cell => cell.Text)), row.Position);

    private static bool IsValue(Cell cell) =>
        cell.Number is not null
        || cell.Text.AsSpan().TrimStart("+-(") is var text
            && (
                Numbers.Length(text) > 0
                || text is "pi" or ['π', ..] or ['p', 'i', '/' or '*' or '+' or '-', ..]
                || AngleText.Function(cell.Text.Split('(')[0]) is not null
            );

    /// <summary>Splits name=value and name: value in two, and joins what spaces split within an expression.</summary>
    private Row Tidy(Row row)
    {
        var cells = new List<Cell>();
        foreach (var cell in row.Cells)
        {
            var split = assignment.Knows(cell.Text) ? -1 : cell.Text.AsSpan().IndexOfAny('=', ':');
            if (split >= 0)
            {
                cells.AddRange(
                    (
                        (Cell[])
                            [
                                cell with
                                {
                                    Text = cell.Text[..split].Trim(),
                                },
                                new(cell.Text[(split + 1)..].Trim(), cell.Position + split + 1),
                            ]
                    ).Where(part => part.Text.Length > 0)
                );
            }
            else if (
                row.Separator == ' '
                && cells is [.., { Text: [.., var end] and { Length: < 1000 } } last]
                && (cell.Text is "+" or "-" or ['*' or '/' or '^', ..] || end is '+' or '-' or '*' or '/' or '^')
            )
            {
                cells[^1] = last with { Text = $"{last.Text} {cell.Text}" };
            }
            else
            {
                cells.Add(cell);
            }
        }

        return row with
        {
            Cells = [.. cells],
        };
    }

    /// <summary>A row above the data that names no parameter, and could not be values or a mistyped name with its value.</summary>
    private bool IsTitle(Row row) =>
        row.Separator == ' '
            ? !IsValue(row.Cells[0])
                && !assignment.Knows(row.Cells[0].Text)
                && !(
                    row.Cells is [_, var value, ..]
                    && IsValue(value)
                    && row.Cells.Length % 2 == 0
                    && IsValue(row.Cells[^1])
                )
            : !row.Cells.Any(cell => assignment.Knows(cell.Text) || IsValue(cell));

    private void Columns(Row names, List<Row> rest)
    {
        if (rest is not [var values])
        {
            throw table.Expected(rest[1], "only one row of values under the names");
        }

        Cell[] cells = names.Cells.Length == 1 && Joined(values).Number is not null ? [Joined(values)] : values.Cells;
        foreach (
            var (name, value) in cells.Length == names.Cells.Length
                ? names.Cells.Zip(cells)
                : throw table.Expected(values, Invariant($"{names.Cells.Length} value(s), one under each name"))
        )
        {
            // A column of text that names no parameter is a note.
            if (assignment.Knows(name.Text) || IsValue(value))
            {
                assignment.Set(name.Text, Value(value), name.Position);
            }
        }
    }

    private void Read(Cell[] cells)
    {
        for (var i = 0; i < cells.Length; i++)
        {
            if (
                i + 1 < cells.Length
                && cells[i] is { Number: null, Text.Length: > 0 } name
                && (assignment.Knows(name.Text) || !IsValue(name))
            )
            {
                assignment.Set(name.Text, Value(cells[++i]), name.Position);
            }
            else
            {
                assignment.Add(Value(cells[i]), cells[i].Position);
            }
        }
    }

    private double Value(Cell cell) =>
        cell.Number is not null || cell.Text.Length == 0 || cell.IsBracketed ? table.Real(cell, "a number")
        : cell.Text.Split(' ', StringSplitOptions.RemoveEmptyEntries) is { Length: > 1 } parts
        && parts.All(part => Numbers.Real(part) is not null)
            ? throw table.Expected(cell, "one kind of separator between all the values")
        : ParameterValues.Constant(table.Inner(cell));
}
