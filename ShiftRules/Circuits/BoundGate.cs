using ShiftRules.Paulis;

namespace ShiftRules.Circuits;

/// <summary>A gate whose angles are numbers: a fixed gate, or exp(+i Exponent) with its global phase.</summary>
/// <param name="Kind">Which gate.</param>
/// <param name="Qubits">The operands of a fixed gate, controls first. Empty for an exponential.</param>
/// <param name="Exponent">
/// Zero for a fixed gate. It may be zero for an exponential too, and its words need not commute.
/// </param>
internal readonly record struct BoundGate(GateKind Kind, ImmutableArray<int> Qubits, PauliSum Exponent)
{
    public BoundGate(GateKind kind, params ImmutableArray<int> qubits)
        : this(kind, qubits, PauliSum.Zero) { }

    public BoundGate(PauliSum exponent)
        : this(GateKind.Exp, [], exponent) { }

    public BoundGate Inverse() =>
        Kind switch
        {
            GateKind.Exp => new(-1 * Exponent),
            GateKind.S => this with { Kind = GateKind.Sdg },
            GateKind.Sdg => this with { Kind = GateKind.S },
            GateKind.T => this with { Kind = GateKind.Tdg },
            GateKind.Tdg => this with { Kind = GateKind.T },
            GateKind.Sx => this with { Kind = GateKind.Sxdg },
            GateKind.Sxdg => this with { Kind = GateKind.Sx },
            _ => this,
        };
}

/// <summary>A circuit at one point of its parameter space, gate for gate. Equal by reference.</summary>
internal sealed class BoundCircuit(int qubits, ImmutableArray<BoundGate> gates)
{
    public int Qubits => qubits;

    public ImmutableArray<BoundGate> Gates => gates;

    /// <summary>
    /// The gates before they were bound, which also show the words that vanish at this point. May be empty.
    /// </summary>
    public ImmutableArray<Gate> Source { get; init; } = [];

    /// <summary>Whether it was read from a stored plan, which leaves out the words that vanish.</summary>
    public bool IsFromFile { get; init; }

    /// <summary>The latest synthesis of these gates, kept for the next experiment on them.</summary>
    public SynthesizedCircuit? Synthesized { get; set; }
}
