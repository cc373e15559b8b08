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
            // A point alone is no number.
            var afterFraction = Digits(text, end + 1);
            end = afterFraction > 1 ? afterFraction : 0;
        }

        if (end > 0 && text[end..] is ['e' or 'E', ..])
        {
            var exponent = end + (text[end..] is [_, '+' or '-', ..] ? 2 : 1);
            var afterExponent = Digits(text, exponent);
            end = afterExponent > exponent ? afterExponent : end;
        }

        return end;
    }

    /// <summary>The real number that is the whole text, NaN and infinity included.</summary>
    public static double? Real(ReadOnlySpan<char> text)
    {
        if (double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var value))
        {
            return value;
        }

        return text.TrimStart("+-").Equals("inf", StringComparison.OrdinalIgnoreCase) ? double.PositiveInfinity : null;
    }

    /// <summary>
    /// The number that is the whole text, as Python and NumPy print them: <c>0.5</c>, <c>2j</c>, <c>(0.5+0j)</c>,
    /// <c>0.5 -1.j</c>.
    /// </summary>
    public static Complex? Complex(ReadOnlySpan<char> text)
    {
        text = text is ['(', .. var inner, ')'] ? inner.Trim() : text;
        if (text is not [.. var parts, 'j' or 'J' or 'i'])
        {
            return Real(text);
        }

        var sign = parts is ['+' or '-', ..] ? 1 : 0;
        var split = sign + Length(parts[sign..]);
        if (Real(parts[..split]) is not { } first)
        {
            return null;
        }

        var rest = parts[split..].TrimStart();
        if (rest.IsEmpty)
        {
            return new Complex(0, first);
        }

        var second = rest[0] is '+' or '-' ? Real(string.Concat(rest[..1], rest[1..].TrimStart())) : null;
        return second is { } imaginary ? new Complex(first, imaginary) : null;
    }

    /// <summary>Whether this is a whole number from 0 up that a double holds exactly.</summary>
    public static bool IsWhole(double value) => value is >= 0 and < 9e15 && double.IsInteger(value);

    /// <summary>The index past the digits that start at <paramref name="from"/>.</summary>
    private static int Digits(ReadOnlySpan<char> text, int from)
    {
        while (from < text.Length && char.IsAsciiDigit(text[from]))
        {
            from++;
        }

        return from;
    }
}
