using System.Text.RegularExpressions;

namespace ShiftRules.Tests.Support;

/// <summary>A fenced block of a Markdown page.</summary>
/// <param name="Language">What follows the opening fence.</param>
/// <param name="Lines">Its lines, without the fence's indentation.</param>
/// <param name="Output">
/// The lines of a <c>text</c> block straight after it, or those after the command in a <c>console</c> block.
/// </param>
internal sealed record Sample(string Language, string[] Lines, string[]? Output);

/// <summary>The README and the pages under docs/.</summary>
public static partial class Page
{
    public static IEnumerable<string> Names =>
        ((string[])["", "docs", "examples"])
            .SelectMany(folder => Directory.GetFiles(Paths.InRepository(folder), "*.md"))
            .Select(path => Path.GetRelativePath(Paths.Root, path))
            .Order(StringComparer.Ordinal);

    public static TheoryData<string> All => [.. Names];

    internal static string Text(string name) => File.ReadAllText(Paths.InRepository(name));

    internal static IEnumerable<Sample> Samples(string name)
    {
        var text = Text(name);
        var blocks = Fence().Matches(text);
        string[] Lines(Match block) =>
            [
                .. block
                    .Groups["body"]
                    .Value.Split('\n')
                    .SkipLast(1)
                    .Select(line => line[Math.Min(line.Length, block.Groups["indent"].Length)..]),
            ];
        string[]? Output(Match block, Match next) =>
            next.Groups["language"].Value == "text"
            && string.IsNullOrWhiteSpace(text[(block.Index + block.Length)..next.Index])
                ? Lines(next)
                : null;
        Sample SampleOf(Match block)
        {
            // A console block is one command after "$ ", and then what it prints.
            var language = block.Groups["language"].Value;
            var lines = Lines(block);
            return language == "console" && lines is [['$', ' ', .. var command], .. var output]
                ? new Sample("sh", [command], output)
                : new Sample(language, lines, Output(block, block.NextMatch()));
        }

        return blocks.Select(SampleOf);
    }

    /// <summary>
    /// Words must be equal, and numbers near enough to allow for another processor's rounding. A line "..." stands for
    /// any lines.
    /// </summary>
    internal static void AssertShows(string[] shown, string printed)
    {
        var lines = printed.TrimEnd().Split('\n');

        // Whether the shown lines from s on match the printed lines from p on.
        bool Matches(int s, int p)
        {
            if (s == shown.Length)
            {
                return p == lines.Length;
            }

            if (shown[s].Trim() == "...")
            {
                return Enumerable.Range(p, lines.Length - p + 1).Any(next => Matches(s + 1, next));
            }

            return p < lines.Length && IsSame(shown[s], lines[p]) && Matches(s + 1, p + 1);
        }

        Assert.True(Matches(0, 0), $"The page shows:\n{string.Join('\n', shown)}\n\nThe sample prints:\n{printed}");
    }

    private static bool IsSame(string shown, string printed)
    {
        static double? Number(string word) =>
            double.TryParse(word, System.Globalization.CultureInfo.InvariantCulture, out var number) ? number : null;
        static string[] Words(string line) => line.Split([' ', ',', '\r'], StringSplitOptions.RemoveEmptyEntries);
        static bool IsDashes(string word) => word.All(c => c == '-');
        static bool IsSameWord(string a, string b) =>
            a == b || (IsDashes(a) && IsDashes(b)) || Math.Abs((Number(a) - Number(b)) ?? 1) < 2e-8;
        var shownWords = Words(shown);
        var printedWords = Words(printed);
        return shownWords.Length == printedWords.Length && shownWords.Zip(printedWords, IsSameWord).All(same => same);
    }

    [GeneratedRegex(@"^(?<indent> *)```(?<language>\w*)\n(?<body>(?:.*\n)*?) *```$", RegexOptions.Multiline)]
    private static partial Regex Fence();
}
