using ShiftRules.Circuits;
using ShiftRules.Formats.Cirq;
using ShiftRules.Formats.Text;

namespace ShiftRules.Formats;

/// <summary>
/// Reads a unitary circuit that <c>cirq.to_json</c> wrote. Its parameters are its symbols, in alphabetical order, and
/// its qubits are in Cirq's sorted order. Read its observable with <see cref="ReadOptions.Circuit"/> set.
/// </summary>
public static class CirqJson
{
    /// <summary>The circuit in a file.</summary>
    /// <exception cref="InputException">The circuit is faulty, not unitary, or over a limit.</exception>
    public static Circuit Read(string path, ReadOptions? options = null) => Parse(TextFile.Read(path), path, options);

    /// <summary>As <see cref="Read"/>, from text that messages call <paramref name="name"/>.</summary>
    public static Circuit Parse(string text, string name = "circuit", ReadOptions? options = null)
    {
        try
        {
            return CirqCircuitReader.Read(LiteralParser.Parse(new Source(text, name)), options ?? ReadOptions.Default);
        }
        catch (InputException error)
        {
            throw error.At(name);
        }
    }

    /// <summary>Whether a JSON text is Cirq's, which begins each of its objects with the type.</summary>
    internal static bool IsCirqs(string text) => text.Contains("\"cirq_type\"", StringComparison.Ordinal);
}
