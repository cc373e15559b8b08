namespace ShiftRules.Tests.Support;

/// <summary>
/// Seeded mutation fuzzing: a reader must answer every text with a result or an <see cref="InputException"/>.
/// </summary>
internal static class Mutator
{
    private static readonly string[] Numbers =
    [
        "0",
        "1",
        "-1",
        "4096",
        "2147483647",
        "2147483648",
        "99999999999999999999",
        "1e308",
        "1e999",
        "1e-320",
        "NaN",
        "inf",
        "null",
        "0.5",
        "pi",
    ];

    private static readonly string[] Pieces =
    [
        .. Numbers,
        "(",
        ")",
        "[",
        "]",
        "{",
        "}",
        "\"",
        "'",
        "`",
        "\\",
        "\\u",
        ",",
        ";",
        ":",
        ".",
        "=",
        "+",
        "-",
        "*",
        "/",
        "^",
        "@",
        "#",
        "%",
        "//",
        "/*",
        " ",
        "\t",
        "\n",
        "\r",
        "\0",
        "\uD800",
        "\u2212",
        "θ",
    ];

    /// <summary>
    /// Gives <paramref name="read"/> this many mutations of the samples, and returns how many it accepted.
    /// </summary>
    public static int Fuzz(IReadOnlyList<string> samples, int rounds, Action<string> read, int seed = 1)
    {
        var random = new Random(seed);
        var accepted = 0;
        var text = "";
        Exception? crash = null;
        var worker = new Thread(() =>
        {
            for (var round = 0; round < rounds && crash is null; round++)
            {
                text = Mutate(samples[round % samples.Count], samples[random.Next(samples.Count)], random);
                try
                {
                    read(text);
                    accepted++;
                }
                catch (Exception error)
                {
                    crash = error is InputException ? null : error;
                }
            }
        })
        {
            IsBackground = true,
        };
        worker.Start();

        // Not a measure of speed: it only turns a hang into a failure that shows its input.
        Assert.True(worker.Join(TimeSpan.FromMinutes(5)), $"The reader hangs on:\n{text}");
        Assert.True(crash is null, $"The reader crashes on:\n{text}\n{crash}");
        return accepted;
    }

    private static string Repeated(string piece, Random random) =>
        string.Concat(Enumerable.Repeat(piece, 1 << random.Next(12)));

    /// <summary>One to three edits.</summary>
    private static string Mutate(string text, string other, Random random)
    {
        for (var edits = random.Next(1, 4); edits > 0; edits--)
        {
            var at = random.Next(text.Length + 1);
            var end = Math.Min(text.Length, at + random.Next(1, 1 << random.Next(1, 6)));
            var from = random.Next(other.Length + 1);
            var piece = Pieces[random.Next(Pieces.Length)];
            var digit = text.AsSpan(at).IndexOfAnyInRange('0', '9');

            // In this order: delete a stretch, insert a piece, replace the stretch, replace a digit, insert from the
            // other sample, double the stretch, insert something many times over, or cut off the end.
            text = random.Next(16) switch
            {
                < 3 => text[..at] + text[end..],
                < 6 => text[..at] + piece + text[at..],
                < 8 => text[..at] + piece + text[end..],
                < 11 when digit >= 0 => text[..(at + digit)]
                    + Numbers[random.Next(Numbers.Length)]
                    + text[(at + digit + 1)..],
                < 13 => text[..at] + other[from..Math.Min(other.Length, from + random.Next(40))] + text[at..],
                13 => text[..end] + text[at..],
                14 => text[..at] + Repeated(random.Next(2) == 0 ? piece : text[at..end], random) + text[at..],
                _ => text[..at],
            };
        }

        return text;
    }
}
