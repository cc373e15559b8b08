using ShiftRules.Circuits;
using ShiftRules.Paulis;
using ShiftRules.Plans;

namespace ShiftRules.Tests.QSharp;

/// <summary>Seeded experiments of every kind, on random circuits.</summary>
internal static class RandomExperiments
{
    public static Evaluation Evaluation(int seed, Protocol protocol, int qubits = 4, bool hard = false)
    {
        var (random, problem) = (new Random(seed), Samples.Random(seed, qubits, gates: 10, hard: hard));
        var circuit = problem.Circuit.Bind([.. problem.Values!]);
        var length = circuit.Gates.Length - (seed % 3);
        int[] rotations = [.. Enumerable.Range(0, length).Where(g => circuit.Gates[g].Kind == GateKind.Exp)];
        PauliSum Generator(int g) => problem.Circuit.Gates[g].Terms[0].Generator;
        Shift Shift() =>
            new(
                new([.. random.GetItems(rotations, 2).Distinct().Order().Select(g => (g, Generator(g)))]),
                random.Uniform(2)
            );

        var opened = random.GetItems(rotations, 1)[0];
        var inserted =
            protocol == Protocol.Projective ? PauliSum.Of(1, random.Word(qubits))
            : seed % 4 == 1 ? 0.7 * Generator(opened)
            : random.Sum(qubits, 1);
        var experiment = new Experiment(circuit, [.. Enumerable.Range(0, seed % 3).Select(_ => Shift())])
        {
            Protocol = protocol,
            Length = length,
            Split =
                protocol == Protocol.Projective || seed % 4 != 0
                    ? new(opened, new[] { 0, 0.3, 1, 0.6, 0.5 }[seed % 5], inserted)
                    : null,
        };
        return new(
            experiment,
            protocol == Protocol.Overlap
                ? []
                : [random.Sum(experiment.Qubits, 6), random.Sum(experiment.Qubits, 6, weight: 5)]
        );
    }

    /// <summary>A request that reads up to three qubits, for odd seeds after Clifford gates.</summary>
    public static ShotRequest Request(int seed, Protocol protocol, long shots, int qubits = 4)
    {
        var (random, experiment) = (new Random(seed), Evaluation(seed, protocol, qubits).Experiment);
        var measurement =
            protocol == Protocol.Overlap
                ? new Measurement(PauliWord.Of([.. Enumerable.Range(0, qubits).Select(q => (q, Pauli.Z))]))
                : new(
                    PauliWord.Of([.. random.Qubits(experiment.Qubits, 3).Select(q => (q, (Pauli)random.Next(1, 4)))]),
                    seed % 2 == 0
                        ? []
                        :
                        [
                            new(GateKind.Cx, 0, 2),
                            new(GateKind.H, 0),
                            new(GateKind.Sx, 1),
                            new(GateKind.Sdg, 2),
                            new(GateKind.Cz, 1, 2),
                        ]
                );
        return new(experiment, measurement, shots, (ulong)seed);
    }

    /// <summary>Asserts that each outcome's share is within five standard errors of what the local simulator gives with 10^15 shots.</summary>
    public static async Task AssertSameDistribution(ShotRequest request, Counts counts)
    {
        var plentiful = new ShotRequest(request.Experiment, request.Measurement, Limits.Shots, 1);
        var exact = (await new ShiftRules.Simulation.LocalSimulator(1).SampleAsync([plentiful], null, default))[0]
            .ByOutcome();
        var seen = counts.ByOutcome();
        Assert.Equal(request.Shots, counts.Shots);
        foreach (var outcome in exact.Keys.Union(seen.Keys))
        {
            var chance = (double)exact.GetValueOrDefault(outcome) / Limits.Shots;
            var tolerance = 5 * Math.Sqrt((chance + (1.0 / counts.Shots)) / counts.Shots);
            Close.Equal([chance], [(double)seen.GetValueOrDefault(outcome) / counts.Shots], tolerance, outcome);
        }
    }
}
