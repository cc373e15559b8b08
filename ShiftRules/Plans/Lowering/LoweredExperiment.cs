using ShiftRules.Circuits;
using ShiftRules.Paulis;

namespace ShiftRules.Plans;

/// <summary>The circuit's own gates from Start up to but not including Stop, and then some calls.</summary>
internal readonly record struct CircuitPiece(int Start, int Stop, ImmutableArray<GateCall> Calls)
{
    public bool IsEmpty => Start == Stop && Calls.IsEmpty;
}

/// <summary>
/// An opened gate: its part up to the time, what is put inside, and its rest. A probe inserts no calls.
/// </summary>
internal sealed record LoweredSplit(
    int Gate,
    double Time,
    ImmutableArray<GateCall> Before,
    ImmutableArray<GateCall> Inserted,
    ImmutableArray<GateCall> After
);

/// <summary>
/// An experiment as calls of the Q# library. Its variant V' is the head, then any split, then the tail.
/// </summary>
/// <param name="Experiment">What was lowered.</param>
/// <param name="Circuit">The calls of the unshifted circuit V.</param>
/// <param name="Length">How many of V's gates run.</param>
/// <param name="Head">What comes before the split, or all of V' if there is none.</param>
/// <param name="Split">The opened gate, if any.</param>
/// <param name="Tail">What comes after it.</param>
internal sealed record LoweredExperiment(
    Experiment Experiment,
    SynthesizedCircuit Circuit,
    int Length,
    ImmutableArray<CircuitPiece> Head,
    LoweredSplit? Split,
    ImmutableArray<CircuitPiece> Tail
)
{
    /// <summary>The word measured in mid-circuit, or the identity.</summary>
    public PauliWord Probe =>
        Experiment.Protocol == Protocol.Projective ? Experiment.Split!.Inserted.Terms[0].Word : PauliWord.Identity;

    /// <summary>The native gates that come before a measurement's change of basis.</summary>
    public static IEnumerable<NativeGate> Cliffords(Measurement measurement) =>
        measurement.Cliffords.Select(Synthesis.Fixed);

    /// <summary>One shot as a straight line: the gates that the library's operations compile to.</summary>
    public StraightLineCircuit Unroll(Measurement measurement)
    {
        var gates = new List<NativeGate>();
        if (Experiment.Protocol == Protocol.HadamardTest)
        {
            // PrepareHadamardTest follows this with an X, which does nothing to |+⟩ and is not worth paying for.
            gates.Add(new("h", [Experiment.Qubits - 1]));
        }

        Append(gates, Head);
        Append(gates, Split?.Before ?? []);
        var probeAt = gates.Count;
        Append(gates, Split?.Inserted ?? []);
        Append(gates, Split?.After ?? []);
        Append(gates, Tail);
        if (Experiment.Protocol == Protocol.Overlap)
        {
            var plain = new List<NativeGate>();
            Append(plain, [new CircuitPiece(0, Length, [])]);
            gates.AddRange(NativeGate.Inverse(plain));
        }

        gates.AddRange(Cliffords(measurement));
        gates.AddRange(TurnToZ(measurement.Basis));
        ImmutableArray<int> read = [.. measurement.Basis.Factors().Select(factor => factor.Qubit)];
        if (Probe.IsIdentity)
        {
            return new(gates, null, [], read);
        }

        // The probe's eigenvalue is gathered on its last qubit, measured there, and spread out again.
        var last = Probe.Width - 1;
        var parity = Probe.Factors()[..^1].Select(factor => new NativeGate("cx", [factor.Qubit, last]));
        List<NativeGate> gather = [.. TurnToZ(Probe), .. parity];
        return new([.. gates[..probeAt], .. gather], last, [.. NativeGate.Inverse(gather), .. gates[probeAt..]], read);
    }

    private static IEnumerable<NativeGate> TurnToZ(PauliWord word)
    {
        foreach (var (qubit, pauli) in word.Factors().Where(factor => factor.Pauli != Pauli.Z))
        {
            yield return pauli == Pauli.X ? new("h", [qubit]) : new("rx", [qubit], Math.PI / 2);
        }
    }

    private static void Append(List<NativeGate> gates, ImmutableArray<GateCall> calls)
    {
        foreach (var call in calls)
        {
            gates.AddRange(call.Gates.AsSpan());
        }
    }

    private void Append(List<NativeGate> gates, ImmutableArray<CircuitPiece> pieces)
    {
        foreach (var piece in pieces)
        {
            for (var gate = piece.Start; gate < piece.Stop; gate++)
            {
                Append(gates, Circuit.Gates[gate]);
            }

            Append(gates, piece.Calls);
        }
    }
}
