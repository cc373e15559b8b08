namespace ShiftRules.Host.Output;

/// <summary>A command's result, twice: as fields for <c>--json</c>, and as lines and tables for people.</summary>
internal sealed class Report
{
    private readonly Fields _fields = [];
    private readonly List<(bool IsTable, Action<TextWriter> Write)> _textParts = [];

    /// <summary>The line that ends the text, whatever is added after it.</summary>
    public string? Footer { get; set; }

    /// <summary>Sets a field of the JSON object.</summary>
    public object? this[string field]
    {
        set => _fields[field] = value;
    }

    /// <summary>Adds a line to the text.</summary>
    public void Line(string text) => _textParts.Add((false, writer => writer.WriteLine(Cells.Plain(text))));

    /// <summary>Adds a table. Its rows are read only if it is printed.</summary>
    public void Table(IReadOnlyList<string> headers, IEnumerable<object?[]> rows) =>
        _textParts.Add((true, writer => Cells.WriteTable(writer, headers, rows)));

    public void WriteJson(Stream stream) => _fields.WriteJson(stream);

    public void WriteText(TextWriter writer)
    {
        if (Footer is not null)
        {
            Array.ForEach(Footer.Split('\n'), Line);
        }

        for (var i = 0; i < _textParts.Count; i++)
        {
            // A blank line sets each table apart.
            if (i > 0 && (_textParts[i].IsTable || _textParts[i - 1].IsTable))
            {
                writer.WriteLine();
            }

            _textParts[i].Write(writer);
        }
    }
}
