namespace ShiftRules.Formats.Text;

/// <summary>A line's cells, with none empty at the end.</summary>
/// <param name="Cells">The cells, from left to right.</param>
/// <param name="Separator">A comma, a semicolon, a tab or a space. A row of one cell has the space.</param>
internal readonly record struct Row(Cell[] Cells, char Separator)
{
    public int Position => Cells[0].Position;

    public int Width => Cells.Length;

    /// <summary>The cell in a column, which is empty if the row ends before it.</summary>
    public Cell this[int column] => column < Width ? Cells[column] : Cells[^1] with { Text = "" };

    /// <summary>The first cell that has one of these lower-case names, or -1.</summary>
    public int Find(params string[] names) =>
        Array.FindIndex(Cells, cell => names.Contains(cell.Text.ToLowerInvariant()));

    /// <summary>Only these columns. A cell that is missing is empty.</summary>
    public Row Only(int[] columns)
    {
        var row = this;
        return this with { Cells = Array.ConvertAll(columns, column => row[column]) };
    }

    public Row WithoutFirstCell() => this with { Cells = Cells[1..] };

    /// <summary>The start of the row, quoted for a message.</summary>
    public override string ToString() => Source.Quote(string.Join(Separator, Cells.Take(30).Select(cell => cell.Text)));
}
