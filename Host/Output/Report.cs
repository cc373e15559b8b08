namespace ShiftRules.Host.Output;

/// <summary>A command's result, twice: as fields for <c>--json</c>, and as lines and tables for people.</summary>
internal sealed class Report
{
    private readonly Fields _fields = [];
    private readonly List<(bool IsTable, Action<TextWriter> Write)> _blocks = [];

    /// <summary>The line that ends the text, whatever is added after it.</summary>
    public string? Footer { get; set; }

    public object? this[string field]
    {
        set => _fields[field] = value;
    }

    public void Line(string text) => _blocks.Add((false, writer => writer.WriteLine(Cells.Plain(text))));

    /// <summary>Adds a table. Its rows are read only if it is printed.</summary>
    public void Table(IReadOnlyList<string> headers, IEnumerable<object?[]> rows) =>
        _blocks.Add((true, writer => Cells.WriteTable(writer, headers, rows)));

    public void WriteJson(Stream stream) => _fields.WriteJson(stream);

    public void WriteText(TextWriter writer)
    {
        if (Footer is not null)
        {
            Array.ForEach(Footer.Split('\n'), Line);
        }

        for (var i = 0; i < _blocks.Count; i++)
        {
            if (i > 0 && (_blocks[i].IsTable || _blocks[i - 1].IsTable))
            {
                writer.WriteLine();
            }

            _blocks[i].Write(writer);
        }
    }
}
