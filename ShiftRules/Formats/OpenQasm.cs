using ShiftRules.Circuits;
using ShiftRules.Formats.Operators;
using ShiftRules.Formats.Qasm;
using ShiftRules.Formats.Text;
using ShiftRules.Paulis;

namespace ShiftRules.Formats;

/// <summary>
/// Reads a unitary ansatz in OpenQASM 2 or 3. Its parameters are its inputs, in order. In a program with none, each
/// rotation angle is a parameter, and the problem has those angles as its values. No angle is reduced modulo 2π.
/// </summary>
public static class OpenQasm
{
    /// <summary>
    /// The program in a file, with the observable to measure after it. It may include files of its own folder.
    /// </summary>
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
        try
        {
            var messages = new ProgramMessages(options ?? ReadOptions.Default);
            var program = new ProgramText(source, folder, messages);
            var limit = new ExpansionLimit();
            var circuit = new ProgramCircuit(limit, messages);
            new Interpreter(program, limit, circuit, messages).Run(program.Statements());
            var problem = circuit.Build(source, observable);
            var qubits = new QubitLookup(problem.Circuit);
            if (qubits.IsRenumbered && !observable.Terms.IsEmpty)
            {
                options?.Warn?.Invoke(
                    $"{source.Name}: {qubits.MeaningOfNumbers}, and read it with ReadOptions.Circuit"
                );
            }

            return problem;
        }
        catch (InputException error)
        {
            throw error.At(source.Name);
        }
    }
}
