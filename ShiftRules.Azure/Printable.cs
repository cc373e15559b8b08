using System.Text.RegularExpressions;

namespace ShiftRules.Azure;

/// <summary>Makes other people's text fit for a message or a journal: one short line, with no keys or signatures.</summary>
internal static partial class Printable
{
    private const int MaxLength = 1000;

    public static string Of(string text)
    {
        text = Blanks().Replace(Secret().Replace(text, "$1REDACTED"), " ").Trim();
        return text.Length <= MaxLength
            ? text
            : text[..(char.IsHighSurrogate(text[MaxLength - 1]) ? MaxLength - 1 : MaxLength)] + "...";
    }

    [GeneratedRegex(
        """((?:sig|key|secret|token)(?:=|%3D)|Bearer )[^&;\s"'<>]+""",
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant
    )]
    private static partial Regex Secret();

    [GeneratedRegex(@"[\s\p{Cc}]+")]
    private static partial Regex Blanks();
}
