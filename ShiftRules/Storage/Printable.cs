using System.Text.RegularExpressions;

namespace ShiftRules.Storage;

/// <summary>Makes other people's text fit for a message or a journal: one short line, with no secrets.</summary>
internal static partial class Printable
{
    private const int MaxLength = 1000;

    public static string Of(string text)
    {
        var redacted = Secret().Replace(text, "$1REDACTED");
        var line = Blanks().Replace(redacted, " ").Trim();
        if (line.Length <= MaxLength)
        {
            return line;
        }

        // A cut must not part the two halves of one character.
        var length = char.IsHighSurrogate(line[MaxLength - 1]) ? MaxLength - 1 : MaxLength;
        return line[..length] + "...";
    }

    [GeneratedRegex(
        """((?:sig|key|secret|token)(?:=|%3D)|Bearer )[^&;\s"'<>]+""",
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant
    )]
    private static partial Regex Secret();

    [GeneratedRegex(@"[\s\p{Cc}]+")]
    private static partial Regex Blanks();
}
