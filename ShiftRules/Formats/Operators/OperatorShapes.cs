using System.Numerics;
using ShiftRules.Formats.Cirq;
using ShiftRules.Formats.Text;

namespace ShiftRules.Formats.Operators;

/// <summary>Recognises operators and their parts in JSON or Python data. What it recognises may be faulty.</summary>
internal static class OperatorShapes
{
    public static bool IsOperator(Literal data) =>
        data.Kind switch
        {
            LiteralKind.Call => QiskitOperators.IsConstructor(data.Spelling),
            LiteralKind.Object => CirqOperators.IsOperator(data) || IsRecord(data) || data.Members.Any(IsMapEntry),
            _ => data.Items.Take(2).Any(IsTerm),
        };

    /// <summary>Whether an object's fields are the parts of one operator: columns, or terms and a constant.</summary>
    public static bool IsRecord(Literal data)
    {
        if (HasColumns(data))
        {
            return true;
        }

        var hasConstant = data.Find(PauliSpelling.ConstantNames) is { } constant && Coefficient(constant) is not null;
        return hasConstant && data.Find(PauliSpelling.WordNames) is { } terms && IsOperator(terms);
    }

    /// <summary>Whether an object has a column of words and one of coefficients.</summary>
    public static bool HasColumns(Literal data) =>
        data.Members.Any(member => IsNamed(member.Key, PauliSpelling.CoefficientNames) && Cells(member.Value).Any())
        && data.Find(PauliSpelling.WordNames) is { } words
        && Cells(words).Take(2).Any(IsWord);

    /// <summary>The cells of a column: a list, or an object keyed by rows, as pandas writes.</summary>
    public static IEnumerable<Literal> Cells(Literal column) =>
        column.Kind == LiteralKind.Object ? column.Members.Select(member => member.Value) : column.Items;

    /// <summary>Whether this is a word as text, or as OpenFermion's ((0, 'X'), (1, 'Z')).</summary>
    public static bool IsWord(Literal word)
    {
        if (word.Kind is LiteralKind.Text or LiteralKind.Name)
        {
            return PauliSpelling.IsSignedWord(word.Text.Trim());
        }

        var firstFactor = word.Items.Take(1).SelectMany(factor => factor.Items.Take(3)).ToArray();
        return firstFactor is [{ Kind: LiteralKind.Number }, { Kind: LiteralKind.Text } letter]
            && PauliSpelling.IsLabel(letter.Text);
    }

    /// <summary>Whether this is a text with a Pauli word in it, or a list that starts with one.</summary>
    public static bool IsPauliText(Literal value) =>
        value.Items.DefaultIfEmpty(value).First() is { Kind: LiteralKind.Text } text
        && text.Text.Split([.. " *+-[]\n"], 20).Any(PauliSpelling.IsWord);

    /// <summary>Whether a key is x, y, z or i, which more often names a coordinate than a word.</summary>
    public static bool IsCoordinate(Literal key) => key.Text is "x" or "y" or "z" or "i";

    public static bool IsNamed(Literal key, string[] names) =>
        names.Contains(key.Text.Trim(), StringComparer.OrdinalIgnoreCase);

    /// <summary>A number, [real, imaginary] or {"real": ..., "imag": ...}; otherwise null.</summary>
    public static Complex? Coefficient(Literal value)
    {
        if (value.Kind == LiteralKind.Object)
        {
            var imaginary = value.Find(PauliSpelling.ImaginaryNames) is { } part ? part.Number : 0;
            var hasOnlyParts = value.Members.All(member => IsPartOfNumber(member.Key, member.Value));
            return hasOnlyParts ? value.Find("real", "re")?.Number + (Complex.ImaginaryOne * imaginary) : null;
        }

        return value.Items.Take(3).ToArray() is [var first, var second]
            ? first.Number + (Complex.ImaginaryOne * second.Number)
            : value.Number;
    }

    public static Complex RequiredCoefficient(Literal value) =>
        Coefficient(value) is { } coefficient && Complex.IsFinite(coefficient)
            ? coefficient
            : throw value.Expected("a finite coefficient: a number, or [real, imaginary]");

    /// <summary>Encoders of complex numbers add a tag, such as "__complex__": true.</summary>
    private static bool IsPartOfNumber(Literal key, Literal value) =>
        value.Number is null || IsNamed(key, ["real", "re", .. PauliSpelling.ImaginaryNames]);

    private static bool IsMapEntry((Literal Key, Literal Value) member) =>
        IsWord(member.Key) && !IsCoordinate(member.Key) && Coefficient(member.Value) is not null;

    private static bool IsTerm(Literal item)
    {
        if (item.Kind == LiteralKind.Object)
        {
            return item.Find(PauliSpelling.WordNames) is { } word
                && IsWord(word)
                && item.Find(PauliSpelling.CoefficientNames) is not null;
        }

        var parts = item.Items.Take(4).ToArray();
        return parts.Length is 2 or 3 && parts.Count(IsWord) == 1 && parts.Any(part => Coefficient(part) is not null);
    }
}
