using System.Globalization;

namespace ShiftRules.Host.Output;

/// <summary>
/// Text for people: numbers, names, and tables of them. Nothing is wrapped or cut, so a pipe gets every digit.
/// </summary>
internal static class Cells
{
    private const int MostDecimals = 9;

    /// <summary>
    /// The text with its control characters spelled out, so that a name from a file cannot drive the terminal.
    /// </summary>
    public static string Plain(string text) => text.Any(char.IsControl) ? string.Concat(text.Select(SpelledOut)) : text;

    /// <summary>Up to nine decimals, or an exponent for what would otherwise lose its digits.</summary>
    public static string Number(double number) => Number(number, DecimalsOf(number));

    /// <summary>Two significant digits, for an error bar or a bound.</summary>
    public static string Rough(double number) => number.ToString("g2", CultureInfo.InvariantCulture);

    /// <summary>Such as <c>1 circuit</c> or <c>1,200 circuits</c>.</summary>
    public static string Counted(long count, string noun) => Invariant($"{count:N0} {noun}{(count == 1 ? "" : "s")}");

    /// <summary>
    /// Columns of numbers stand to the right with their decimal points aligned, and others to the left.
    /// </summary>
    public static void WriteTable(TextWriter writer, IReadOnlyList<string> headers, IEnumerable<object?[]> rows)
    {
        var all = rows.ToList();
        var columns = headers.Select((header, c) => Column(header, [.. all.Select(row => row[c])])).ToList();
        for (var line = 0; line < all.Count + 2; line++)
        {
            writer.WriteLine(string.Join("  ", columns.Select(column => column[line])).TrimEnd());
        }
    }

    private static string SpelledOut(char character) =>
        char.IsControl(character) ? Invariant($"\\u{(int)character:x4}") : character.ToString();

    /// <summary>A column's lines, all of one width: the header, a rule, and the cells.</summary>
    private static string[] Column(string header, object?[] cells)
    {
        var decimals = cells.Select(cell => cell is double number ? DecimalsOf(number) : 0).Append(0).Max();
        string[] texts = [Plain(header), .. cells.Select(cell => Text(cell, decimals))];
        var width = texts.Max(text => text.Length);
        var isNumeric = cells.Any(cell => cell is double or int or long or decimal);
        var padded = Array.ConvertAll(texts, text => isNumeric ? text.PadLeft(width) : text.PadRight(width));
        return [padded[0], new string('-', width), .. padded[1..]];
    }

    private static string Text(object? cell, int decimals) =>
        cell switch
        {
            null => "",
            double number => Number(number, decimals),
            int or long => Invariant($"{cell:N0}"),
            Enum member => Flag.NameOf(member),
            _ => Plain(Invariant($"{cell}")),
        };

    private static bool NeedsExponent(double number) => number != 0 && Math.Abs(number) is < 1e-5 or >= 1e9;

    /// <summary>The decimals that a number needs, without its trailing zeros.</summary>
    private static int DecimalsOf(double number) =>
        NeedsExponent(number) || !double.IsFinite(number)
            ? 0
            : Fixed(number, MostDecimals).Split('.')[1].TrimEnd('0').Length;

    private static string Number(double number, int decimals) =>
        NeedsExponent(number) ? number.ToString("0.######e+00", CultureInfo.InvariantCulture) : Fixed(number, decimals);

    /// <summary>
    /// From a million on, nine decimals would show rounding errors, and a decimal keeps 15 digits. Adding 0.0 turns -0
    /// into 0.
    /// </summary>
    private static string Fixed(double number, int decimals)
    {
        var format = Invariant($"F{decimals}");
        return Math.Abs(number) >= 1e6
            ? ((decimal)number).ToString(format, CultureInfo.InvariantCulture)
            : (number + 0.0).ToString(format, CultureInfo.InvariantCulture);
    }
}
