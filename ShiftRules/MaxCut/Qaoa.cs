using ShiftRules.Circuits;
using ShiftRules.Paulis;

namespace ShiftRules.MaxCut;

/// <summary>The quantum approximate optimisation algorithm.</summary>
public static class Qaoa
{
    /// <summary>
    /// From |+⟩, <paramref name="layers"/> times exp(-iγC) and exp(-iβ ΣX), where the cut weight C = Σ w (1 - ZZ) / 2
    /// is also the observable, to be maximised. The parameters are gamma_1, beta_1, gamma_2, ... These are the paper's
    /// Eqs. (49) to (51), with weights.
    /// </summary>
    public static Problem MaxCut(Graph graph, int layers)
    {
        if (layers < 1)
        {
            throw new InputException(Invariant($"found {layers} layers, expected at least 1"));
        }

        Limits.Check(graph.Vertices, Limits.Qubits, "qubits");
        Limits.Check(2.0 * layers, Limits.Parameters, "parameters");
        var qubits = Enumerable.Range(0, graph.Vertices);
        var cut = PauliSum.Of(
            graph.Edges.SelectMany(edge =>
                new PauliTerm[]
                {
                    new(edge.Weight / 2, PauliWord.Identity),
                    new(-edge.Weight / 2, PauliWord.Of((edge.From, Pauli.Z), (edge.To, Pauli.Z))),
                }
            )
        );
        var mixer = PauliSum.Of(qubits.Select(qubit => new PauliTerm(1, PauliWord.Single(qubit, Pauli.X))));
        var names = new List<string>();
        var gates = qubits.Select(qubit => Gate.Fixed(GateKind.H, [qubit])).ToList();
        for (var layer = 0; layer < layers; layer++)
        {
            names.Add(Invariant($"gamma_{layer + 1}"));
            gates.Add(Gate.Exp((-Angle.Parameter(2 * layer), cut)));
            names.Add(Invariant($"beta_{layer + 1}"));
            gates.Add(Gate.Exp((-Angle.Parameter((2 * layer) + 1), mixer)));
        }

        return new Problem(new Circuit(graph.Vertices, names, gates), cut) { Maximize = true };
    }
}
