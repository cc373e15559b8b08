using ShiftRules.Circuits;
using ShiftRules.Formats.Text;
using ShiftRules.Paulis;

namespace ShiftRules.Formats;

/// <summary>The JSON problem file: qubits, parameters, observable and gates. docs/formats.md describes it.</summary>
public static class ProblemFile
{
    /// <summary>The version of the format that is written, and the newest that is read.</summary>
    internal const int Version = 1;

    /// <summary>
    /// The problem in a file. An <paramref name="observable"/> replaces the file's own, which may then be left out.
    /// </summary>
    /// <exception cref="InputException">The file is faulty, ambiguous or over a limit.</exception>
    public static Problem Read(string path, PauliSum? observable = null, ReadOptions? options = null) =>
        Parse(TextFile.Read(path), path, observable, options);

    /// <summary>As <see cref="Read"/>, from text that messages call <paramref name="name"/>.</summary>
    public static Problem Parse(
        string text,
        string name = "problem",
        PauliSum? observable = null,
        ReadOptions? options = null
    )
    {
        try
        {
            var file = LiteralParser.Parse(new Source(text, name));
            return new ProblemReader(options ?? ReadOptions.Default).Read(file, observable);
        }
        catch (InputException error)
        {
            throw error.At(name);
        }
    }

    /// <summary>The text of a problem file that reads back as the same problem, bit for bit.</summary>
    public static string Write(Problem problem) => ProblemWriter.Write(problem);
}
