namespace ShiftRules.Formats.Text;

/// <summary>Text in rows and columns, as people, spreadsheets and scripts write it.</summary>
internal sealed class Table(Source source)
{
    private Cell? _firstWithPoint;
    private Cell? _firstWithComma;

    public Source Source => source;

    /// <summary>Whether a line may be a tuple of its cells, as Python prints one: (0, 1).</summary>
    public bool HasTuples { get; init; }

    /// <summary>False where the cells come from a format with its own rules for numbers, such as JSON.</summary>
    public bool AllowsDecimalCommas { get; init; } = true;

    /// <summary>The rows that are not empty or comments. Each enumeration reads the text again.</summary>
    public IEnumerable<Row> Rows(int start = 0)
    {
        while (start < source.Text.Length)
        {
            var lineBreak = source.Text.IndexOf('\n', start);
            var end = lineBreak >= 0 ? lineBreak : source.Text.Length;
            var line = new TableLine(source, start, end);
            start = end + 1;
            if (line.HoldsNoData())
            {
                continue;
            }

            var tuple = HasTuples ? line.AsTuple() : null;
            var row = tuple ?? line.Split();
            if (row.Width > 0)
            {
                yield return row;
            }
        }
    }

    /// <summary>A cell's finite number.</summary>
    public double Real(Cell cell, string what)
    {
        var number = AllowsDecimalCommas ? cell.Number : Numbers.Real(cell.Text);
        if (number is not { } value)
        {
            const string Unbracketed = "a number with no parentheses, which may or may not mean a minus sign";
            throw Expected(cell, cell.IsBracketed ? Unbracketed : what);
        }

        CheckDecimalMark(cell);
        return double.IsFinite(value) ? value : throw Expected(cell, "a finite number");
    }

    /// <summary>A cell's whole number, which says how many there are of something.</summary>
    public double Count(Cell cell) => cell.IsWhole ? cell.Number!.Value : throw Expected(cell, "a count");

    /// <summary>A cell's content as a text to parse, whose places are in this file.</summary>
    public Source Inner(Cell cell) => new(cell.Text, offset => source.Place(cell.Position + offset));

    /// <summary>The number of characters before the row's first cell on its line.</summary>
    public int Indent(Row row) => row.Position - source.Text.AsSpan(0, row.Position).LastIndexOf('\n') - 1;

    /// <summary>
    /// Whether two tabs follow each other between cells. They count as one, so later cells move left.
    /// </summary>
    public bool HasGap(Row row) =>
        row.Separator == '\t' && source.Text.AsSpan(row.Position..row.Cells[^1].Position).IndexOf("\t\t") >= 0;

    public InputException Expected(Cell cell, string what)
    {
        var found = cell.Text.Length == 0 ? "an empty cell" : Source.Quote(cell.Text);
        return source.Error(cell.Position, $"found {found}, expected {what}");
    }

    public InputException Expected(Row row, string what) => source.Error(row.Position, $"found {row}, expected {what}");

    private void CheckDecimalMark(Cell cell)
    {
        if (cell.Text.Contains('.'))
        {
            _firstWithPoint ??= cell;
        }

        if (cell.Text.Contains(','))
        {
            _firstWithComma ??= cell;
        }

        if (_firstWithPoint is { } point && _firstWithComma is { } comma)
        {
            throw source.Error(
                cell.Position,
                $"found both {point} and {comma}, so one mark may group thousands: expected one decimal mark throughout"
            );
        }
    }
}
