using ShiftRules.Circuits;
using ShiftRules.Paulis;
using ShiftRules.Plans;
using ShiftRules.Simulation;

namespace ShiftRules.Tests.Simulation;

public class ExactTests
{
    private static readonly LocalSimulator[] Simulators =
    [
        new(),
        Batches.Tiled(8),
        Batches.Tiled(4),
        Batches.Tiled(2),
        Batches.Tiled(4, tileBits: 14),
        Batches.Tiled(2, tileBits: 14),
    ];

    [Theory]
    [InlineData(nameof(Protocol.Expectation))]
    [InlineData(nameof(Protocol.Overlap))]
    [InlineData(nameof(Protocol.HadamardTest))]
    [InlineData(nameof(Protocol.Projective))]
    public async Task EveryVectorWidthMatchesTheSimpleKernel(string protocol)
    {
        for (var seed = 0; seed < 18; seed++)
        {
            var problem = Samples.Random(seed, qubits: 1 + (seed % 10), gates: 30, hard: seed % 4 == 0);
            await AssertPlainAsync(
                Batches.Evaluations(new(seed), problem, Enum.Parse<Protocol>(protocol), 9),
                Invariant($"seed {seed}")
            );
        }
    }

    [Fact]
    public async Task LayeredCircuitsMatchTheSimpleKernel()
    {
        var random = new Random(1);
        var weighted = new Graph(
            10,
            from a in Enumerable.Range(0, 10)
            from b in Enumerable.Range(0, a)
            select (a, b, random.Uniform(1))
        );
        foreach (var problem in new[] { Samples.Qaoa3(weighted), Samples.Qaoa3(Samples.Ladder(12)), Samples.Hea(10) })
        {
            await AssertPlainAsync(
                Batches.Evaluations(random, problem, Protocol.Expectation, 9),
                problem.Circuit.Parameters[0]
            );
        }
    }

    [Fact]
    public async Task RotationsByCliffordAnglesMatchTheSimpleKernel()
    {
        for (var seed = 0; seed < 8; seed++)
        {
            var random = new Random(seed);
            var plain = Samples.Random(seed, qubits: 5);
            Gate Quarters() =>
                Gate.Exp(
                    (
                        (random.Next(-9, 10) * Math.PI / 4) + (random.Next(4) == 0 ? 1e-10 : 0),
                        PauliSum.Of(1, random.Word(5))
                    )
                );
            var problem = Samples.Build(
                5,
                plain.Observable,
                [.. plain.Values!],
                plain.Circuit.Gates.SelectMany(gate => new[] { gate, Quarters() })
            );
            await AssertPlainAsync(
                Batches.Evaluations(random, problem, (Protocol)(seed % 4), 6),
                Invariant($"seed {seed}")
            );
        }
    }

    [Fact]
    public async Task EachShiftOfAWordHasItsOwnOutcome()
    {
        var problem = Samples.Hea(7, layers: 2);
        var circuit = Batches.Bound(problem);
        double[] amounts = [Math.PI / 2, -Math.PI / 2, Math.PI, 1e-7, 0.3];
        var batch =
            from direction in Batches.Directions(problem).Take(28)
            from amount in amounts
            select new Evaluation(new(circuit, new Shift(direction, amount)), [problem.Observable]);
        await AssertPlainAsync([.. batch], "hea");
    }

    [Fact]
    public async Task ObservablesWithManyTermsMatchTheSimpleKernel()
    {
        var random = new Random(2);
        var diagonal = PauliSum.Of(
            Enumerable
                .Range(0, 300)
                .Select(_ => new PauliTerm(random.Uniform(1), PauliWord.FromMasks(0, (ulong)random.Next(1024))))
        );
        var circuit = Batches.Bound(Samples.Random(3, qubits: 10, gates: 60));
        await AssertPlainAsync(
            [new(new(circuit), [random.Sum(10, 500, weight: 6), diagonal, PauliSum.Identity, PauliSum.Zero])],
            ""
        );
    }

    [Theory]
    [InlineData(12, 12.686390885, 0.110919371)]
    [InlineData(16, 16.915349098, 2.418436198)]
    [InlineData(20, 21.144186372, 2.166792109)]
    public async Task TheStandardWorkloadsHaveTheirKnownValues(int qubits, double qaoa, double hea)
    {
        Assert.Equal(qaoa, await new LocalSimulator().ValueAsync(Samples.Qaoa3(Samples.Ladder(qubits))), 1e-9);
        Assert.Equal(hea, await new LocalSimulator().ValueAsync(Samples.Hea(qubits)), 1e-9);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(1e-200)]
    [InlineData(1e-20)]
    [InlineData(1e-6)]
    [InlineData(0.9)]
    [InlineData(2.404825557695773 / 7)]
    [InlineData(35)]
    [InlineData(20_000)]
    public async Task AGeneratorThatDoesNotCommuteIsAppliedExactly(double angle)
    {
        // exp(it (3X + 4Z)) turns the Bloch vector by 10t about an axis whose z component is 4/5.
        var problem = Samples.Build(
            1,
            PauliSum.Z(0),
            [angle],
            Gate.Exp((Angle.Parameter(0), (3 * PauliSum.X(0)) + (4 * PauliSum.Z(0))))
        );
        Assert.Equal(
            0.64 + (0.36 * Math.Cos(10 * angle)),
            await new LocalSimulator().ValueAsync(problem),
            1e-14 * (1 + (10 * angle))
        );
    }

    [Fact]
    public async Task NoBitDependsOnTheThreadCount()
    {
        // The first is shared out by variants and the second by tiles.
        foreach (var (qubits, tileBits) in new[] { (11, 14), (12, 6) })
        {
            var batch = Batches.Evaluations(
                new(qubits),
                Samples.Random(qubits, qubits, gates: 120),
                Protocol.Expectation,
                60
            );
            var single = await Batches.Tiled(threads: 1, tileBits: tileBits).EvaluateAsync(batch);
            foreach (var threads in new[] { 2, 3 })
            {
                Assert.Equal(single, await Batches.Tiled(threads: threads, tileBits: tileBits).EvaluateAsync(batch));
            }
        }
    }

    private static async Task AssertPlainAsync(List<Evaluation> batch, string context)
    {
        var expected = batch.SelectMany(Plainly.Outcomes).ToList();
        foreach (var (k, simulator) in Simulators.Index())
        {
            Close.Equal(
                expected,
                (await simulator.EvaluateAsync(batch)).SelectMany(outcomes => outcomes),
                1e-12,
                Invariant($"{context}, simulator {k},")
            );
        }
    }
}
