namespace ShiftRules.Formats.Text;

/// <summary>The warnings and notes about one text, each with its place.</summary>
internal sealed class Remarks(Source source, ReadOptions options)
{
    /// <summary>Tells of something that probably makes the result other than the user meant.</summary>
    public void Warn(int position, string text) => options.Warn?.Invoke($"{source.Place(position)}: {text}");

    public void Note(int position, string text) => options.Note?.Invoke($"{source.Place(position)}: {text}");

    /// <summary>Names the fields or columns that were passed over, if there are any.</summary>
    public void NoteUnused(IEnumerable<Cell> names)
    {
        var unused = names.ToList();
        if (unused.Count > 0)
        {
            Note(unused[0].Position, $"did not use {Source.Some(unused.Select(name => name.Text))}");
        }
    }

    public void NoteTitles(IEnumerable<Row> titles)
    {
        const int MostNamed = 30;
        foreach (var title in titles.Take(MostNamed))
        {
            Note(title.Position, $"took {title} for a title");
        }

        if (titles.Skip(MostNamed).ToList() is [var next, ..] rest)
        {
            Note(next.Position, Invariant($"took {rest.Count} more row(s) for titles"));
        }
    }
}
