using ShiftRules.Circuits;
using ShiftRules.Paulis;
using ShiftRules.Plans;
using ShiftRules.Simulation;

namespace ShiftRules.Tests.QSharp;

/// <summary>Seeded experiments of every kind, on random circuits.</summary>
internal static class RandomExperiments
{
    private static readonly double[] SplitTimes = [0, 0.3, 1, 0.6, 0.5];

    private static readonly ImmutableArray<BoundGate> SomeCliffords =
    [
        new(GateKind.Cx, 0, 2),
        new(GateKind.H, 0),
        new(GateKind.Sx, 1),
        new(GateKind.Sdg, 2),
        new(GateKind.Cz, 1, 2),
    ];

    /// <summary>
    /// An experiment with up to two shifts and mostly a split. <paramref name="hard"/> adds words that do not commute.
    /// </summary>
    public static Evaluation Evaluation(int seed, Protocol protocol, int qubits = 4, bool hard = false)
    {
        var random = new Random(seed);
        var problem = Samples.Random(seed, qubits, gates: 10, hard: hard);
        var circuit = problem.Circuit.Bind([.. problem.Values!]);
        var length = circuit.Gates.Length - (seed % 3);
        int[] rotations = [.. Enumerable.Range(0, length).Where(gate => circuit.Gates[gate].Kind == GateKind.Exp)];
        PauliSum Generator(int gate) => problem.Circuit.Gates[gate].Terms[0].Generator;
        Shift Shift()
        {
            var gates = random.GetItems(rotations, 2).Distinct().Order();
            return new(new([.. gates.Select(gate => (gate, Generator(gate)))]), random.Uniform(2));
        }

        var opened = random.GetItems(rotations, 1)[0];
        PauliSum Inserted()
        {
            if (protocol == Protocol.Projective)
            {
                return PauliSum.Of(1, random.Word(qubits));
            }

            return seed % 4 == 1 ? 0.7 * Generator(opened) : random.Sum(qubits, 1);
        }

        var split = new Split(opened, SplitTimes[seed % 5], Inserted());
        var experiment = new Experiment(circuit, [.. Enumerable.Range(0, seed % 3).Select(_ => Shift())])
        {
            Protocol = protocol,
            Length = length,
            Split = protocol == Protocol.Projective || seed % 4 != 0 ? split : null,
        };
        if (protocol == Protocol.Overlap)
        {
            return new(experiment, []);
        }

        return new(experiment, [random.Sum(experiment.Qubits, 6), random.Sum(experiment.Qubits, 6, weight: 5)]);
    }

    /// <summary>A request that reads up to three qubits, for odd seeds after Clifford gates.</summary>
    public static ShotRequest Request(int seed, Protocol protocol, long shots, int qubits = 4, bool hard = false)
    {
        var experiment = Evaluation(seed, protocol, qubits, hard).Experiment;
        if (protocol == Protocol.Overlap)
        {
            var everyZ = PauliWord.Of([.. Enumerable.Range(0, qubits).Select(qubit => (qubit, Pauli.Z))]);
            return new(experiment, new(everyZ), shots, (ulong)seed);
        }

        var random = new Random(seed);
        var read = random.Qubits(experiment.Qubits, 3);
        var basis = PauliWord.Of([.. read.Select(qubit => (qubit, (Pauli)random.Next(1, 4)))]);
        return new(experiment, new(basis, seed % 2 == 0 ? [] : SomeCliffords), shots, (ulong)seed);
    }

    /// <summary>
    /// Commuting words on five qubits: one for even seeds, else many. A quarter of the angles are multiples of π/2.
    /// </summary>
    public static PauliSum CommutingSum(int seed)
    {
        var random = new Random(seed);
        var terms = new List<PauliTerm>();
        for (var tries = seed % 2 == 0 ? 1 : 40; tries > 0; tries--)
        {
            var word = random.Word(5, weight: 5);
            if (terms.TrueForAll(term => term.Word.Commutes(word)))
            {
                terms.Add(new(random.Next(4) == 0 ? random.Next(-4, 5) * Math.PI / 2 : random.Uniform(3), word));
            }
        }

        return PauliSum.Of(terms);
    }

    /// <summary>Asserts that the counts follow what the local simulator gives with 10^15 shots.</summary>
    public static async Task AssertSameDistribution(ShotRequest request, Counts counts)
    {
        var plentiful = new ShotRequest(request.Experiment, request.Measurement, Limits.Shots, 1);
        var exact = (await new LocalSimulator(1).SampleAsync([plentiful], null, default))[0].ByOutcome();
        Assert.Equal(request.Shots, counts.Shots);
        AssertFollows(exact.ToDictionary(entry => entry.Key, entry => (double)entry.Value / Limits.Shots), counts);
    }

    /// <summary>Asserts that each bit string's share is within five standard errors of its chance.</summary>
    public static void AssertFollows(IReadOnlyDictionary<string, double> chances, Counts counts)
    {
        var seen = counts.ByOutcome();
        foreach (var bits in chances.Keys.Union(seen.Keys))
        {
            var chance = chances.GetValueOrDefault(bits);
            var tolerance = 5 * Math.Sqrt((chance + (1.0 / counts.Shots)) / counts.Shots);
            Close.Equal([chance], [(double)seen.GetValueOrDefault(bits) / counts.Shots], tolerance, bits);
        }
    }
}
