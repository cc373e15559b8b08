using System.Globalization;
using System.Numerics;
using System.Text.RegularExpressions;
using ShiftRules.Formats.Text;

namespace ShiftRules.Storage;

/// <summary>
/// The ways in which toolkits write a bit string: <c>01 10</c>, <c>0x6</c>, <c>0b110</c>, <c>6</c>, <c>(0, 1, 1, 0)</c>
/// or <c>[Zero, One, One, Zero]</c>. A number stands for its binary digits, filled up with zeros on the left.
/// </summary>
internal static partial class CountKeys
{
    /// <summary>
    /// Whether a file's plain keys are decimal integers. A key such as 10 may also be a bit string, of the wrong width
    /// even, so it takes a digit above 1, or a key without quotes, and no key with a leading zero.
    /// </summary>
    public static bool AreIntegers(IEnumerable<Literal> keys)
    {
        var digits = keys.Where(key => Digits().IsMatch(key.Text)).ToList();
        return digits.Exists(key => key.Kind == LiteralKind.Number || key.Text.AsSpan().ContainsAnyInRange('2', '9'))
            && !digits.Exists(key => key.Text is ['0', _, ..]);
    }

    /// <summary>A key as 0s and 1s, in the order in which it is written.</summary>
    public static string BitsOf(Literal key, SavedCircuit circuit, bool areIntegers)
    {
        var text = key.Text.Trim();

        // No number that fits has more digits than bits, and a long one is slow to convert.
        var isShort = text.Length <= circuit.Bits + 20;
        if (isShort && NumberOf(text, areIntegers) is { } number)
        {
            return number.GetBitLength() <= circuit.Bits
                ? number.ToString("B", CultureInfo.InvariantCulture).TrimStart('0').PadLeft(circuit.Bits, '0')
                : throw WrongWidth(key, number.GetBitLength(), circuit, "");
        }

        var bits = Separators()
            .Replace(
                text.Replace("Zero", "0", StringComparison.Ordinal).Replace("One", "1", StringComparison.Ordinal),
                ""
            );
        if (bits.AsSpan().ContainsAnyExcept('0', '1'))
        {
            throw key.Expected(
                $"a bit string for {circuit.File}, such as 0110, or in all keys a number such as 6 or 0x6"
            );
        }

        var hint =
            bits.Length < circuit.Bits && text is "0" or ['1', ..]
                ? ". If the keys are integers, write them as 0x1"
                : "";
        return bits.Length == circuit.Bits ? bits : throw WrongWidth(key, bits.Length, circuit, hint);
    }

    private static BigInteger? NumberOf(string text, bool areIntegers)
    {
        // A leading zero keeps BigInteger from reading the first digit as a sign.
        var (digits, style) = text switch
        {
            ['0', 'x' or 'X', _, ..] => ("0" + text[2..], NumberStyles.AllowHexSpecifier),
            ['0', 'b' or 'B', _, ..] => ("0" + text[2..], NumberStyles.AllowBinarySpecifier),
            _ => (areIntegers ? text : "", NumberStyles.None),
        };
        return BigInteger.TryParse(digits, style, CultureInfo.InvariantCulture, out var number) ? number : null;
    }

    private static InputException WrongWidth(Literal key, long width, SavedCircuit circuit, string hint) =>
        key.Error(
            Invariant($"found {Source.Quote(key.Text)}, which is {width} bit(s) wide, ")
                + Invariant($"but {circuit.File} measures {circuit.Bits}: ")
                + $"the circuit was changed, or these are the counts of another circuit or plan{hint}"
        );

    [GeneratedRegex("^[0-9]+$")]
    private static partial Regex Digits();

    /// <summary>What stands between the bits. NumPy prints each bit of a tuple as <c>np.int8(1)</c>.</summary>
    [GeneratedRegex(@"[\s,()\[\]]|np\.u?int[0-9]+\(")]
    private static partial Regex Separators();
}
