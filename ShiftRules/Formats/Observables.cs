using System.Buffers;
using ShiftRules.Formats.Operators;
using ShiftRules.Formats.Text;
using ShiftRules.Paulis;

namespace ShiftRules.Formats;

/// <summary>
/// Reads observables: Pauli text, what OpenFermion, PennyLane, Qiskit and Cirq print, tables, and JSON. The content
/// decides the form. Set <see cref="ReadOptions.Circuit"/> to have the qubits checked against a circuit.
/// </summary>
public static class Observables
{
    private static readonly SearchValues<char> PauliLetters = SearchValues.Create("IXYZixyz");

    /// <summary>The observable in a file.</summary>
    /// <exception cref="InputException">The file is faulty or ambiguous, or the operator is not Hermitian.</exception>
    public static PauliSum Read(string path, ReadOptions? options = null) => Parse(TextFile.Read(path), path, options);

    /// <summary>
    /// The observable in a text such as <c>0.5 + Z0 - 1.2 X1 Y2</c>, which messages call <paramref name="name"/>.
    /// </summary>
    /// <exception cref="InputException">The text is faulty or ambiguous, or the operator is not Hermitian.</exception>
    public static PauliSum Parse(string text, string name = "observable", ReadOptions? options = null)
    {
        options ??= ReadOptions.Default;
        var source = new Source(text, name);
        var start = OperatorHeading.SkipName(source);
        var content = source.Text.AsSpan(start);
        if (QiskitOperators.IsLabelHolder(content.TrimStart('[')))
        {
            options = QiskitOperators.WithQiskitsOrder(options, source, start);
        }

        if (IsData(content))
        {
            return PauliData.Read(OperatorSearch.Choose(LiteralParser.Parse(source, start), options), options);
        }

        if (options.ObservableKey is { } key)
        {
            throw new InputException(
                name,
                $"ReadOptions.ObservableKey asks for {Source.Quote(key)}, but the text names no operators"
            );
        }

        return OperatorReading.Run(source, start, options, null, reading => PauliLines.Read(source, reading));
    }

    /// <summary>Whether the text is JSON or a Python value, and no expression or table.</summary>
    private static bool IsData(ReadOnlySpan<char> text)
    {
        if (text.StartsWith('['))
        {
            // Brackets also hold OpenFermion's words, as in [X0 Z1]. With no letter, they hold a list of numbers.
            var item = text[1..].TrimStart();
            return item is ['[' or '(' or '{' or '"' or '\'', ..] || IsQiskits(item) || !text.ContainsAny(PauliLetters);
        }

        var isOneString = text.TrimEnd() is ['"', .. var inner, '"'] && !inner.Contains('"');
        return text.StartsWith('{') || IsQiskits(text) || isOneString;
    }

    private static bool IsQiskits(ReadOnlySpan<char> text) =>
        QiskitOperators.IsConstructor(text) || QiskitOperators.IsLabelHolder(text);
}
