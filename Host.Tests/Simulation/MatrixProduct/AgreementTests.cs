using ShiftRules.Circuits;
using ShiftRules.Paulis;
using ShiftRules.Plans;

namespace ShiftRules.Tests.Simulation.MatrixProduct;

/// <summary>Matrix product states against state vectors, on seeded circuits and every kind of experiment.</summary>
public class AgreementTests
{
    private static readonly Protocol[] Protocols = Enum.GetValues<Protocol>();

    public static TheoryData<string> Kinds =>
        ["tiny", "shallow", "deep", "hard", "bricks", "scrambled ring", "fans", "series"];

    [Theory]
    [MemberData(nameof(Kinds))]
    public async Task ExactOutcomesAgree(string kind)
    {
        for (var seed = 0; seed < Protocols.Length; seed++)
        {
            var count = kind == "series" ? 3 : 18;
            var batch = Batches.Evaluations(new(seed), ProblemOf(kind, seed), Protocols[seed], count);
            var expected = await Chains.Vectors.EvaluateAsync(batch);
            var found = await Chains.Simulator().EvaluateAsync(batch);
            Close.Equal(
                expected.SelectMany(row => row),
                found.SelectMany(row => row),
                1e-11,
                Invariant($"seed {seed}")
            );
        }
    }

    /// <summary>Few shots are drawn one by one, and many are split among the outcomes.</summary>
    [Theory]
    [InlineData("tiny", 10_000)]
    [InlineData("tiny", 1_000_000_000_000)]
    [InlineData("shallow", 10_000)]
    [InlineData("shallow", 1_000_000_000_000)]
    [InlineData("hard", 10_000)]
    [InlineData("bricks", 10_000)]
    [InlineData("bricks", 1_000_000_000_000)]
    public async Task ShotsFollowTheExactChances(string kind, long shots)
    {
        for (var seed = 0; seed < Protocols.Length; seed++)
        {
            var batch = Batches.Requests(new(seed), ProblemOf(kind, seed), Protocols[seed], 6, shots);
            var counts = await Chains.Simulator().SampleAsync(batch, null, CancellationToken.None);
            foreach (var (request, found) in batch.Zip(counts))
            {
                Assert.Equal((shots, request.Bits), (found.Shots, found.Bits));
                var seen = new double[1 << request.Bits];
                for (var row = 0; row < found.Rows; row++)
                {
                    seen[found.BitStrings[row]] += found.RowCounts[row];
                }

                foreach (var (count, chance) in seen.Zip(Plainly.Chances(request)))
                {
                    Assert.Equal(shots * chance, count, (5.5 * Math.Sqrt(shots * chance)) + (chance > 1e-20 ? 4 : 0.1));
                }
            }
        }
    }

    [Theory]
    [MemberData(nameof(Kinds))]
    public void AdjointGradientsAgree(string kind)
    {
        var problem = ProblemOf(kind, 11);
        Close.Equal(Chains.Vectors.AdjointGradient(problem), Chains.Simulator().AdjointGradient(problem), 1e-9);
    }

    [Theory]
    [InlineData("shallow")]
    [InlineData("bricks")]
    public async Task NoBitDependsOnTheThreads(string kind)
    {
        var problem = ProblemOf(kind, 5);
        var evaluations = Batches.Evaluations(new(1), problem, Protocol.Expectation, 40);
        Assert.Equal(
            await Chains.Simulator(1).EvaluateAsync(evaluations),
            await Chains.Simulator(5).EvaluateAsync(evaluations)
        );

        // With fewer experiments than threads, the threads share the shots too.
        var requests = Batches.Requests(new(1), problem, Protocol.Expectation, 1, 3000);
        var alone = await Chains.Simulator(1).SampleAsync(requests, null, CancellationToken.None);
        var shared = await Chains.Simulator(8).SampleAsync(requests, null, CancellationToken.None);
        Assert.Equal(alone.Select(counts => counts.ByOutcome()), shared.Select(counts => counts.ByOutcome()));
    }

    private static Problem ProblemOf(string kind, int seed) =>
        kind switch
        {
            "tiny" => Samples.Random(seed, qubits: 4, gates: 6),
            "shallow" => Samples.Random(seed, qubits: 8, gates: 12),
            "deep" => Samples.Random(seed, qubits: 7, gates: 50),
            "hard" => Samples.Random(seed, qubits: 5, gates: 14, hard: true),
            "bricks" => Chains.Bricks(new(seed), qubits: 10, layers: 5, size: 2),
            "scrambled ring" => Samples.Qaoa3(Chains.Scrambled(Chains.Ring(9), new(seed))),
            "fans" => Fans(new(seed)),
            _ => Series(new(seed)),
        };

    /// <summary>
    /// Rotations of pairs that mostly commute and often share a qubit, with a few other gates between.
    /// </summary>
    private static Problem Fans(Random random)
    {
        List<Gate> gates = [.. Enumerable.Range(0, 7).Select(q => Gate.Named("ry", [q], random.Uniform(3)))];
        for (var k = 0; k < 40; k++)
        {
            var name =
                random.Next(4) > 0 ? new[] { "rzz", "rxx", "ryy" }[k / 14] : random.Pick("rz", "rx", "crz", "rzz");
            gates.Add(Gate.Named(name, random.Qubits(7, name.Length - 1), random.Uniform(1) * Angle.Parameter(k % 3)));
        }

        return Samples.Build(7, random.Sum(7, 6), [0.7, -1.1, 1.9], gates);
    }

    /// <summary>A gate on six qubits whose terms do not commute, between others.</summary>
    private static Problem Series(Random random)
    {
        var couplings = PauliSum.Combine([
            .. Enumerable.Range(1, 5).Select(q => (0.2, PauliSum.Z(q) * PauliSum.Z(q + 1))),
        ]);
        var fields = PauliSum.Combine([.. Enumerable.Range(1, 6).Select(q => (0.3, PauliSum.X(q)))]);
        return Samples.Build(
            8,
            random.Sum(8, 5),
            [random.Uniform(1), random.Uniform(1)],
            Gate.Named("h", [0]),
            Gate.Named("cx", [0, 3]),
            Gate.Exp((Angle.Parameter(0), couplings + (0.1 * random.Sum(7, 2))), (1, fields)),
            Gate.Named("crx", [5, 7], Angle.Parameter(1))
        );
    }
}
