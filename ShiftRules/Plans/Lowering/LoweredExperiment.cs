using ShiftRules.Circuits;
using ShiftRules.Paulis;

namespace ShiftRules.Plans;

/// <summary>Replaces a circuit's steps from Start up to but not including Stop.</summary>
internal readonly record struct Replacement(int Start, int Stop, ImmutableArray<NativeGate> Steps);

/// <summary>An experiment in the form that QuantumKernels' Experiments.qs takes.</summary>
/// <param name="Experiment">What was lowered.</param>
/// <param name="Circuit">The steps of the unshifted circuit.</param>
/// <param name="Length">How many of them are used.</param>
/// <param name="Changes">What makes the variant, in ascending order.</param>
/// <param name="ProbeAt">For the projective protocol, the number of the variant's steps before the mid-circuit measurement.</param>
internal sealed record LoweredExperiment(
    Experiment Experiment,
    LoweredCircuit Circuit,
    int Length,
    ImmutableArray<Replacement> Changes,
    int ProbeAt
)
{
    /// <summary>The word measured in mid-circuit, or the identity.</summary>
    public PauliWord Probe =>
        Experiment.Protocol == Protocol.Projective ? Experiment.Split!.Inserted.Terms[0].Word : PauliWord.Identity;

    public static IEnumerable<NativeGate> Cliffords(Measurement measurement) =>
        measurement.Cliffords.SelectMany(gate => Synthesis.Lower(gate, 0, default));

    /// <summary>One shot as a straight line, gate for gate what the kernel <c>Sample</c> runs.</summary>
    public StraightLineCircuit Unroll(Measurement measurement)
    {
        var plain = Circuit.Steps.AsSpan(0, Length);
        var (steps, next) = (new List<NativeGate>(), 0);
        if (Experiment.Protocol == Protocol.HadamardTest)
        {
            steps.Add(new("h", [Experiment.Qubits - 1]));
        }

        foreach (var change in Changes)
        {
            steps.AddRange(plain[next..change.Start]);
            steps.AddRange(change.Steps);
            next = change.Stop;
        }

        steps.AddRange(plain[next..]);
        if (Experiment.Protocol == Protocol.Overlap)
        {
            steps.AddRange(NativeGate.Inverse(Circuit.Steps.Take(Length)));
        }

        steps.AddRange(Cliffords(measurement).Concat(TurnToZ(measurement.Basis)));
        ImmutableArray<int> read = [.. measurement.Basis.Factors().Select(factor => factor.Qubit)];
        if (Probe.IsIdentity)
        {
            return new(steps, null, [], read);
        }

        var last = Probe.Width - 1;
        List<NativeGate> gather =
        [
            .. TurnToZ(Probe),
            .. Probe.Factors()[..^1].Select(factor => new NativeGate("cx", [factor.Qubit, last])),
        ];
        return new([.. steps[..ProbeAt], .. gather], last, [.. NativeGate.Inverse(gather), .. steps[ProbeAt..]], read);
    }

    private static IEnumerable<NativeGate> TurnToZ(PauliWord word) =>
        word.Factors()
            .Where(factor => factor.Pauli != Pauli.Z)
            .Select(factor =>
                factor.Pauli == Pauli.X
                    ? new NativeGate("h", [factor.Qubit])
                    : new NativeGate("rx", [factor.Qubit], Math.PI / 2)
            );
}

/// <summary>Steps, perhaps a measurement of one qubit and more steps, and then a measurement of the qubits that are read. All measure Z.</summary>
internal sealed record StraightLineCircuit(
    List<NativeGate> Before,
    int? Probed,
    List<NativeGate> After,
    ImmutableArray<int> Read
);
