using ShiftRules.Circuits;
using ShiftRules.Paulis;

namespace ShiftRules.Tests.Simulation;

/// <summary>Workloads in which every rotation has a parameter of its own, with the value 0.1 + 0.013 k.</summary>
internal static class LayeredCircuits
{
    /// <summary>
    /// As hea, with layer l's cx from each qubit q to q + 2l + 1. Every light cone has all the qubits.
    /// </summary>
    public static Problem Rings(int qubits) =>
        HeaWith(qubits, layer =>
            Enumerable.Range(0, qubits).Select(q => Gate.Named("cx", [q, (q + (2 * layer) + 1) % qubits]))
        );

    /// <summary>As hea, with cz on every other pair of neighbours. Every light cone is narrow.</summary>
    public static Problem Brick(int qubits) =>
        HeaWith(qubits, layer =>
            Enumerable.Range(0, qubits - 1).Where(q => q % 2 == layer % 2).Select(q => Gate.Named("cz", [q, q + 1]))
        );

    /// <summary>Two layers of multi-angle QAOA on the ladder, read by the sum of ZZ over its edges.</summary>
    public static Problem MultiAngle(int qubits)
    {
        var ring = Enumerable.Range(0, qubits).Select(q => new[] { q, (q + 1) % qubits });
        var rungs = Enumerable.Range(0, qubits / 2).Select(q => new[] { q, q + (qubits / 2) });
        var edges = ring.Concat(rungs).ToList();
        var gates = Enumerable.Range(0, qubits).Select(q => Gate.Named("h", [q])).ToList();
        var values = new List<double>();
        void AddRotation(string name, params int[] operands)
        {
            gates.Add(Gate.Named(name, [.. operands], Angle.Parameter(values.Count)));
            values.Add(0.1 + (0.013 * values.Count));
        }

        for (var layer = 0; layer < 2; layer++)
        {
            edges.ForEach(edge => AddRotation("rzz", edge));
            for (var q = 0; q < qubits; q++)
            {
                AddRotation("rx", q);
            }
        }

        var observable = PauliSum.Combine([.. edges.Select(edge => (1.0, PauliSum.Z(edge[0]) * PauliSum.Z(edge[1])))]);
        return Samples.Build(qubits, observable, [.. values], gates);
    }

    /// <summary>The rotations and the observable of hea, with other entangling gates after each layer.</summary>
    public static Problem HeaWith(int qubits, Func<int, IEnumerable<Gate>> entanglersOfLayer)
    {
        var hea = Samples.Hea(qubits);
        var layers = hea.Circuit.Gates.Where(gate => gate.Kind == GateKind.Exp).Chunk(2 * qubits);
        var gates = layers.SelectMany((rotations, layer) => rotations.Concat(entanglersOfLayer(layer)));
        return Samples.Build(qubits, hea.Observable, [.. hea.Values!], gates);
    }
}
