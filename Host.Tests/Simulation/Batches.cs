using ShiftRules.Circuits;
using ShiftRules.Paulis;
using ShiftRules.Plans;
using ShiftRules.Simulation;
using ShiftRules.Simulation.Kernels;

namespace ShiftRules.Tests.Simulation;

/// <summary>Seeded batches of every kind of experiment, and simulators to run them.</summary>
internal static class Batches
{
    /// <summary>Tiles so small that a state of a few qubits takes the paths of a large one.</summary>
    public static LocalSimulator Tiled(int lanes = 8, int threads = 2, int tileBits = 6) =>
        new(threads) { Kernels = KernelSet.Of(lanes, tileBits), Method = SimulationMethod.StateVector };

    public static BoundCircuit Bound(Problem problem) => problem.Circuit.Bind(problem.Point(null));

    public static Task<IReadOnlyList<double[]>> EvaluateAsync(
        this LocalSimulator simulator,
        params IReadOnlyList<Evaluation> batch
    ) => ((IExactBackend)simulator).EvaluateAsync(batch, null, CancellationToken.None);

    public static async Task<double> ValueAsync(this LocalSimulator simulator, Problem problem) =>
        (await simulator.EvaluateAsync(new Evaluation(new(Bound(problem)), [problem.Observable])))[0][0];

    /// <summary>Each parameter's direction through all its gates, and each word's own.</summary>
    public static List<Direction> Directions(Problem problem)
    {
        var terms = problem
            .Circuit.Gates.SelectMany((gate, g) => gate.Terms.Select(term => (Gate: g, term.Angle, term.Generator)))
            .ToList();
        return
        [
            .. Enumerable
                .Range(0, problem.Circuit.Parameters.Length)
                .Select(k => new Direction([
                    .. terms
                        .Where(term => term.Angle.Parameters.Contains(k))
                        .DistinctBy(term => term.Gate)
                        .Select(term => (term.Gate, term.Generator)),
                ]))
                .Where(direction => !direction.Parts.IsEmpty),
            .. terms.SelectMany(term =>
                term.Generator.Terms.Take(1).Select(word => new Direction([(term.Gate, PauliSum.Of(0.5, word.Word))]))
            ),
        ];
    }

    /// <summary>
    /// Shifts, several along each direction, with and without splits, on whole and shortened circuits.
    /// </summary>
    public static List<Experiment> Experiments(Random random, Problem problem, Protocol protocol, int count)
    {
        var circuit = Bound(problem);
        var directions = Directions(problem);
        var experiments = new List<Experiment>();
        Direction Any() => directions[random.Next(directions.Count)];
        while (experiments.Count < count)
        {
            var direction = Any();
            var other = Any();
            var inserted =
                protocol == Protocol.Projective
                    ? PauliSum.Of(1, random.Word(circuit.Qubits))
                    : random.Sum(circuit.Qubits, random.Next(1, 3));
            var split =
                protocol == Protocol.Projective || random.Next(3) == 0
                    ? new Split(Any().FirstGate, random.GetItems([0, 1, random.NextDouble()], 1)[0], inserted)
                    : null;
            Shift[] extra = other != direction && random.Next(4) == 0 ? [new(other, random.Uniform(2))] : [];
            var shortest = Math.Max(Math.Max(direction.LastGate, other.LastGate), split?.Gate ?? 0) + 1;
            var length = random.Next(5) == 0 ? shortest : circuit.Gates.Length;
            double[] amounts = [Math.PI / 2, -Math.PI / 2, Math.Tau, 1e-9, 0, random.Uniform(3), random.Uniform(3)];
            foreach (var amount in random.GetItems(amounts, 3))
            {
                experiments.Add(
                    new(circuit, [new(direction, amount), .. extra])
                    {
                        Protocol = protocol,
                        Split = split,
                        Length = length,
                    }
                );
            }
        }

        return experiments;
    }

    public static List<Evaluation> Evaluations(Random random, Problem problem, Protocol protocol, int count) =>
        Experiments(random, problem, protocol, count)
            .ConvertAll(experiment => new Evaluation(
                experiment,
                protocol == Protocol.Overlap ? [] : [problem.Observable, random.Sum(experiment.Qubits, 3)]
            ));

    /// <summary>Two measurements of each experiment, one of them through Clifford gates.</summary>
    public static List<ShotRequest> Requests(Random random, Problem problem, Protocol protocol, int count, long shots)
    {
        var experiments = Experiments(random, problem, protocol, count);
        var qubits = experiments[0].Qubits;
        var pair = random.Qubits(qubits, 2);
        Measurement[] measurements =
        [
            new(random.Word(qubits, qubits)),
            new(
                random.Word(qubits, qubits),
                new(GateKind.S, pair[0]),
                new(GateKind.Cx, [.. pair]),
                new(GateKind.H, pair[0])
            ),
        ];
        return
        [
            .. experiments.SelectMany(experiment =>
                measurements.Select(measurement => new ShotRequest(
                    experiment,
                    measurement,
                    shots,
                    (ulong)random.NextInt64()
                ))
            ),
        ];
    }
}
