using ShiftRules.Circuits;
using ShiftRules.Formats.Qasm;
using ShiftRules.Formats.Text;
using ShiftRules.Paulis;

namespace ShiftRules.Formats;

/// <summary>
/// Reads a unitary ansatz in OpenQASM 2 or 3. Its parameters are its inputs, in order. In a program with none, each rotation
/// angle is a parameter, and the problem has those angles as its values. No angle is reduced modulo 2π.
/// </summary>
public static class OpenQasm
{
    /// <summary>The program in a file, with the observable to measure after it. It may include files of its own folder.</summary>
    /// <exception cref="InputException">The program is faulty, not unitary, or over a limit.</exception>
    public static Problem Read(string path, PauliSum observable, ReadOptions? options = null) =>
        Read(new Source(TextFile.Read(path), path), Path.GetDirectoryName(path) ?? "", observable, options);

    /// <summary>
    /// As <see cref="Read(string, PauliSum, ReadOptions?)"/>, from text that messages call <paramref name="name"/>.
    /// It may include only the standard libraries.
    /// </summary>
    public static Problem Parse(
        string text,
        PauliSum observable,
        string name = "program",
        ReadOptions? options = null
    ) => Read(new Source(text, name), null, observable, options);

    private static Problem Read(Source source, string? folder, PauliSum observable, ReadOptions? options)
    {
        var tokens = new Tokens(source);
        var version = Version(tokens);
        var (library, budget) = (new GateLibrary(version), new ExpansionLimit());
        var circuit = new CircuitBuilder(budget);
        var interpreter = new Interpreter(
            version,
            lift: !HasInput(source),
            library,
            budget,
            circuit,
            options ?? ReadOptions.Default
        );
        var included = new HashSet<string>();
        var size = source.Text.Length;

        IEnumerable<Statement> Statements(Tokens file) =>
            new StatementParser(file, library)
                .Statements()
                .SelectMany(statement => statement is Include include ? Included(include, file) : [statement]);

        IEnumerable<Statement> Included(Include include, Tokens outer)
        {
            if (
                Path.GetFileName(include.File).ToLowerInvariant() is "stdgates.inc" or "qelib1.inc" or "stdgates.qasm"
                || !included.Add(include.File)
            )
            {
                return [];
            }

            var path = Path.Join(folder, include.File);
            if (
                folder is null
                || Path.IsPathRooted(include.File)
                || include.File.Contains("..", StringComparison.Ordinal)
                || !File.Exists(path)
            )
            {
                throw include.Site.Error(
                    $"cannot include {Source.Quote(include.File)}, expected stdgates.inc, qelib1.inc, or a file in the program's folder"
                );
            }

            var text = new Source(TextFile.Read(path), path);
            include.Site.Source.Check(included.Count, Limits.Nesting, "included files", include.Site.Position);
            include.Site.Source.Check(
                size += text.Text.Length,
                Limits.FileBytes,
                "characters with the included files",
                include.Site.Position
            );
            var file = HasInput(text)
                ? throw include.Site.Error("the included file declares an input, expected inputs in the program itself")
                : new Tokens(text) { Held = outer.Held };
            Version(file);
            return Statements(file);
        }

        try
        {
            foreach (var statement in Statements(tokens))
            {
                if (!interpreter.Run(statement))
                {
                    break;
                }
            }

            return circuit.Build(observable);
        }
        catch (InputException error)
        {
            throw error.At(source.Name);
        }
    }

    /// <summary>The version statement is optional only in OpenQASM 3.</summary>
    private static double Version(Tokens tokens)
    {
        if (!tokens.Text.Equals("OPENQASM", StringComparison.OrdinalIgnoreCase))
        {
            return 3;
        }

        tokens.Advance();
        var version = Numbers.Real(tokens.Text) is >= 2 and < 4 and { } number
            ? number
            : throw tokens.Expected("the version 2.0, 3.0 or 3.1");
        tokens.Advance();
        tokens.Expect(";");
        return version;
    }

    /// <summary>An input may come after the first gates, so this looks ahead. In OpenQASM 2 a register may be named input.</summary>
    private static bool HasInput(Source source)
    {
        if (!source.Text.Contains("input", StringComparison.Ordinal))
        {
            return false;
        }

        for (var tokens = new Tokens(source); tokens.Kind != TokenKind.End; tokens.Held = 0)
        {
            if (tokens.Advance() == "input" && ExpressionParser.IsType(tokens.Text))
            {
                return true;
            }
        }

        return false;
    }
}
