using ShiftRules.Circuits;
using ShiftRules.Paulis;

namespace ShiftRules.MaxCut;

/// <summary>The quantum approximate optimisation algorithm.</summary>
public static class Qaoa
{
    /// <summary>
    /// From |+⟩, <paramref name="layers"/> times exp(-iγC) and exp(-iβ ΣX), where the cut weight C = Σ w (1 - ZZ) / 2
    /// is also the observable, to be maximised. The parameters are gamma_1, beta_1, gamma_2, ...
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
        var parameters = Enumerable.Range(0, 2 * layers);
        var circuit = new Circuit(
            graph.Vertices,
            parameters.Select(k => Invariant($"{(k % 2 == 0 ? "gamma" : "beta")}_{(k / 2) + 1}")),
            qubits
                .Select(qubit => Gate.Fixed(GateKind.H, [qubit]))
                .Concat(parameters.Select(k => Gate.Exp((-Angle.Parameter(k), k % 2 == 0 ? cut : mixer))))
        );
        return new Problem(circuit, cut) { Maximize = true };
    }
}
