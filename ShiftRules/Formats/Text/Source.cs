namespace ShiftRules.Formats.Text;

/// <summary>A text that is being read, and the names of places in it.</summary>
internal sealed class Source
{
    private readonly Func<int, string> _place;

    /// <summary>A whole file, or the text of an option.</summary>
    public Source(string text, string name)
        : this(text, position => PlaceIn(text, name, position))
    {
        Name = name;
        Check(text.Length, Limits.FileBytes, "characters", 0);
    }

    /// <summary>Text that was taken out of another, such as a JSON string.</summary>
    public Source(string text, Func<int, string> place)
    {
        Original = text;
        _place = place;
        var isPlain = !text.AsSpan().ContainsAnyExceptInRange('\0', '~') && !text.Contains('\r');
        Text = isPlain ? text : string.Create(text.Length, text, WritePlain);
    }

    public string Name { get; } = "";

    public string Original { get; }

    /// <summary>
    /// The text, character for character, with typographic signs, quotes, spaces and line ends made plain.
    /// </summary>
    public string Text { get; }

    /// <summary>Text for a message: quoted, short, and with no control characters.</summary>
    public static string Quote(ReadOnlySpan<char> text)
    {
        const int Longest = 60;
        var shown = text[..Math.Min(text.Length, Longest)].ToArray().Select(Printable);
        return $"'{string.Concat(shown)}{(text.Length > Longest ? "..." : "")}'";
    }

    /// <summary>The first few of many names, for a message.</summary>
    public static string Some(IEnumerable<string> names)
    {
        const int Most = 8;
        var first = names.Take(Most + 1).Select(name => Quote(name)).ToList();
        if (first.Count > Most)
        {
            first[Most] = "...";
        }

        return first.Count == 0 ? "none" : string.Join(", ", first);
    }

    public string Place(int position) => _place(position);

    public int Line(int position) => 1 + Text.AsSpan(0, position).Count('\n');

    public InputException Error(int position, string cause) => new(Place(position), cause);

    /// <summary><see cref="Limits.Check"/>, with a place.</summary>
    public void Check(double count, double limit, string what, int position)
    {
        try
        {
            Limits.Check(count, limit, what);
        }
        catch (InputException error)
        {
            throw error.At(Place(position));
        }
    }

    private static string PlaceIn(string text, string name, int position)
    {
        var line = 1;
        var start = 0;
        for (var i = 0; i < position; i++)
        {
            if (Plain(text[i]) == '\n' && !text.AsSpan(i).StartsWith("\r\n"))
            {
                line++;
                start = i + 1;
            }
        }

        return Invariant($"{name}:{line}:{position - start + 1}");
    }

    private static char Printable(char c)
    {
        if (char.IsWhiteSpace(c))
        {
            return ' ';
        }

        return char.IsControl(c) ? '?' : c;
    }

    private static void WritePlain(Span<char> plain, string text)
    {
        for (var i = 0; i < plain.Length; i++)
        {
            var startsCrlf = text[i] == '\r' && i + 1 < text.Length && text[i + 1] == '\n';
            plain[i] = startsCrlf ? ' ' : Plain(text[i]);
        }
    }

    private static char Plain(char c) =>
        c switch
        {
            '\r' or '\u2028' or '\u2029' => '\n',
            '\u2212' or (>= '\u2010' and <= '\u2014') or '\uFE63' or '\uFF0D' => '-',
            '\u00A0' or (>= '\u2000' and <= '\u200F') or '\u202F' or '\u2060' or '\u3000' or '\uFEFF' => ' ',
            '\u00D7' or '\u00B7' or '\u22C5' or '\u2217' => '*',
            '\u201C' or '\u201D' => '"',
            '\u2018' or '\u2019' => '\'',
            _ => c,
        };
}
