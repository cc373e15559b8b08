using ShiftRules.Circuits;

namespace ShiftRules.Plans;

/// <summary>What a target charges for one job, in any unit: PerJob + shots × (PerShot + gates × their rate).</summary>
internal sealed record Tariff(double PerJob, double PerShot, double PerOneQubitGate, double PerTwoQubitGate)
{
    /// <summary>About what one shot of a circuit costs. It steers choices; a bill is worked out from the compiled gates.</summary>
    public double ShotPrice(BoundCircuit circuit) => PerShot + GatePrice(circuit.Gates);

    public double GatePrice(IEnumerable<BoundGate> gates) =>
        gates.Sum(gate =>
            gate.Kind switch
            {
                GateKind.Exp => gate.Exponent.Terms.Sum(term =>
                    PerOneQubitGate + (PerTwoQubitGate * Math.Max(0, (2 * term.Word.Weight) - 3))
                ),
                GateKind.Ccx => 6 * PerTwoQubitGate,
                _ => gate.Qubits.Length == 1 ? PerOneQubitGate : PerTwoQubitGate,
            }
        );
}
