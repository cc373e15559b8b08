namespace ShiftRules.Formats.Text;

/// <summary>One line of a table, from start to end in the text, and how it falls into cells.</summary>
internal readonly struct TableLine(Source source, int start, int end)
{
    /// <summary>By rank. A semicolon or a tab outranks the comma, which may then be a decimal mark.</summary>
    private const string Separators = ";\t,";

    private ReadOnlySpan<char> Text => source.Text.AsSpan(start..end);

    /// <summary>Whether the line is empty, a comment, or Excel's <c>sep=;</c>.</summary>
    public bool HoldsNoData()
    {
        var text = Text.Trim().Trim('"');
        return text is [] or ['%', ..] or ['s', 'e', 'p', '=', _] || StartsComment(text);
    }

    /// <summary>The row inside the parentheses, if one pair holds the whole line.</summary>
    public Row? AsTuple()
    {
        if (Text.TrimStart() is not ['(', ..] || Cells(',') is not [var tuple])
        {
            return null;
        }

        if (tuple.Text is not ['(', .., ')'] || Cells(' ').Length != 1)
        {
            return null;
        }

        var cells = new TableLine(source, tuple.Position + 1, tuple.Position + tuple.Text.Length - 1).Cells(',');
        return cells.Length >= 2 ? new Row(cells, ',') : null;
    }

    public Row Split()
    {
        foreach (var separator in Separators)
        {
            if (!Text.Trim().Contains(separator))
            {
                continue;
            }

            // The separator may stand only at the end, in brackets, or in a comment.
            var cells = Cells(separator);
            if (cells is [var only] && only.Text.AsSpan().ContainsAny(" \t,"))
            {
                continue;
            }

            if (SplitBySpacesInstead(separator, cells) is { } spaced)
            {
                return new(spaced, ' ');
            }

            var tabsOnlyAlign =
                separator == '\t' && cells.Any(cell => cell.Text.EndsWith(',') || cell.Text.StartsWith(','));
            if (!tabsOnlyAlign)
            {
                return new(cells, separator);
            }
        }

        return new(Cells(' '), ' ');
    }

    /// <summary>A spreadsheet's #N/A or #DIV/0! is a faulty cell, and no comment.</summary>
    private static bool StartsComment(ReadOnlySpan<char> text)
    {
        if (text is not ['#', .. var rest])
        {
            return text is ['/', '/', ..];
        }

        var capitals = rest.IndexOfAnyExceptInRange('A', 'Z');
        return capitals <= 0 || rest[capitals] is not ('/' or '!' or '?');
    }

    private static bool HasNoCommaButDecimal(Cell cell) =>
        !cell.Text.Contains(',') || (cell.IsNumber && cell.Text[0] != ',' && cell.Text[^1] != ',');

    private static int DepthChange(char c) =>
        c switch
        {
            '(' or '[' or '{' => 1,
            ')' or ']' or '}' => -1,
            _ => 0,
        };

    /// <summary>The cells between spaces, if the commas are decimal marks or the tabs stand among spaces.</summary>
    private Cell[]? SplitBySpacesInstead(char separator, Cell[] cells)
    {
        if (separator == ';' || cells.Length == 0)
        {
            return null;
        }

        var spaced = Cells(' ');
        var isBetter =
            separator == ','
                ? spaced.All(HasNoCommaButDecimal)
                : spaced.Length > cells.Length && spaced.All(cell => cell.IsNumber);
        return spaced.Length > 1 && isBetter ? spaced : null;
    }

    /// <summary>Splits outside quotes and brackets, up to any comment. Several spaces or tabs count as one.</summary>
    private Cell[] Cells(char separator)
    {
        var keepsEmptyCells = separator is ',' or ';';
        var cells = new List<Cell>(4);
        var cellStart = start;
        var isLast = false;
        var depth = 0;
        while (!isLast)
        {
            var cellEnd = EndOfCell(cellStart, separator, ref depth);
            isLast = cellEnd == end || source.Text[cellEnd] is '#' or '/';
            var text = source.Text.AsSpan(cellStart..cellEnd).TrimStart();
            var position = cellEnd - text.Length;
            text = (isLast ? text.TrimEnd(" \t;,") : text).TrimEnd();
            if (keepsEmptyCells || !text.IsEmpty)
            {
                var unquoted = text is ['"', .., '"'] or ['\'', .., '\''] ? text[1..^1].Trim() : text;
                cells.Add(new(unquoted.ToString(), position));
                source.Check(cells.Count, 2 * Limits.Parameters, "cells in one row", start);
            }

            cellStart = cellEnd + 1;
        }

        return [.. cells.Take(cells.FindLastIndex(cell => cell.Text.Length > 0) + 1)];
    }

    /// <summary>Where the next separator or comment starts, or the line ends. Depth counts open brackets.</summary>
    private int EndOfCell(int cellStart, char separator, ref int depth)
    {
        var text = source.Text;
        var isQuoted = false;
        for (var i = cellStart; i < end; i++)
        {
            var c = text[i];
            isQuoted ^= c == '"';
            if (isQuoted)
            {
                continue;
            }

            depth += DepthChange(c);
            var isSeparator = c == separator || (separator == ' ' && char.IsWhiteSpace(c));
            if ((isSeparator && depth <= 0) || (c is '#' or '/' && HasCommentAt(i)))
            {
                return i;
            }
        }

        var isOpenCsvCell = isQuoted && separator is ',' or ';' && text.AsSpan(cellStart..end).TrimStart() is ['"', ..];
        var isDimacsComment = Text.StartsWith("c ");
        if (isOpenCsvCell && !isDimacsComment)
        {
            throw source.Error(cellStart, "this quotation mark is not closed on its line");
        }

        return end;
    }

    /// <summary>Directly after a letter, as in C#, the sign is part of a name.</summary>
    private bool HasCommentAt(int position) =>
        (position == start || !char.IsLetter(source.Text[position - 1]))
        && StartsComment(source.Text.AsSpan(position..end));
}
