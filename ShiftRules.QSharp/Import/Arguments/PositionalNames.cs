using System.Globalization;
using System.Text.RegularExpressions;

namespace ShiftRules.QSharp;

/// <summary>
/// An operation that takes <c>(Double[], Qubit[])</c> gets its values by position, so they may have any names. This
/// finds the position of each.
/// </summary>
internal static partial class PositionalNames
{
    /// <summary>
    /// The names in the order of the array, or null if they do not tell it, as theta_0 or x[0] would.
    /// </summary>
    /// <exception cref="InputException">Their numbers have a gap.</exception>
    public static List<string>? InOrderOfNumbers(IReadOnlyList<string> names)
    {
        var matches = names.Select(name => NumberedName().Match(name)).ToList();
        if (!matches.TrueForAll(match => match.Success) || matches.DistinctBy(Stem).Count() != 1)
        {
            return null;
        }

        var sorted = matches.OrderBy(Number).ToList();
        var first = Number(sorted[0]);
        if (first > 1 || !sorted.Select(Number).SequenceEqual(Enumerable.Range(first, sorted.Count)))
        {
            throw new InputException(
                "the numbers in the names in QSharpOptions.Values have a gap, "
                    + "expected one value for each element of the operation's array"
            );
        }

        return sorted.ConvertAll(match => match.Value);
    }

    private static string Stem(Match name) => name.Groups["stem"].Value;

    private static int Number(Match name) => int.Parse(name.Groups["number"].ValueSpan, CultureInfo.InvariantCulture);

    [GeneratedRegex(@"^(?<stem>[^0-9]*)(?<number>[0-9]{1,9})[\]_]?$")]
    private static partial Regex NumberedName();
}
