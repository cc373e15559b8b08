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

/// <summary>One setting of a circuit: what the paper counts as an evaluation. Equal by value.</summary>
/// <param name="Circuit">The unshifted circuit, which a whole batch usually shares.</param>
/// <param name="Shifts">Steps along distinct directions; they add where they meet in a gate.</param>
internal sealed record Experiment(BoundCircuit Circuit, params ImmutableArray<Shift> Shifts)
{
    public Split? Split { get; init; }

    public Protocol Protocol { get; init; }

    /// <summary>How many of the circuit's gates run. Every shifted or split gate is among them.</summary>
    public int Length { get; init; } = Circuit.Gates.Length;

    public int Qubits => Circuit.Qubits + (Protocol == Protocol.HadamardTest ? 1 : 0);

    /// <summary>
    /// The experiment as plain gates on <see cref="Qubits"/> qubits. For <see cref="Protocol.Projective"/>, ProbeAt is
    /// the number of gates before the mid-circuit measurement; otherwise it is -1.
    /// </summary>
    public (List<BoundGate> Gates, int ProbeAt) Lower()
    {
        var added = new Dictionary<int, PauliSum>();
        foreach (var (direction, amount) in Shifts)
        {
            foreach (var (gate, generator) in direction.Parts)
            {
                added[gate] = added.TryGetValue(gate, out var sum) ? sum + (amount * generator) : amount * generator;
            }
        }

        var gates = new List<BoundGate>(Length + 3);
        var probeAt = -1;
        if (Protocol == Protocol.HadamardTest)
        {
            gates.Add(new(GateKind.H, Circuit.Qubits));
        }

        for (var g = 0; g < Length; g++)
        {
            var gate = added.TryGetValue(g, out var extra)
                ? new(Circuit.Gates[g].Exponent + Controlled(extra))
                : Circuit.Gates[g];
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

        for (var g = Length - 1; g >= 0 && Protocol == Protocol.Overlap; g--)
        {
            gates.Add(Circuit.Gates[g].Inverse());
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

    private static void AddFraction(List<BoundGate> gates, BoundGate gate, double fraction)
    {
        if (fraction != 0)
        {
            gates.Add(fraction == 1 ? gate : new(fraction * gate.Exponent));
        }
    }

    /// <summary>What a shift or a split adds to the circuit: in a Hadamard test, it is controlled by the extra qubit.</summary>
    public PauliSum Controlled(PauliSum exponent) =>
        Protocol == Protocol.HadamardTest
            ? PauliSum.SymmetricProduct(PauliSum.Projector(Circuit.Qubits), exponent)
            : exponent;
}
