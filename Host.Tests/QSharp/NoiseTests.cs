using ShiftRules.Circuits;
using ShiftRules.Derivatives;
using ShiftRules.Formats;
using ShiftRules.Paulis;
using ShiftRules.Plans;
using ShiftRules.QSharp;

namespace ShiftRules.Tests.QSharp;

public class NoiseTests
{
    private static readonly Measurement ZOnFirstQubit = new(PauliWord.Single(0, Pauli.Z));

    [Fact]
    public async Task ShotsDoNotRepeatAndErrorBarsCoverAtManyShots()
    {
        // The QDK reseeds itself after 2,048 shots. Were the blocks alike, their means would not scatter.
        const int Blocks = 16;
        const int Shots = 2048;
        var flip = new Experiment(new(1, [new(GateKind.X, 0)]));
        ShotRequest[] batch =
        [
            .. Enumerable.Range(0, Blocks).Select(seed => new ShotRequest(flip, ZOnFirstQubit, Shots, (ulong)seed)),
        ];
        var counts = await new QSharpSimulator(new(0.1, 0, 0)).SampleAsync(batch, null, default);

        // Two chances of a flip make the qubit read 0 with the chance 2 × 0.1 × 0.9.
        var standardError = Math.Sqrt(0.18 * 0.82 / Shots);
        var scores = counts.Select(block => (((double)block.ByOutcome()["0"] / Shots) - 0.18) / standardError).ToList();
        var mean = scores.Average();
        Assert.InRange(mean * Math.Sqrt(Blocks), -3.3, 3.3);

        // χ² with 15 degrees of freedom lies in this range with the chance 0.999.
        Assert.InRange(scores.Sum(score => (score - mean) * (score - mean)), 3.1, 39.7);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(Math.PI)]
    [InlineData(2 * Math.PI)]
    public async Task ARotationIsStruckWhateverItsAngle(double angle)
    {
        var circuit = new Circuit(2, ["a"], [Gate.Named("rxx", [0, 1], Angle.Parameter(0))]).Bind([angle]);
        var request = new ShotRequest(new(circuit), ZOnFirstQubit, 1500, 1);
        var counts = await new QSharpSimulator(new(0.3, 0, 0)).SampleAsync([request], null, default);

        // Each of the two strikes scales ⟨Z⟩ by 1 - 2 × 0.3.
        var zero = (1 + (0.16 * Math.Cos(angle))) / 2;
        RandomExperiments.AssertFollows(new Dictionary<string, double> { ["0"] = zero, ["1"] = 1 - zero }, counts[0]);
    }

    [Fact]
    public async Task EveryKindOfExperimentFollowsItsDensityMatrix()
    {
        var noise = new PauliNoise(0.11, 0.02, 0.04);
        var word = PauliSum.X(0) * PauliSum.Z(1);
        var tangled = (0.2 * PauliSum.X(0)) + (0.3 * PauliSum.Z(0));
        var circuit = new BoundCircuit(2, [new(0.2 * PauliSum.Y(1)), new(tangled)]);
        var shifted = new Experiment(circuit, new Shift(new([(1, PauliSum.X(0))]), -0.1));
        var bothZ = new Measurement(PauliWord.Of((0, Pauli.Z), (1, Pauli.Z)));
        var probed = new Experiment(new(1, [new(0.7 * PauliSum.X(0))]))
        {
            Protocol = Protocol.Projective,
            Split = new(0, 1, PauliSum.Z(0)),
        };
        ShotRequest[] batch =
        [
            new(shifted with { Split = new(1, 0.4, 0.1 * word) }, bothZ, 1000, 1),
            new(shifted with { Protocol = Protocol.Overlap }, bothZ, 1000, 2),
            new(
                new(circuit) { Protocol = Protocol.HadamardTest, Length = 1 },
                new(PauliWord.Single(2, Pauli.X)),
                4000,
                3
            ),
            new(probed, ZOnFirstQubit, 4000, 4),
        ];
        foreach (var (request, counts) in batch.Zip(await new QSharpSimulator(noise).SampleAsync(batch, null, default)))
        {
            RandomExperiments.AssertFollows(new DensityMatrixBackend(noise).Chances(request), counts);
        }
    }

    [Fact]
    public void TheNoisyGatesOfAPlanAreThoseOfTheValueAtAnyPoint()
    {
        for (var seed = 0; seed < 12; seed++)
        {
            var problem = Samples.Random(seed, qubits: 4, gates: 8, hard: seed % 3 == 0);
            var expected = NoisyGates(new(problem.Circuit.Bind([.. problem.Values!])));
            foreach (var value in new[] { 0, Math.PI / 2, Math.PI })
            {
                var options = new PlanOptions
                {
                    Shots = 100_000,
                    MaxCircuits = 400,
                    Seed = 1,
                };
                var plan = Gradient.Plan(problem, [value, value, -value], GradientMethod.Decomposition, options);
                var experiments = plan.Rounds()[0].Select(request => request.Experiment).Distinct();
                Assert.All(experiments, experiment => Assert.Equal(expected, NoisyGates(experiment)));
            }
        }
    }

    [Theory]
    [InlineData(0, 0)]
    [InlineData(Math.PI / 2, Math.PI / 2)]
    [InlineData(Math.PI, -Math.PI / 2)]
    [InlineData(0.4, 1.3)]
    public async Task TheDecompositionGivesTheDerivativeOfTheNoisyValue(double first, double second)
    {
        var a = Angle.Parameter(0);
        var b = Angle.Parameter(1);
        var problem = Samples.Build(
            3,
            Observables.Parse("Z0 + 0.5 X1 Z2 - 0.7 Y0 + 0.3 X2"),
            [first, second],
            Gate.Named("ry", [0], 0.9),
            Gate.Named("ry", [1], 0.5),
            Gate.Named("rx", [2], a),
            Gate.Named("rx", [2], -1 * a),
            Gate.Named("rzz", [0, 1], b),
            Gate.Named("cry", [1, 2], a),
            Gate.Exp((a, Observables.Parse("X0 Y1 Z2 - Y0 X1 Z2")), (b, Observables.Parse("0.5 Y0 X1 Z2"))),
            Gate.Exp((a, PauliSum.Y(0)), (-1 * b, PauliSum.Y(0))),
            // The words do not commute, but the parameter's own commutes with the others.
            Gate.Exp((b, PauliSum.X(1)), (0.3, Observables.Parse("X0 + Z0 X1")))
        );
        var backend = new DensityMatrixBackend(new(0.02, 0.01, 0.03));
        var options = new PlanOptions
        {
            Shots = 100_000_000_000_000,
            Tolerance = 1e-10,
            Seed = 1,
        };
        async Task<double> NoisyValue(int parameter, double step)
        {
            var point = Oracle.Moved([first, second], parameter, step);
            return (await Expectation.Plan(problem, point, options).RunAsync(backend)).Values[0];
        }

        var gradient = await Gradient.Plan(problem, null, GradientMethod.Decomposition, options).RunAsync(backend);
        for (var k = 0; k < 2; k++)
        {
            var slope = (await NoisyValue(k, 1e-4) - await NoisyValue(k, -1e-4)) / 2e-4;
            Close.Equal([slope], [gradient.Values[k]], 1e-6);
            Assert.True(Math.Abs(slope) > 1e-4);
        }
    }

    [Fact]
    public async Task NoiseStrikesAtGatesAndMeasurementsAndRepeatsFromItsSeed()
    {
        var flip = new Experiment(new(2, [new(GateKind.X, 0)]));
        var bothZ = new Measurement(PauliWord.Of((0, Pauli.Z), (1, Pauli.Z)));
        async Task<IReadOnlyDictionary<string, long>> Run(ulong seed, int shots)
        {
            var simulator = new QSharpSimulator(new(0.1, 0, 0.2));
            return (await simulator.SampleAsync([new(flip, bothZ, shots, seed)], null, default))[0].ByOutcome();
        }

        // Qubit 0 is struck twice, and reads wrong with chance 2 × 0.1 × 0.9; qubit 1 only as it is measured.
        var counts = await Run(1, 2000);
        double[] expected = [0.18 * 0.9, 0.18 * 0.1, 0.82 * 0.9, 0.82 * 0.1];
        Close.Equal(expected, counts.Values.Select(count => count / 2000.0), 0.035);
        var few = await Run(1, 200);
        Assert.Equal(few, await Run(1, 200));
        Assert.NotEqual(few, await Run(2, 200));
    }

    /// <summary>Where noise strikes, without the angles.</summary>
    private static string NoisyGates(Experiment experiment)
    {
        var gates = new ShotRequest(experiment, ZOnFirstQubit, 1, 0, 1e-3).UnrollForNoise(default).Before;
        return string.Join(
            ' ',
            gates.Where(gate => !gate.IsQuiet).Select(gate => gate.Name + string.Concat(gate.Qubits))
        );
    }
}
