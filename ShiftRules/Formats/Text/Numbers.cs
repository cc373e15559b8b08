using System.Globalization;
using System.Numerics;

namespace ShiftRules.Formats.Text;

/// <summary>How numbers are spelled, the same in every locale.</summary>
internal static class Numbers
{
    /// <summary>The length of the unsigned decimal number at the start, or 0.</summary>
    public static int Length(ReadOnlySpan<char> text)
    {
        var end = Digits(text, 0);
        if (text[end..] is ['.', ..])
        {
            end = Digits(text, end + 1) is > 1 and var after ? after : 0;
        }

        if (end > 0 && text[end..] is ['e' or 'E', ..])
        {
            var exponent = end + (text[end..] is [_, '+' or '-', ..] ? 2 : 1);
            end = Digits(text, exponent) is var after && after > exponent ? after : end;
        }

        return end;
    }

    /// <summary>The real number that is the whole text, NaN and infinity included.</summary>
    public static double? Real(ReadOnlySpan<char> text) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var value) ? value
        : text.TrimStart("+-").Equals("inf", StringComparison.OrdinalIgnoreCase) ? double.PositiveInfinity
        : null;

    /// <summary>The number that is the whole text, as Python and NumPy print them: <c>0.5</c>, <c>2j</c>, <c>(0.5+0j)</c>, <c>0.5 -1.j</c>.</summary>
    public static Complex? Complex(ReadOnlySpan<char> text)
    {
        text = text is ['(', .. var inner, ')'] ? inner.Trim() : text;
        if (text is not [.. var parts, 'j' or 'J' or 'i'])
        {
            return Real(text);
        }

        var sign = parts is ['+' or '-', ..] ? 1 : 0;
        var split = sign + Length(parts[sign..]);
        return (Real(parts[..split]), parts[split..].TrimStart().ToString()) switch
        {
            ({ } imaginary, "") => new Complex(0, imaginary),
            ({ } real, ['+' or '-', ..] rest) when Real(rest[0] + rest[1..].TrimStart()) is { } imaginary =>
                new Complex(real, imaginary),
            _ => null,
        };
    }

    /// <summary>Whether this is a whole number from 0 up that a double holds exactly.</summary>
    public static bool IsWhole(double value) => value is >= 0 and < 9e15 && double.IsInteger(value);

    private static int Digits(ReadOnlySpan<char> text, int from)
    {
        while (from < text.Length && char.IsAsciiDigit(text[from]))
        {
            from++;
        }

        return from;
    }
}
