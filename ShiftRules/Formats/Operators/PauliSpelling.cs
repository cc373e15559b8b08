using ShiftRules.Paulis;

namespace ShiftRules.Formats.Operators;

/// <summary>Tells Pauli words from other text, and knows what files call the parts of an operator.</summary>
internal static class PauliSpelling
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
    public static readonly string[] QubitNames = ["qubits", "qubit", "wires", "indices", "sites", "targets"];
    public static readonly string[] ConstantNames = ["constant", "offset"];

    /// <summary>In the order of <see cref="Pauli"/>, twice.</summary>
    private const string Letters = "IXZYixzy";

    public static Pauli? Letter(char letter)
    {
        var index = Letters.IndexOf(letter);
        return index < 0 ? null : (Pauli)(index % 4);
    }

    /// <summary>Whether the text is a dense label such as IXYZ.</summary>
    public static bool IsLabel(ReadOnlySpan<char> text) => !text.IsEmpty && text.TrimStart(Letters).IsEmpty;

    /// <summary>Whether the text is one word, perhaps in brackets: a label, X0 Z1 or X(0) @ Z(1).</summary>
    public static bool IsWord(string text)
    {
        var rest = text.AsSpan() is ['[', .. var inner, ']'] ? inner : text;
        if (rest.IsEmpty || IsLabel(rest))
        {
            return text.Length > 0;
        }

        while (!rest.IsEmpty && Letter(rest[0]) is not null)
        {
            var digits = rest[1..].TrimStart("_(");
            if (digits.IsEmpty || !char.IsAsciiDigit(digits[0]))
            {
                return false;
            }

            rest = digits.TrimStart("0123456789").TrimStart(") *@");
        }

        return rest.IsEmpty;
    }

    /// <summary>Whether the text is a word with the sign that Qiskit may print before it, as in -XZ.</summary>
    public static bool IsSignedWord(string text) => IsWord(text is ['+' or '-', .. var rest] ? rest : text);

    public static bool IsIndexedFactor(string token) =>
        token.EndsWith("PauliX", StringComparison.Ordinal)
        || token.EndsWith("PauliY", StringComparison.Ordinal)
        || token.EndsWith("PauliZ", StringComparison.Ordinal)
        || token is "Identity"
        || (IsWord(token) && !IsLabel(token));

    /// <summary>Whether a token is a word of a language: it has two letters that no label has.</summary>
    public static bool IsProse(string token) =>
        token.Length > 0
        && char.IsLetter(token[0])
        && token.Count(c => char.IsLetter(c) && Letter(c) is null) >= 2
        && token is not ("sqrt" or "wires")
        && !token.StartsWith("np.", StringComparison.Ordinal)
        && !token.StartsWith("cirq.", StringComparison.Ordinal)
        && !token.StartsWith("qml.", StringComparison.Ordinal);

    public static bool NamesHamiltonian(string name) =>
        name.Contains("hamiltonian", StringComparison.OrdinalIgnoreCase)
        || name.Equals("observable", StringComparison.OrdinalIgnoreCase)
        || name is "H" or "h";
}
