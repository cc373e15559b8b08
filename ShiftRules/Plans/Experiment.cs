using ShiftRules.Circuits;
using ShiftRules.Paulis;

namespace ShiftRules.Plans;

/// <summary>How an experiment uses the circuit V and its variant V', which has the shifts and the split.</summary>
internal enum Protocol
{
    /// <summary>Prepares V'|0⟩.</summary>
    Expectation,

    /// <summary>Prepares V†V'|0⟩. Its one outcome is the probability of all zeros, |⟨0|V†V'|0⟩|².</summary>
    Overlap,

    /// <summary>
    /// Prepares (V|0⟩|0⟩ + V'|0⟩|1⟩) / √2, with one extra qubit after the circuit's own. X and Y on that qubit give
    /// the real and imaginary part of ⟨0|V†V'|0⟩.
    /// </summary>
    HadamardTest,

    /// <summary>
    /// Measures the split's single Pauli word in mid-circuit, in place of applying it, and goes on. Each outcome is the
    /// mean of an observable times that first result of ±1.
    /// </summary>
    Projective,
}

/// <summary>One setting of a circuit: its shifts, perhaps a split, and a protocol. Equal by value.</summary>
/// <param name="Circuit">The unshifted circuit, which a whole batch usually shares.</param>
/// <param name="Shifts">Steps along distinct directions; they add where they meet in a gate.</param>
internal sealed record Experiment(BoundCircuit Circuit, params ImmutableArray<Shift> Shifts)
{
    /// <summary>The gate that is opened, if any, and what is put inside it.</summary>
    public Split? Split { get; init; }

    public Protocol Protocol { get; init; }

    /// <summary>How many of the circuit's gates run. Every shifted or split gate is among them.</summary>
    public int Length { get; init; } = Circuit.Gates.Length;

    /// <summary>The circuit's qubits, and the extra one of a Hadamard test.</summary>
    public int Qubits => Circuit.Qubits + (Protocol == Protocol.HadamardTest ? 1 : 0);

    /// <summary>
    /// The experiment as plain gates on <see cref="Qubits"/> qubits. For <see cref="Protocol.Projective"/>, ProbeAt is
    /// the number of gates before the mid-circuit measurement; otherwise it is -1.
    /// </summary>
    public (List<BoundGate> Gates, int ProbeAt) Lower()
    {
        var addedExponents = ExponentsAddedByShifts();
        var gates = new List<BoundGate>(Length + 3);
        var probeAt = -1;
        if (Protocol == Protocol.HadamardTest)
        {
            gates.Add(new(GateKind.H, Circuit.Qubits));
        }

        for (var g = 0; g < Length; g++)
        {
            var gate = Circuit.Gates[g];
            if (addedExponents.TryGetValue(g, out var added))
            {
                gate = new(gate.Exponent + Controlled(added));
            }

            if (Split?.Gate != g)
            {
                gates.Add(gate);
                continue;
            }

            AddFraction(gates, gate, Split.Time);
            if (Protocol == Protocol.Projective)
            {
                probeAt = gates.Count;
            }
            else
            {
                gates.Add(new(Controlled(Split.Inserted)));
            }

            AddFraction(gates, gate, 1 - Split.Time);
        }

        if (Protocol == Protocol.Overlap)
        {
            // V† undoes the unshifted circuit.
            for (var g = Length - 1; g >= 0; g--)
            {
                gates.Add(Circuit.Gates[g].Inverse());
            }
        }

        return (gates, probeAt);
    }

    public bool Equals(Experiment? other) =>
        other is not null
        && Circuit == other.Circuit
        && Shifts.AsSpan().SequenceEqual(other.Shifts.AsSpan())
        && Split == other.Split
        && Protocol == other.Protocol
        && Length == other.Length;

    public override int GetHashCode() => Shifts.Aggregate(HashCode.Combine(Split, Protocol, Length), HashCode.Combine);

    /// <summary>
    /// The exponent that a shift or a split adds to the circuit. In a Hadamard test it is |1⟩⟨1| ⊗ exponent, so that
    /// the extra qubit controls it.
    /// </summary>
    public PauliSum Controlled(PauliSum exponent) =>
        Protocol == Protocol.HadamardTest
            ? PauliSum.SymmetricProduct(PauliSum.Projector(Circuit.Qubits), exponent)
            : exponent;

    /// <summary>For the position of each shifted gate, the sum of amount × generator over the shifts.</summary>
    private Dictionary<int, PauliSum> ExponentsAddedByShifts()
    {
        var added = new Dictionary<int, PauliSum>();
        foreach (var (direction, amount) in Shifts)
        {
            foreach (var (gate, generator) in direction.Parts)
            {
                var exponent = amount * generator;
                added[gate] = added.TryGetValue(gate, out var earlier) ? earlier + exponent : exponent;
            }
        }

        return added;
    }

    /// <summary>Adds exp(i fraction H) for the gate exp(iH), or nothing for the fraction 0.</summary>
    private static void AddFraction(List<BoundGate> gates, BoundGate gate, double fraction)
    {
        if (fraction != 0)
        {
            gates.Add(fraction == 1 ? gate : new(fraction * gate.Exponent));
        }
    }
}
