using System.Numerics;
using MathNet.Numerics.LinearAlgebra;
using ShiftRules.Circuits;
using ShiftRules.Derivatives;
using ShiftRules.Paulis;
using ShiftRules.Plans;
using ShiftRules.Simulation;
using ShiftRules.Simulation.MatrixProduct;

namespace ShiftRules.Benchmarks;

/// <summary>Wide circuits on matrix product states, in a warm process. Planning and combining count.</summary>
internal static class WideJobs
{
    public static void Run()
    {
        Report.Header("Workload", "Value, ms", "Shift gradient, ms", "2,000 shots, ms", "10^5 shots, ms");
        Row("hea100", Samples.Hea(100));
        Row("brick100", Bricks(100, layers: 4));
        Row("brick1000", Bricks(1000, layers: 4));
        Row("product1000", Bricks(1000, layers: 1, entangles: false));
        Console.WriteLine();
        Report.Header("Matrix size", "Pivoted LQ, ms", "MathNet's SVD, ms");
        Decompositions(32);
        Decompositions(128);
    }

    private static void Decompositions(int size)
    {
        var random = new Random(size);
        Complex[] entries =
        [
            .. Enumerable.Range(0, size * size).Select(_ => new Complex(random.Uniform(1), random.Uniform(1))),
        ];
        var ours = Report.Best(() => PivotedLq.Of(new(size, size, entries)), budget: 0.3);
        var theirs = Report.Best(() => Matrix<Complex>.Build.Dense(size, size, entries).Svd(), budget: 1);
        Report.Row(size, 1e3 * ours, 1e3 * theirs);
    }

    private static void Row(string name, Problem problem)
    {
        var simulator = new LocalSimulator { Method = SimulationMethod.MatrixProductState };
        var experiment = new Experiment(problem.Circuit.Bind(problem.Point(null)));
        var everyZ = PauliWord.Of([.. Enumerable.Range(0, experiment.Qubits).Select(qubit => (qubit, Pauli.Z))]);
        double Milliseconds(Func<Task> run) => 1e3 * Report.Best(() => run().Wait(), budget: 0.7);
        double Shots(long shots) =>
            Milliseconds(() => simulator.SampleAsync([new(experiment, new(everyZ), shots, 1)], null, default));
        Report.Row(
            name,
            Milliseconds(() => Expectation.Plan(problem).RunAsync(simulator)),
            Milliseconds(() => Gradient.Plan(problem).RunAsync(simulator)),
            Shots(2000),
            Shots(100_000)
        );
    }

    /// <summary>The rotations of hea, with cz on every other pair in place of its lines of cx.</summary>
    private static Problem Bricks(int qubits, int layers, bool entangles = true)
    {
        var hea = Samples.Hea(qubits, layers);
        var gates = new List<Gate>();
        var rotations = hea.Circuit.Gates.Where(gate => gate.Kind == GateKind.Exp);
        foreach (var (layer, layerRotations) in rotations.Chunk(2 * qubits).Index())
        {
            gates.AddRange(layerRotations);
            for (var q = layer % 2; entangles && q + 1 < qubits; q += 2)
            {
                gates.Add(Gate.Named("cz", [q, q + 1]));
            }
        }

        return Samples.Build(qubits, hea.Observable, [.. hea.Values!], gates);
    }
}
