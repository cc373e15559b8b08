using System.Numerics;
using ShiftRules.Circuits;
using ShiftRules.Paulis;
using ShiftRules.Plans;

namespace ShiftRules.Tests.Simulation;

/// <summary>Each experiment on its own, gate by gate, on the simple kernel.</summary>
internal static class Plainly
{
    public static double[] Outcomes(Evaluation evaluation)
    {
        var branches = Prepare(evaluation.Experiment);
        if (evaluation.Experiment.Protocol == Protocol.Overlap)
        {
            return [Square(branches[0].Amplitudes[0])];
        }

        // The second branch, if there is one, is that of the result -1.
        double SignedMean(PauliSum sum) =>
            branches.Select((state, bit) => (1 - (2 * bit)) * state.Inner(state.Times(sum)).Real).Sum();
        return [.. evaluation.Observables.Select(SignedMean)];
    }

    /// <summary>The chance of each outcome, whose bit j is bit j of a shot.</summary>
    public static double[] Chances(ShotRequest request)
    {
        var factors = request.Measurement.Basis.Factors();
        var chances = new double[1 << request.Bits];
        foreach (var (bit, branch) in Prepare(request.Experiment).Index())
        {
            branch
                .Apply(request.Measurement.Cliffords)
                .Apply(
                    factors
                        .Where(f => f.Pauli != Pauli.Z)
                        .Select(f => new BoundGate(f.Pauli == Pauli.X ? GateKind.H : GateKind.Sx, f.Qubit))
                );
            foreach (var (index, amplitude) in branch.Amplitudes.Index())
            {
                chances[(bit << factors.Length) + factors.Select((f, j) => ((index >> f.Qubit) & 1) << j).Sum()] +=
                    Square(amplitude);
            }
        }

        return chances;
    }

    private static double Square(Complex amplitude) => (amplitude * Complex.Conjugate(amplitude)).Real;

    /// <summary>The final state, or one for each result of a measurement in mid-circuit, not normalised.</summary>
    private static PlainState[] Prepare(Experiment experiment)
    {
        var (gates, probeAt) = experiment.Lower();
        if (probeAt < 0)
        {
            return [PlainState.Zero(experiment.Qubits).Apply(gates)];
        }

        var before = PlainState.Zero(experiment.Qubits).Apply(gates[..probeAt]);
        var word = PauliSum.Of(1, experiment.Split!.Inserted.Terms[0].Word);
        return
        [
            before.Times(word).Mix(0.5, 0.5, before).Apply(gates[probeAt..]),
            before.Times(word).Mix(-0.5, 0.5, before).Apply(gates[probeAt..]),
        ];
    }
}
