using ShiftRules.Formats.Frames;
using ShiftRules.Formats.Text;

namespace ShiftRules.Formats.Values;

/// <summary>Cells that hold a value: a number, or an expression such as pi/4.</summary>
internal static class ValueCells
{
    /// <summary>Whether the cell starts as a value does, and not as a name.</summary>
    public static bool IsValue(Cell cell)
    {
        var text = cell.Text.AsSpan().TrimStart("+-(");
        return cell.IsNumber
            || Numbers.Length(text) > 0
            || text is "pi" or ['π', ..] or ['p', 'i', '/' or '*' or '+' or '-', ..]
            || AngleText.Function(cell.Text.Split('(')[0]) is not null;
    }

    public static double Value(Cell cell, Table table)
    {
        if (cell.IsNumber || cell.Text.Length == 0 || cell.IsBracketed)
        {
            return table.Real(cell, "a number");
        }

        var words = cell.Text.Split(' ', StringSplitOptions.RemoveEmptyEntries);
        if (words.Length > 1 && words.All(word => Numbers.Real(word) is not null))
        {
            throw table.Expected(cell, "one kind of separator between all the values");
        }

        return ParameterValues.Constant(table.Inner(cell));
    }

    /// <summary>The whole row as one cell, for where its comma is a decimal mark.</summary>
    public static Cell Joined(Row row) =>
        new(string.Join(row.Separator, row.Cells.Select(cell => cell.Text)), row.Position);

    /// <summary>Splits name=value and name: value in two, and joins what spaces split within an expression.</summary>
    public static Row Regrouped(Row row, Assignment assignment)
    {
        var cells = new List<Cell>();
        foreach (var cell in row.Cells)
        {
            var isName = assignment.IsParameter(cell.Text) || DataFrame.IsIndexName(cell.Text);
            var sign = isName ? -1 : cell.Text.AsSpan().IndexOfAny('=', ':');
            if (sign >= 0)
            {
                Cell name = new(cell.Text[..sign].Trim(), cell.Position);
                Cell value = new(cell.Text[(sign + 1)..].Trim(), cell.Position + sign + 1);
                cells.AddRange(new[] { name, value }.Where(part => part.Text.Length > 0));
            }
            else if (row.Separator == ' ' && cells.Count > 0 && ContinuesExpression(cells[^1].Text, cell.Text))
            {
                cells[^1] = cells[^1] with { Text = $"{cells[^1].Text} {cell.Text}" };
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

    private static bool ContinuesExpression(string before, string next)
    {
        // Each join copies the text so far, so it must not grow without end.
        const int Longest = 1000;
        var endsInOperator = before is [.., '+' or '-' or '*' or '/' or '^'];
        var startsWithOperator = next is "+" or "-" or ['*' or '/' or '^', ..];
        return before.Length is > 0 and < Longest && (endsInOperator || startsWithOperator);
    }
}
