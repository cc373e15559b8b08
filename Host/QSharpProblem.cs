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
    public static Problem Load(
        Invocation call,
        string path,
        string? operation,
        int qubits,
        PauliSum observable,
        (string Text, string Name) at
    )
    {
        if (observable.Qubits > qubits)
        {
            throw new InputException(
                Invariant($"the observable acts on qubit {observable.Qubits - 1}, but --qubits gives 0 to {qubits - 1}")
            );
        }

        var (names, given) = ParameterValues.ParseUnnamed(at.Text, at.Name);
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
