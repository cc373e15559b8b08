using System.Text.RegularExpressions;
using ShiftRules.Circuits;
using ShiftRules.Formats;
using ShiftRules.Formats.Text;
using ShiftRules.Paulis;
using ShiftRules.QSharp;

namespace ShiftRules.Host;

/// <summary>A Q# operation as a problem, and the flags that say how the operation is called.</summary>
internal static partial class QSharpProblem
{
    private static readonly Flag<string?> Operation = Flag.Text(
        "--operation",
        "NAME",
        "The Q# operation, if there are several."
    );
    private static readonly Flag<int?> Qubits = Flag.Count(
        "--qubits",
        "N",
        "The number of qubits that the Q# operation gets, if nothing else tells it."
    );
    private static readonly Flag<string[]?> Argument = Flag.Texts(
        "--arg",
        "NAME=EXPRESSION",
        "A Q# argument that is no parameter, such as n=3 or \"bases=[PauliX, PauliZ]\". May be repeated."
    );

    public static IEnumerable<Flag> Flags => [Operation, Qubits, Argument];

    /// <summary>Whether the path names a Q# file or project.</summary>
    public static bool IsProgram(string path) =>
        Path.GetExtension(path).Equals(".qs", StringComparison.OrdinalIgnoreCase)
        || Path.GetFileName(path) == "qsharp.json"
        || Directory.Exists(path);

    /// <summary>For a problem that is not in Q#.</summary>
    public static void RefuseFlags(Invocation call) => call.Refuse("applies only to a Q# program", Flags);

    public static Problem Load(Invocation call, string path, Func<Circuit, PauliSum> observableFor, ReadOptions reading)
    {
        var options = OptionsOf(call, reading);
        var imported = call.While("running Q#", () => QSharpProgram.Read(path, options, call.Cancellation));
        foreach (var note in imported.Notes)
        {
            call.Note(note);
        }

        foreach (var warning in imported.Warnings)
        {
            call.Warn(warning);
        }

        // The observable is on the register, whatever other qubits the operation allocates.
        var observable = observableFor(new(Math.Max(1, imported.RegisterSize), [], []));
        CheckObservable(call, observable, imported);
        return new(imported.Circuit, observable, imported.Circuit.Parameters.IsEmpty ? [] : imported.Values);
    }

    private static void CheckObservable(Invocation call, PauliSum observable, ImportedCircuit imported)
    {
        if (observable.Qubits > imported.RegisterSize)
        {
            var register = call.Has(Qubits) ? "--qubits gives" : "the operation's register is qubits";
            throw new InputException(
                Invariant($"the observable acts on qubit {observable.Qubits - 1}, ")
                    + Invariant($"but {register} 0 to {imported.RegisterSize - 1}")
            );
        }

        // An observable of Zs alone is how one would write a function of the operation's own results.
        var words = observable.AllTerms().Select(term => term.Word).ToList();
        var misread = imported.MeasuredAcrossZ.Where(qubit => words.Exists(word => word[qubit] == Pauli.Z)).ToList();
        if (misread.Count > 0 && words.TrueForAll(word => word.IsDiagonal))
        {
            call.Warn(
                Invariant($"The operation ends by measuring qubit {misread[0]} in X or Y, but the observable has ")
                    + Invariant($"Z{misread[0]}. That is Z before the measurement, and not the measurement's result.")
            );
        }
    }

    private static QSharpOptions OptionsOf(Invocation call, ReadOptions reading)
    {
        var options = new QSharpOptions
        {
            Operation = call.Get(Operation),
            Qubits = call.Get(Qubits),
            Arguments = ParseArguments(call.Get(Argument) ?? []),
        };
        if (reading.Values is not var (text, source))
        {
            return options;
        }

        var (names, values) = ParameterValues.ParseUnnamed(text, source, reading);
        return options with
        {
            Values = values,
            Names = names.IsEmpty ? null : names,

            // As the value of an empty name, a nested list gives the names [0][0], [0][1], ...
            PlacesInNestedList = NestedList().IsMatch(text)
                ? () => ParameterValues.ParseUnnamed($"{{\"\": {text}\n}}", source).Names
                : null,
        };
    }

    private static Dictionary<string, string> ParseArguments(string[] texts)
    {
        var arguments = new Dictionary<string, string>();
        foreach (var text in texts)
        {
            if (text.Split('=', 2, StringSplitOptions.TrimEntries) is not [[_, ..] name, [_, ..] expression])
            {
                throw new InputException(Argument.Name, $"found {Source.Quote(text)}, expected NAME=EXPRESSION");
            }

            if (!arguments.TryAdd(name, expression))
            {
                throw new InputException(Argument.Name, $"{Source.Quote(name)} is given twice");
            }
        }

        return arguments;
    }

    [GeneratedRegex(@"^\s*\[[^\]]*\[")]
    private static partial Regex NestedList();
}
