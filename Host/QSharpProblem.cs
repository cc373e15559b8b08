using System.Globalization;
using System.Text.RegularExpressions;
using ShiftRules.Circuits;
using ShiftRules.Formats;
using ShiftRules.Paulis;
using ShiftRules.QSharp;

namespace ShiftRules.Host;

/// <summary>A Q# operation as a problem. It has no parameters of its own, so the values decide their number and their names.</summary>
internal static partial class QSharpProblem
{
    private static readonly Flag<string?> Operation = Flag.Text(
        "--operation",
        "NAME",
        "The Q# operation, of type (Double[], Qubit[]) => Unit, if there are several."
    );
    private static readonly Flag<int?> Qubits = Flag.Count(
        "--qubits",
        "N",
        "The number of qubits that the Q# operation gets."
    );

    public static IEnumerable<Flag> Flags => [Operation, Qubits];

    /// <summary>Whether the path names a Q# file or project.</summary>
    public static bool IsProgram(string path) =>
        Path.GetExtension(path).Equals(".qs", StringComparison.OrdinalIgnoreCase)
        || Path.GetFileName(path) == "qsharp.json"
        || Directory.Exists(path);

    /// <summary>For a problem that is not in Q#.</summary>
    public static void RefuseFlags(Invocation call) => call.Refuse("applies only to a Q# program", Flags);

    public static Problem Load(Invocation call, string path, PauliSum observable, ReadOptions reading)
    {
        var operation = call.Get(Operation);
        var qubits = call.Get(Qubits)
            ?? throw new InputException(
                path,
                "a Q# file or project needs --qubits, the number of qubits that its operation gets"
            );
        var at = reading.Values
            ?? throw new InputException(
                path,
                "a Q# operation needs --at, which also sets the number of its parameters"
            );
        if (observable.Qubits > qubits)
        {
            throw new InputException(
                Invariant($"the observable acts on qubit {observable.Qubits - 1}, but --qubits gives 0 to {qubits - 1}")
            );
        }

        var (names, given) = ParameterValues.ParseUnnamed(at.Text, at.Name, ReadingOptions.Of(call));
        var order = names.IsEmpty ? [.. Enumerable.Range(0, given.Length)] : ByPosition(call, names);
        var values = Array.ConvertAll(order, k => given[k]);
        var (circuit, notes) = call.While("compiling Q#", () =>
            QSharpProgram.Import(path, operation, qubits, values.Length, values, call.Cancellation)
        );
        foreach (var note in notes)
        {
            call.Note(note);
        }

        return new(
            names.IsEmpty ? circuit : new(circuit.Qubits, order.Select(k => names[k]), circuit.Gates),
            observable,
            values
        );
    }

    /// <summary>Which name each element of the operation's array has. Names such as theta_0 or x[0] give their own positions.</summary>
    private static int[] ByPosition(Invocation call, ImmutableArray<string> names)
    {
        int[] order = [.. Enumerable.Range(0, names.Length)];
        var matches = names.Select(name => Indexed().Match(name)).ToList();
        if (
            !matches.TrueForAll(match => match.Success && match.Groups["stem"].Value == matches[0].Groups["stem"].Value)
        )
        {
            call.Note(
                $"A Q# operation takes its values by position, so they go to it in the order given, starting with {names[0]}."
            );
            return order;
        }

        int[] indices =
        [
            .. matches.Select(match => int.Parse(match.Groups["index"].Value, CultureInfo.InvariantCulture)),
        ];
        Array.Sort(indices, order);
        return indices[0] <= 1 && indices.SequenceEqual(Enumerable.Range(indices[0], indices.Length))
            ? order
            : throw new InputException(
                "--at",
                "the numbers in the names have a gap, expected one value for each element of the operation's array"
            );
    }

    [GeneratedRegex(@"^(?<stem>[^0-9]*)(?<index>[0-9]{1,9})[\]_]?$")]
    private static partial Regex Indexed();
}
