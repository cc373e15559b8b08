namespace ShiftRules.Circuits;

/// <summary>Where the names of a circuit's qubits come from. That decides what a plain number means.</summary>
internal enum QubitLabelKind
{
    /// <summary>OpenQASM's $0, $1, ... The device may have more qubits than the program mentions.</summary>
    Hardware,

    /// <summary>The comment in Cirq's OpenQASM. A plain number is a position in the register.</summary>
    CirqComment,

    /// <summary>Cirq's JSON, which has no register. Where all are line qubits, the number k means q(k).</summary>
    CirqJson,
}

/// <summary>What a circuit's file calls its qubits, in the circuit's order, such as <c>q(0, 1)</c>.</summary>
internal sealed record QubitLabels(QubitLabelKind Kind, ImmutableArray<string> Names);
