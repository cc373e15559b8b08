using ShiftRules.Circuits;

namespace ShiftRules.QSharp;

/// <summary>
/// Gates as Q# statements that a person can read. They act on the register <c>qubits</c>, at the shifts <c>x</c>.
/// </summary>
internal static class QSharpGates
{
    public static string Statement(NativeGate gate)
    {
        var qubits = gate.Qubits.Select(Qubit);
        var arguments = gate.IsRotation ? qubits.Prepend(KernelSource.Number(gate.Angle)) : qubits;
        return $"{Operation(gate)}({string.Join(", ", arguments)});";
    }

    /// <summary>The lines that make these calls.</summary>
    public static IEnumerable<string> Lines(IEnumerable<GateCall> calls) => calls.SelectMany(Lines);

    public static string Qubit(int qubit) => Invariant($"qubits[{qubit}]");

    private static IEnumerable<string> Lines(GateCall call)
    {
        if (NamedCall.Of(call) is { } named)
        {
            return [Statement(named)];
        }

        return call.Kind switch
        {
            GateCallKind.Native => [Statement(call.Gates[0])],
            GateCallKind.Product => call.Terms.Select(term => $"ApplyPauliExponential({Term(term)}, 1.0, qubits);"),
            _ => ["ApplyCommutingSum([", .. call.Terms.Select(term => $"    {Term(term)},"), "], 1.0, qubits);"],
        };
    }

    private static string Statement(NamedCall call)
    {
        var angle = Coefficient(call.Angle);
        var qubits = string.Join(", ", call.Qubits.Select(Qubit));
        return call.Name switch
        {
            "single-excitation" => $"ApplySingleExcitation({angle}, [{qubits}]);",
            "double-excitation" => $"ApplyDoubleExcitation({angle}, [{qubits}]);",
            _ => $"ApplyControlledRotation(Pauli{char.ToUpperInvariant(call.Name[^1])}, {angle}, {qubits});",
        };
    }

    private static string Term(ShiftableTerm term) =>
        $"PauliTerm({Coefficient(term)}, {KernelSource.PaulisAndTargets(term.Word)})";

    /// <summary>Such as <c>0.3 - 0.5 * x[0]</c>. It rounds as <see cref="ShiftableTerm.At"/> does.</summary>
    private static string Coefficient(ShiftableTerm term)
    {
        var constant = KernelSource.Number(term.Constant);
        var moves = term
            .Slopes.Index()
            .Where(slope => slope.Item != 0)
            .Select(slope => Invariant($"{KernelSource.Number(slope.Item)} * x[{slope.Index}]"))
            .ToList();
        var sum = moves switch
        {
            [] => constant,
            [var move] => $"{constant} + {move}",
            _ => $"{constant} + ({string.Join(" + ", moves)})",
        };
        return sum.Replace("+ -", "- ", StringComparison.Ordinal).Replace(" 1.0 * ", " ", StringComparison.Ordinal);
    }

    private static string Operation(NativeGate gate) =>
        gate.Name switch
        {
            "sdg" => "Adjoint S",
            "tdg" => "Adjoint T",
            "cx" => "CNOT",
            "ccx" => "CCNOT",
            _ when gate.IsRotation => "R" + gate.Name[1..],
            _ => gate.Name.ToUpperInvariant(),
        };
}
