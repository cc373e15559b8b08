using ShiftRules.Paulis;

namespace ShiftRules.Formats.Operators;

/// <summary>Tells by their look Pauli words from other text, and knows what files call the parts of an operator.</summary>
internal static class Spelling
{
    public static readonly string[] WordNames =
    [
        "label",
        "labels",
        "pauli",
        "paulis",
        "pauli_string",
        "pauli_strings",
        "string",
        "word",
        "words",
        "term",
        "terms",
        "op",
        "ops",
        "operator",
        "operators",
        "observables",
        "data",
    ];

    public static readonly string[] CoefficientNames =
    [
        "coeff",
        "coeffs",
        "coef",
        "coefs",
        "coefficient",
        "coefficients",
        "weight",
        "weights",
        "value",
        "values",
    ];

    public static readonly string[] ImaginaryNames = ["imag", "im", "imaginary"];
    public static readonly string[] QubitNames = ["qubits", "wires", "indices", "sites", "targets"];

    private const string Letters = "IXZYixzy";

    public static Pauli? Letter(char letter) =>
        Letters.IndexOf(letter) is >= 0 and var index ? (Pauli)(index & 3) : null;

    /// <summary>Whether the text is a dense label such as IXYZ.</summary>
    public static bool IsLabel(ReadOnlySpan<char> text) => !text.IsEmpty && text.TrimStart(Letters).IsEmpty;

    /// <summary>Whether the text is one Pauli word: a label, or factors such as X0 Z1 or X(0) @ Z(1), perhaps in brackets.</summary>
    public static bool IsWord(string text)
    {
        var rest = text.AsSpan() is ['[', .. var inner, ']'] ? inner : text;
        if (rest.IsEmpty || IsLabel(rest))
        {
            return text.Length > 0;
        }

        while (
            rest is [var letter, .. var index]
            && Letter(letter) is not null
            && index.TrimStart("_(") is [>= '0' and <= '9', ..] and var digits
        )
        {
            rest = digits.TrimStart("0123456789").TrimStart(") *@");
        }

        return rest.IsEmpty;
    }

    public static bool IsIndexedFactor(string token) =>
        token.EndsWith("PauliX", StringComparison.Ordinal)
        || token.EndsWith("PauliY", StringComparison.Ordinal)
        || token.EndsWith("PauliZ", StringComparison.Ordinal)
        || token is "Identity"
        || (IsWord(token) && !IsLabel(token));

    /// <summary>Whether a token is a word of a language: it has two letters that no label has.</summary>
    public static bool IsProse(string token) =>
        token is [var first, ..]
        && char.IsLetter(first)
        && token.Count(c => char.IsLetter(c) && Letter(c) is null) >= 2
        && token is not ("sqrt" or "wires")
        && !token.StartsWith("np.", StringComparison.Ordinal)
        && !token.StartsWith("qml.", StringComparison.Ordinal);

    public static bool NamesHamiltonian(string name) =>
        name.Contains("hamiltonian", StringComparison.OrdinalIgnoreCase)
        || name.Equals("observable", StringComparison.OrdinalIgnoreCase)
        || name is "H" or "h";
}
