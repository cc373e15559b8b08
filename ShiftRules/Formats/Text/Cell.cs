using System.Globalization;

namespace ShiftRules.Formats.Text;

/// <summary>One field of a row, trimmed and unquoted.</summary>
internal readonly record struct Cell(string Text, int Position)
{
    /// <summary>Whether this is a real number in parentheses, which spreadsheets use for a negative one.</summary>
    public bool IsBracketed => Text is ['(', .. var inner, ')'] && Numbers.Real(inner.Replace(',', '.')) >= 0;

    /// <summary>The number, with a decimal point or a decimal comma; null if the cell holds something else.</summary>
    public double? Number => Numbers.Real(Text.Replace(',', '.'));

    public bool IsNumber => Number is not null;

    /// <summary>Whether this is a whole number from 0 up, however it is spelled: 2, 2.0 or 2e0.</summary>
    public bool IsWhole => Numbers.Real(Text) is { } value && Numbers.IsWhole(value);

    /// <summary>The number, if the cell has only digits, as the label of a row or a column does.</summary>
    public int? Ordinal => int.TryParse(Text, NumberStyles.None, CultureInfo.InvariantCulture, out var k) ? k : null;

    public static Cell OfOrdinal(int number, int position) => new(Invariant($"{number}"), position);

    /// <summary>The text, quoted for a message.</summary>
    public override string ToString() => Source.Quote(Text);
}
