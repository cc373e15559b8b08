using ShiftRules.Circuits;
using ShiftRules.Paulis;
using ShiftRules.Plans;
using ShiftRules.Simulation;

namespace ShiftRules.Tests.Simulation;

public class SamplingTests
{
    [Theory]
    [InlineData(nameof(Protocol.Expectation))]
    [InlineData(nameof(Protocol.Overlap))]
    [InlineData(nameof(Protocol.HadamardTest))]
    [InlineData(nameof(Protocol.Projective))]
    public async Task VeryManyShotsGiveTheSimpleKernelsChances(string protocol)
    {
        for (var seed = 0; seed < 14; seed++)
        {
            var problem = Samples.Random(seed, qubits: 2 + (seed % 8), hard: seed % 5 == 0);
            var batch = Batches.Requests(new(seed), problem, Enum.Parse<Protocol>(protocol), 6, Limits.Shots);
            var simulator = seed % 4 == 0 ? new() : Batches.Tiled(lanes: 1 << (seed % 4));
            var counts = await simulator.SampleAsync(batch, null, CancellationToken.None);
            foreach (var (request, found) in batch.Zip(counts))
            {
                Assert.Equal((request.Bits, request.Shots), (found.Bits, found.Shots));

                // The standard error of a frequency is at most 1.6e-8.
                Close.Equal(
                    Plainly.Chances(request),
                    Tallies(found).Select(count => count / request.Shots),
                    1e-7,
                    Invariant($"seed {seed}")
                );
            }
        }
    }

    [Theory]
    [InlineData(10, 1000)]
    [InlineData(300, 100)]
    [InlineData(30_000, 4)]
    [InlineData(3_000_000, 1)]
    public async Task CountsScatterAsAMultinomial(long shots, int repeats)
    {
        var experiment = new Experiment(Batches.Bound(Samples.Random(5, qubits: 9, gates: 80)));
        var measurement = new Measurement(AllZ(9));
        var batch = Enumerable
            .Range(0, repeats)
            .Select(seed => new ShotRequest(experiment, measurement, shots, (ulong)seed))
            .ToList();
        var expected = Array.ConvertAll(Plainly.Chances(batch[0]), chance => chance * shots * repeats);
        foreach (var simulator in new[] { new(), Batches.Tiled() })
        {
            var tallies = (await simulator.SampleAsync(batch, null, CancellationToken.None))
                .Select(Tallies)
                .Aggregate((a, b) => [.. a.Zip(b, (x, y) => x + y)]);
            var terms = expected
                .Zip(tallies)
                .Where(pair => pair.First > 5)
                .Select(pair => Math.Pow(pair.Second - pair.First, 2) / pair.First)
                .ToList();

            // Pearson's χ² has a mean of about its number of terms and twice that as its variance. Too small is as
            // wrong as too large.
            Assert.InRange((terms.Sum() - terms.Count) / Math.Sqrt(2 * terms.Count), -4, 4);
        }
    }

    [Fact]
    public async Task NoCountDependsOnTheThreadCount()
    {
        foreach (var tileBits in new[] { 14, 6 })
        {
            var batch = Batches.Requests(
                new(7),
                Samples.Random(7, qubits: 12, gates: 100),
                Protocol.Expectation,
                24,
                500
            );
            var runs = new List<List<IReadOnlyDictionary<string, long>>>();
            foreach (var threads in new[] { 1, 2, 3 })
            {
                var tiled = Batches.Tiled(threads: threads, tileBits: tileBits);
                runs.Add([
                    .. (await tiled.SampleAsync(batch, null, CancellationToken.None)).Select(counts =>
                        counts.ByOutcome()
                    ),
                ]);
            }

            Assert.All(runs, run => Assert.Equal(runs[0], run));
        }
    }

    [Fact]
    public async Task AShotMayHaveNoBitsOrMoreThan64()
    {
        var ghz = new Experiment(
            new(100, [new(GateKind.H, 0), .. Enumerable.Range(0, 99).Select(q => new BoundGate(GateKind.Cx, q, q + 1))])
        );
        var counts = await new LocalSimulator().SampleAsync(
            [new(ghz, new(AllZ(100)), 1000, 1), new(ghz, new(PauliWord.Identity), 1000, 2)],
            null,
            CancellationToken.None
        );
        Assert.Equal([new string('0', 100), new string('1', 100)], counts[0].ByOutcome().Keys);
        Assert.InRange(counts[0].ByOutcome().First().Value, 430, 570);
        Assert.Equal([new("", 1000)], counts[1].ByOutcome());
    }

    private static PauliWord AllZ(int qubits) =>
        PauliWord.Of([.. Enumerable.Range(0, qubits).Select(q => (q, Pauli.Z))]);

    private static double[] Tallies(Counts counts)
    {
        var tallies = new double[1 << counts.Bits];
        for (var row = 0; row < counts.RowCounts.Length; row++)
        {
            tallies[counts.BitStrings[row]] += counts.RowCounts[row];
        }

        return tallies;
    }
}
