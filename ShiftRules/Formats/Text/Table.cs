namespace ShiftRules.Formats.Text;

/// <summary>One field of a row, trimmed and unquoted.</summary>
internal readonly record struct Cell(string Text, int Position)
{
    /// <summary>Whether this is a real number in parentheses, which spreadsheets use for a negative one.</summary>
    public bool IsBracketed => Text is ['(', .. var inner, ')'] && Numbers.Real(inner.Replace(',', '.')) >= 0;

    /// <summary>The number, with a decimal point or a decimal comma; null if the cell holds something else.</summary>
    public double? Number => Numbers.Real(Text.Replace(',', '.'));
}

/// <summary>A line's cells, with none empty at the end, and what separates them: a comma, a semicolon, a tab or a space.</summary>
internal readonly record struct Row(Cell[] Cells, char Separator)
{
    public int Position => Cells[0].Position;

    /// <summary>The first cell that has one of these lower-case names, or -1.</summary>
    public int Find(params string[] names) =>
        Array.FindIndex(Cells, cell => names.Contains(cell.Text.ToLowerInvariant()));

    /// <summary>Only these columns. A cell that is missing is empty.</summary>
    public Row Only(int[] columns)
    {
        var cells = Cells;
        return this with
        {
            Cells = Array.ConvertAll(columns, i => i < cells.Length ? cells[i] : cells[^1] with { Text = "" }),
        };
    }

    public override string ToString() => Source.Quote(string.Join(Separator, Cells.Take(30).Select(cell => cell.Text)));
}

/// <summary>Text in rows and columns, as people, spreadsheets and scripts write it.</summary>
internal sealed class Table(Source source)
{
    private Cell? _withPoint;
    private Cell? _withComma;

    public Source Source => source;

    /// <summary>Whether a line may be a tuple of its cells, as Python prints one: (0, 1).</summary>
    public bool HasTuples { get; init; }

    /// <summary>The rows that are not empty or comments. Nothing is kept, so each enumeration reads the text again.</summary>
    public IEnumerable<Row> Rows(int start = 0)
    {
        var text = source.Text;
        for (int end; start < text.Length; start = end + 1)
        {
            end = text.IndexOf('\n', start) is >= 0 and var stop ? stop : text.Length;
            if (
                text.AsSpan(start, end - start).Trim().Trim('"')
                    is not ([] or ['%', ..] or ['s', 'e', 'p', '=', _])
                        and var line
                && !IsComment(line)
                && (Tuple(start, end) ?? Split(start, end)) is { Cells.Length: > 0 } row
            )
            {
                yield return row;
            }
        }
    }

    /// <summary>A cell's finite number.</summary>
    public double Real(Cell cell, string what)
    {
        var value = cell.Number
            ?? throw Expected(
                cell,
                cell.IsBracketed ? "a number with no parentheses, which may or may not mean a minus sign" : what
            );
        _withPoint ??= cell.Text.Contains('.') ? cell : null;
        _withComma ??= cell.Text.Contains(',') ? cell : null;
        return (_withPoint, _withComma) is ({ } point, { } comma)
                ? throw source.Error(
                    cell.Position,
                    $"found both {Source.Quote(point.Text)} and {Source.Quote(comma.Text)}, so one mark may group thousands: expected one decimal mark throughout"
                )
            : double.IsFinite(value) ? value
            : throw Expected(cell, "a finite number");
    }

    /// <summary>A cell's content as a text to parse, whose places are in this file.</summary>
    public Source Inner(Cell cell) => new(cell.Text, offset => source.Place(cell.Position + offset));

    public InputException Expected(Cell cell, string what) =>
        source.Error(
            cell.Position,
            $"found {(cell.Text.Length == 0 ? "an empty cell" : Source.Quote(cell.Text))}, expected {what}"
        );

    public InputException Expected(Row row, string what) => source.Error(row.Position, $"found {row}, expected {what}");

    /// <summary>A spreadsheet's #N/A or #DIV/0! is a faulty cell, and no comment.</summary>
    private static bool IsComment(ReadOnlySpan<char> text) =>
        text is ['/', '/', ..]
        || (
            text is ['#', .. var rest]
            && !(rest.IndexOfAnyExceptInRange('A', 'Z') is > 0 and var end && rest[end] is '/' or '!' or '?')
        );

    /// <summary>The row inside the parentheses, if one pair holds the whole line.</summary>
    private Row? Tuple(int start, int end) =>
        HasTuples
        && source.Text.AsSpan(start, end - start).TrimStart() is ['(', ..]
        && Cells(start, end, ',') is [{ Text: ['(', .., ')'] } whole]
        && Cells(start, end, ' ').Length == 1
        && Cells(whole.Position + 1, whole.Position + whole.Text.Length - 1, ',') is [_, _, ..] cells
            ? new(cells, ',')
            : null;

    private Row Split(int start, int end)
    {
        // A semicolon or a tab outranks the comma, which may then be a decimal mark.
        var line = source.Text.AsSpan(start, end - start).Trim();
        foreach (var separator in ";\t,")
        {
            if (
                line.Contains(separator)
                && Cells(start, end, separator) is var cells
                && (cells.Length != 1 || !cells[0].Text.AsSpan().ContainsAny(" \t,"))
            )
            {
                var spaced = separator == ';' || cells.Length == 0 ? [] : Cells(start, end, ' ');
                var isSpaced =
                    spaced.Length > 1
                    && (
                        separator == ','
                            ? spaced.All(cell =>
                                !cell.Text.Contains(',')
                                || (cell.Number is not null && cell.Text[0] != ',' && cell.Text[^1] != ',')
                            )
                            : spaced.Length > cells.Length && spaced.All(cell => cell.Number is not null)
                    );
                if (
                    isSpaced
                    || separator != '\t'
                    || !cells.Any(cell => cell.Text.EndsWith(',') || cell.Text.StartsWith(','))
                )
                {
                    return isSpaced ? new(spaced, ' ') : new(cells, separator);
                }
            }
        }

        return new(Cells(start, end, ' '), ' ');
    }

    /// <summary>Splits outside quotes and brackets, up to any comment.</summary>
    private Cell[] Cells(int start, int end, char separator)
    {
        var (text, cells, from, depth, quoted) = (source.Text, new List<Cell>(4), start, 0, false);
        var blank = separator is ' ' or '\t';
        for (var i = start; i <= end; i++)
        {
            var c = i < end ? text[i] : '\n';
            quoted ^= c == '"';
            depth +=
                quoted ? 0
                : c is '(' or '[' or '{' ? 1
                : c is ')' or ']' or '}' ? -1
                : 0;
            if (
                i == end
                && quoted
                && !blank
                && text.AsSpan(from, i - from).TrimStart() is ['"', ..]
                && !text.AsSpan(start).StartsWith("c ")
            )
            {
                throw source.Error(from, "this quotation mark is not closed on its line");
            }

            var last =
                i == end
                || (
                    !quoted
                    && c is '#' or '/'
                    && (i == start || !char.IsLetter(text[i - 1]))
                    && IsComment(text.AsSpan(i, end - i))
                );
            if (last || (!quoted && depth <= 0 && (c == separator || (separator == ' ' && char.IsWhiteSpace(c)))))
            {
                var cell = text.AsSpan(from, i - from).TrimStart();
                var position = i - cell.Length;
                cell = (last ? cell.TrimEnd(" \t;,") : cell).TrimEnd();
                if (!blank || !cell.IsEmpty)
                {
                    cells.Add(
                        new(
                            (cell is ['"', .., '"'] or ['\'', .., '\''] ? cell[1..^1].Trim() : cell).ToString(),
                            position
                        )
                    );
                    source.Check(cells.Count, 2 * Limits.Parameters, "cells in one row", start);
                }

                (from, i) = (i + 1, last ? end : i);
            }
        }

        return [.. cells.Take(cells.FindLastIndex(cell => cell.Text.Length > 0) + 1)];
    }
}
