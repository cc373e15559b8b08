using ShiftRules.Circuits;

namespace ShiftRules.Plans;

/// <summary>What a target charges for one job, in any unit: PerJob + shots × (PerShot + gates × their rate).</summary>
internal sealed record Tariff(double PerJob, double PerShot, double PerOneQubitGate, double PerTwoQubitGate)
{
    /// <summary>
    /// About what one shot of a circuit costs. It steers choices; a bill is worked out from the compiled gates.
    /// </summary>
    public double ShotPrice(BoundCircuit circuit) => PerShot + GatePrice(circuit.Gates);

    /// <summary>About what these gates add to the price of one shot.</summary>
    public double GatePrice(IEnumerable<BoundGate> gates) => gates.Sum(PriceOf);

    private double PriceOf(BoundGate gate) =>
        gate.Kind switch
        {
            GateKind.Exp => gate.Exponent.Terms.Sum(term => RotationPrice(term.Word.Weight)),
            GateKind.Ccx => 6 * PerTwoQubitGate,
            _ when gate.Qubits.Length == 1 => PerOneQubitGate,
            _ => PerTwoQubitGate,
        };

    /// <summary>
    /// A rotation about a word on w ≥ 2 qubits takes 2w - 3 two-qubit gates: one rotation between two ladders of w - 2.
    /// </summary>
    private double RotationPrice(int weight) => PerOneQubitGate + (PerTwoQubitGate * Math.Max(0, (2 * weight) - 3));
}
