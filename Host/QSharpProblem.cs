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
    public static Problem Load(Invocation call, string path, string? operation, int qubits, PauliSum observable, string? at)
    {
        if (observable.Qubits > qubits)
        {
            throw new InputException(Invariant($"the observable acts on qubit {observable.Qubits - 1}, but --qubits gives 0 to {qubits - 1}"));
        }

        var (names, values) = ByPosition(call, ParameterValues.LoadUnnamed(at ?? throw new InputException(path, "a Q# operation needs --at, which also sets the number of its parameters")));
        var (circuit, notes) = call.While("compiling Q#", () => QSharpProgram.Import(path, operation, qubits, values.Length, values, call.Cancellation));
        foreach (var note in notes)
        {
            call.Warn(note);
        }

        return new(names.IsEmpty ? circuit : new(circuit.Qubits, names, circuit.Gates), observable, values);
    }

    /// <summary>Names such as theta_0 or x[0] give their own positions. Any others stand in the order of the operation's array.</summary>
    private static (ImmutableArray<string> Names, ImmutableArray<double> Values) ByPosition(Invocation call, (ImmutableArray<string> Names, ImmutableArray<double> Values) given)
    {
        var matches = given.Names.Select(name => Indexed().Match(name)).ToList();
        if (!matches.TrueForAll(match => match.Success && match.Groups["stem"].Value == matches[0].Groups["stem"].Value))
        {
            call.Warn($"A Q# operation takes its values by position, so they go to it in the order given, starting with {given.Names[0]}.");
            return given;
        }

        var order = matches.Select((match, k) => (Position: int.Parse(match.Groups["index"].Value, CultureInfo.InvariantCulture), Given: k)).Order().ToList();
        if (order.Where((entry, k) => entry.Position != order[0].Position + k || order[0].Position > 1).Any())
        {
            throw new InputException("--at", "the numbers in the names have a gap, expected one value for each element of the operation's array");
        }

        return order.Count == 0 ? given : ([.. order.Select(entry => given.Names[entry.Given])], [.. order.Select(entry => given.Values[entry.Given])]);
    }

    [GeneratedRegex(@"^(?<stem>[^0-9]*)(?<index>[0-9]{1,9})[\]_]?$")]
    private static partial Regex Indexed();
}
