using ShiftRules.Formats.Text;

namespace ShiftRules.Formats.Frames;

/// <summary>
/// Rows under a header that names their columns, laid out as pandas writes CSV. The index, which labels the rows, is
/// the first column if there is one, and its name is usually empty.
/// </summary>
internal sealed record DataFrame(Row Header, IEnumerable<Row> Rows)
{
    /// <summary>True where the file does not show whether it lists rows or columns. Columns were assumed.</summary>
    public bool MayBeTransposed { get; init; }

    public bool HasIndex => IsIndexName(Header[0].Text);

    /// <summary>The names of the columns other than the index.</summary>
    public Cell[] DataColumns => HasIndex ? Header.Cells[1..] : Header.Cells;

    /// <summary>pandas calls an index "Unnamed: 0" once it has read it back as a column.</summary>
    public static bool IsIndexName(string name) =>
        name.Length == 0
        || name.Equals("index", StringComparison.OrdinalIgnoreCase)
        || name.StartsWith("Unnamed: ", StringComparison.Ordinal);

    /// <summary>Whether these are 0, 1, 2, ...: the labels of rows and columns that were given none.</summary>
    public static bool AreDefaultLabels(IEnumerable<Cell> labels) =>
        labels.Index().All(label => label.Item.Ordinal == label.Index);

    /// <summary>The frame, if its header starts with an empty corner above an index.</summary>
    public static DataFrame? WithEmptyCorner(Table table, Row header, IEnumerable<Row> rows)
    {
        if (rows.Take(1).ToArray() is not [var first] || first[0].Text.Length == 0)
        {
            return null;
        }

        if (header[0].Text.Length == 0)
        {
            return new(header, rows);
        }

        // Between spaces or tabs, the corner shows only as an indent.
        var isIndented =
            first.Separator is ' ' or '\t'
            && first.Width == header.Width + 1
            && table.Indent(header) > table.Indent(first);
        var holdsLabels = header.Cells.All(cell => !cell.IsNumber) || AreDefaultLabels(header.Cells);
        if (isIndented && holdsLabels && rows.All(row => row.Width == first.Width))
        {
            return new(header with { Cells = [new("", header.Position), .. header.Cells] }, rows);
        }

        return null;
    }

    /// <summary>The rows, each checked to have no cell beyond the header and none in the wrong column.</summary>
    public IEnumerable<Row> AlignedRows(Table table)
    {
        foreach (var row in Rows)
        {
            var hasOtherSeparator = Header.Separator is ',' or ';' && row.Separator != Header.Separator;
            var hasLostCell = row.Width < Header.Width && table.HasGap(row);
            if (row.Width > Header.Width || hasOtherSeparator || hasLostCell)
            {
                throw table.Expected(row, $"a cell under each of {Header}");
            }

            yield return row;
        }
    }

    /// <summary>The frame with its header as the index, and its index as the header.</summary>
    public DataFrame Transposed()
    {
        Row[] all = [Header, .. Rows];
        Row Column(int k) => Header with { Cells = Array.ConvertAll(all, row => row[k]) };
        return new(Column(0), Enumerable.Range(1, Header.Width - 1).Select(Column));
    }
}
