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
        (Original, _place) = (text, place);
        Text =
            !text.AsSpan().ContainsAnyExceptInRange('\0', '~') && !text.Contains('\r')
                ? text
                : string.Create(text.Length, text, static (plain, text) =>
                {
                    for (var i = 0; i < plain.Length; i++)
                    {
                        plain[i] = text[i] == '\r' && i + 1 < text.Length && text[i + 1] == '\n' ? ' ' : Plain(text[i]);
                    }
                });
    }

    public string Name { get; } = "";

    public string Original { get; }

    /// <summary>The text, character for character, with typographic signs, quotes, spaces and line ends made plain.</summary>
    public string Text { get; }

    /// <summary>Text for a message: quoted, short, and with no control characters.</summary>
    public static string Quote(ReadOnlySpan<char> text)
    {
        const int Longest = 60;
        var shown = text[..Math.Min(text.Length, Longest)]
            .ToArray()
            .Select(c =>
                char.IsWhiteSpace(c) ? ' '
                : char.IsControl(c) ? '?'
                : c
            );
        return $"'{string.Concat(shown)}{(text.Length > Longest ? "..." : "")}'";
    }

    /// <summary>The first few of many names, for a message.</summary>
    public static string Some(IEnumerable<string> names)
    {
        var first = names.Take(9).Select(name => Quote(name)).ToList();
        return first.Count == 0 ? "none" : string.Join(", ", first.Take(8)) + (first.Count > 8 ? ", ..." : "");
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
        var (line, start) = (1, 0);
        for (var i = 0; i < position; i++)
        {
            if (Plain(text[i]) == '\n' && !text.AsSpan(i).StartsWith("\r\n"))
            {
                (line, start) = (line + 1, i + 1);
            }
        }

        return Invariant($"{name}:{line}:{position - start + 1}");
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
