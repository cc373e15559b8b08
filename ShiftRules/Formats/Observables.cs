using ShiftRules.Formats.Operators;
using ShiftRules.Formats.Text;
using ShiftRules.Paulis;

namespace ShiftRules.Formats;

/// <summary>Reads observables: Pauli text, what OpenFermion, PennyLane and Qiskit print, tables, and JSON. The content decides the form.</summary>
public static class Observables
{
    /// <summary>The observable in a file.</summary>
    /// <exception cref="InputException">The file is faulty or ambiguous, or the operator is not Hermitian.</exception>
    public static PauliSum Read(string path, ReadOptions? options = null) => Parse(TextFile.Read(path), path, options);

    /// <summary>The observable in a text such as <c>0.5 + Z0 - 1.2 X1 Y2</c>, which messages call <paramref name="name"/>.</summary>
    /// <exception cref="InputException">The text is faulty or ambiguous, or the operator is not Hermitian.</exception>
    public static PauliSum Parse(string text, string name = "observable", ReadOptions? options = null)
    {
        options ??= ReadOptions.Default;
        var source = new Source(text, name);
        var start = PauliLines.Start(source);
        if (IsData(source.Text.AsSpan(start)))
        {
            return PauliData.Read(OperatorSearch.Choose(LiteralParser.Parse(source, start), options), options);
        }

        return options.ObservableKey is { } key
            ? throw new InputException(
                name,
                $"--observable-key asks for {Source.Quote(key)}, but the text names no operators"
            )
            : OperatorReading.Run(source, start, options, null, reading => PauliLines.Read(source, reading));
    }

    /// <summary>The value of <c>--observable</c>: a file, or the text itself.</summary>
    internal static PauliSum Load(string fileOrText, ReadOptions? options = null)
    {
        var (text, name) = TextFile.Load(fileOrText, "--observable");
        try
        {
            return Parse(text, name, options);
        }
        catch (InputException error)
            when (error.Place == "--observable:1:1" && !text.Contains(' ') && Spelling.IsProse(text))
        {
            throw new InputException(error.Place, $"{error.Cause}, or the name of a file that exists");
        }
    }

    private static bool IsData(ReadOnlySpan<char> text) =>
        text is ['{', ..]
        || text.StartsWith("SparsePauliOp")
        || text.StartsWith("PauliSumOp")
        || (text is ['[', .. var rest] && rest.TrimStart() is ['[' or '(' or '{' or '"' or '\'', ..])
        || (text.TrimEnd() is ['"', .. var inner, '"'] && !inner.Contains('"'));
}
