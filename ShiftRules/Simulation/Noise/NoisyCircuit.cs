using ShiftRules.Circuits;
using ShiftRules.Paulis;
using ShiftRules.Plans;

namespace ShiftRules.Simulation.Noise;

/// <summary>A strike, a Clifford gate or the rotation about one word, on one qubit or two.</summary>
/// <param name="First">A qubit.</param>
/// <param name="Second">The other qubit, or the first again.</param>
/// <param name="Gate">The gate, or null for a strike.</param>
internal readonly record struct NoisyOperation(int First, int Second, BoundGate? Gate);

/// <summary>
/// One shot as operations on |0...0⟩, after which some qubits are measured in Z. It has only the operations in the
/// light cone of those.
/// </summary>
internal sealed class NoisyCircuit
{
    private readonly List<NoisyOperation> _operations = [];

    /// <summary>
    /// A mid-circuit measurement is deferred: its qubit is copied to an extra one, which gives the last bit. The reset
    /// and the X after a 1 then cancel, unless the strike after that X flips the qubit. In that case the qubit is left
    /// in |0⟩ whatever was read, which is a second circuit.
    /// </summary>
    /// <param name="shot">The native gates.</param>
    /// <param name="qubits">Their width.</param>
    /// <param name="leavesProbedAtZero">Whether this is that second circuit.</param>
    public NoisyCircuit(StraightLineCircuit shot, int qubits, bool leavesProbedAtZero = false)
    {
        Qubits = qubits;
        Read = shot.Read;
        shot.Before.ForEach(AddNative);
        if (shot.Probed is { } probed)
        {
            var copy = qubits;
            Qubits++;
            Read = Read.Add(copy);
            AddStrike(probed);
            AddClifford(GateKind.Cx, probed, copy);
            if (leavesProbedAtZero)
            {
                AddClifford(GateKind.Cx, copy, probed);
            }
        }

        shot.After.ForEach(AddNative);
        foreach (var qubit in shot.Read)
        {
            AddStrike(qubit);
        }

        Operations = InLightCone();
    }

    public int Qubits { get; }

    /// <summary>The qubit of each bit. They ascend.</summary>
    public ImmutableArray<int> Read { get; }

    public IReadOnlyList<NoisyOperation> Operations { get; }

    private void AddNative(NativeGate gate)
    {
        if (gate.IsRotation)
        {
            var letters = gate.Name[1..].ToUpperInvariant();
            AddRotation(new(-gate.Angle / 2, PauliWord.Of(letters, gate.Qubits)));
        }
        else if (gate.Name != NativeGate.Idle)
        {
            AddFixed(Enum.Parse<GateKind>(gate.Name, ignoreCase: true), gate.Qubits);
        }

        if (!gate.IsQuiet)
        {
            foreach (var qubit in gate.Qubits)
            {
                AddStrike(qubit);
            }
        }
    }

    private void AddFixed(GateKind kind, ImmutableArray<int> qubits)
    {
        if (FixedGates.IsClifford(kind))
        {
            AddClifford(kind, qubits);
            return;
        }

        foreach (var term in FixedGates.Exponents(kind, qubits).Single())
        {
            if (term.Word.Weight <= 2)
            {
                AddRotation(term);
                continue;
            }

            // A Toffoli gate has the word Z Z X, which a CX between its controls turns into I Z X.
            AddClifford(GateKind.Cx, qubits[0], qubits[1]);
            AddRotation(term with { Word = PauliWord.Of("IZX", qubits) });
            AddClifford(GateKind.Cx, qubits[0], qubits[1]);
        }
    }

    private void AddClifford(GateKind kind, params ImmutableArray<int> qubits) =>
        _operations.Add(new(qubits[0], qubits[^1], new BoundGate(kind, qubits)));

    private void AddRotation(PauliTerm term)
    {
        var exponent = PauliSum.Of(term.Coefficient, term.Word);
        if (!exponent.Terms.IsEmpty)
        {
            var factors = term.Word.Factors();
            _operations.Add(new(factors[0].Qubit, factors[^1].Qubit, new BoundGate(exponent)));
        }
    }

    private void AddStrike(int qubit) => _operations.Add(new(qubit, qubit, Gate: null));

    /// <summary>Walks back from the measured qubits, and keeps what acts on a qubit that still matters.</summary>
    private List<NoisyOperation> InLightCone()
    {
        var matters = new bool[Qubits];
        foreach (var qubit in Read)
        {
            matters[qubit] = true;
        }

        var kept = new List<NoisyOperation>();
        for (var k = _operations.Count - 1; k >= 0; k--)
        {
            var operation = _operations[k];
            if (matters[operation.First] || matters[operation.Second])
            {
                matters[operation.First] = true;
                matters[operation.Second] = true;
                kept.Add(operation);
            }
        }

        kept.Reverse();
        return kept;
    }
}
