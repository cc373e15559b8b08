using ShiftRules.Circuits;

namespace ShiftRules.QSharp;

/// <summary>Native gates as Q# statements on the register <c>qubits</c>.</summary>
internal static class QSharpGates
{
    public static string Statement(NativeGate gate)
    {
        var qubits = gate.Qubits.Select(qubit => Invariant($"qubits[{qubit}]"));
        var arguments = gate.IsRotation ? qubits.Prepend(KernelSource.Number(gate.Angle)) : qubits;
        return $"{Operation(gate)}({string.Join(", ", arguments)});";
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
