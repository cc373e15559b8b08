using System.Numerics;
using ShiftRules.Circuits;
using ShiftRules.Simulation;
using ShiftRules.Simulation.MatrixProduct;

namespace ShiftRules.Tests.Simulation.MatrixProduct;

/// <summary>The two engines, and circuits that suit a chain.</summary>
internal static class Chains
{
    public static LocalSimulator Vectors => new() { Method = SimulationMethod.StateVector };

    public static LocalSimulator Simulator(int threads = 2) =>
        new(threads) { Method = SimulationMethod.MatrixProductState };

    /// <summary>
    /// The amplitudes of a circuit along a line, truncated by up to a distance, and the distance reported.
    /// </summary>
    public static (Complex[] Amplitudes, double Error) Amplitudes(BoundCircuit circuit, double allowed)
    {
        var evolver = new ChainEvolver(ChainStretch.Zero(circuit.Qubits), 0, new(Limits.Bond, CancellationToken.None));
        var state = evolver.Run(new ChainCircuit(new(circuit)).Operations, allowed).Snapshot();

        // From the last site to the first, so that qubit 0 is the lowest bit of an index.
        var product = ComplexMatrix.Identity(1);
        foreach (var tensor in Enumerable.Reverse(state.Tensors))
        {
            product = tensor.Mirrored().After(product).ByRight;
        }

        return (product.Entries, state.Error);
    }

    public static Graph Ring(int n) => new(n, Enumerable.Range(0, n).Select(v => (v, (v + 1) % n, 1.0)));

    /// <summary>The same graph with its vertices numbered at random.</summary>
    public static Graph Scrambled(Graph graph, Random random)
    {
        var names = random.Qubits(graph.Vertices, graph.Vertices);
        return new(graph.Vertices, graph.Edges.Select(edge => (names[edge.From], names[edge.To], edge.Weight)));
    }

    /// <summary>
    /// Layers of ry on every qubit and rzz and rxx on every other pair, each with its own angle up to a size.
    /// </summary>
    public static Problem Bricks(Random random, int qubits, int layers, double size)
    {
        var gates = new List<Gate>();
        for (var layer = 0; layer < layers; layer++)
        {
            for (var q = 0; q < qubits; q++)
            {
                gates.Add(Gate.Named("ry", [q], Angle.Parameter(gates.Count)));
            }

            for (var q = layer % 2; q + 1 < qubits; q += 2)
            {
                gates.Add(Gate.Named("rzz", [q, q + 1], Angle.Parameter(gates.Count)));
                gates.Add(Gate.Named("rxx", [q, q + 1], Angle.Parameter(gates.Count)));
            }
        }

        return Samples.Build(qubits, random.Sum(qubits, 8), [.. gates.Select(_ => random.Uniform(size))], gates);
    }
}
