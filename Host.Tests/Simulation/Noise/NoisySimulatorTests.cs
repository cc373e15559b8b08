using ShiftRules.Circuits;
using ShiftRules.Derivatives;
using ShiftRules.Formats;
using ShiftRules.Paulis;
using ShiftRules.Plans;
using ShiftRules.QSharp;
using ShiftRules.Simulation;
using ShiftRules.Tests.QSharp;

namespace ShiftRules.Tests.Simulation.Noise;

public class NoisySimulatorTests
{
    private const long Countless = 100_000_000_000_000;

    private static readonly GateNoise Uneven = new(0.011, 0.002, 0.006);
    private static readonly DensityMatrixBackend Exact = new(new(Uneven.X, Uneven.Y, Uneven.Z));

    public static TheoryData<string> Protocols => [.. Enum.GetNames<Protocol>()];

    [Theory]
    [MemberData(nameof(Protocols))]
    public async Task DensityMatricesGiveTheExactChances(string protocol)
    {
        var simulator = new NoisySimulator(Uneven);
        for (var seed = 0; seed < 12; seed++)
        {
            var request = RandomExperiments.Request(seed, Enum.Parse<Protocol>(protocol), Countless, hard: seed == 3);
            var counts = await Sample(simulator, request);
            Assert.Equal(Countless, counts.Shots);
            RandomExperiments.AssertFollows(Exact.Chances(request), counts);
        }

        Assert.True(simulator.UsedDensityMatrices);
    }

    [Theory]
    [MemberData(nameof(Protocols))]
    public async Task TrajectoriesFollowTheExactChancesOnBothEngines(string protocol)
    {
        for (var seed = 0; seed < 8; seed++)
        {
            var method = seed < 6 ? SimulationMethod.StateVector : SimulationMethod.MatrixProductState;
            var shots = seed < 6 ? 20_000 : 2000;
            var request = RandomExperiments.Request(seed, Enum.Parse<Protocol>(protocol), shots, hard: seed == 3);
            var local = new LocalSimulator { Method = method };
            var counts = await Sample(new NoisySimulator(Uneven, local), request);
            Assert.Equal(shots, counts.Shots);
            Assert.Equal([method], local.UsedMethods);
            RandomExperiments.AssertFollows(Exact.Chances(request), counts);
        }
    }

    [Theory]
    [InlineData(SimulationMethod.Auto, Countless)]
    [InlineData(SimulationMethod.StateVector, 200_000)]
    public async Task EveryFixedGateCarriesErrorsRightly(SimulationMethod method, long shots)
    {
        // Rotations by Clifford angles pass errors on as Clifford gates do.
        var random = new Random(1);
        var gates = new List<BoundGate>();
        foreach (var kind in Enum.GetValues<GateKind>().Where(kind => kind != GateKind.Exp))
        {
            var name = Synthesis.Fixed(new(kind, 0)).Name;
            var arity = NativeGate.Kinds.Single(native => native.Name == name).Arity;
            gates.Add(new(PauliSum.Of(random.Pick(0.2, Math.PI / 4, Math.PI / 2), random.Word(3, weight: 2))));
            gates.Add(new(kind, [.. random.Qubits(3, arity)]));
        }

        var request = new ShotRequest(new(new(3, [.. gates])), EveryZ(3), shots, 1);
        var counts = await Sample(new NoisySimulator(Uneven, new() { Method = method }), request);
        RandomExperiments.AssertFollows(Exact.Chances(request), counts);
    }

    [Theory]
    [InlineData(SimulationMethod.Auto, 1, 0, 0)]
    [InlineData(SimulationMethod.Auto, 0.2, 0.1, 0.3)]
    [InlineData(SimulationMethod.StateVector, 1, 0, 0)]
    [InlineData(SimulationMethod.StateVector, 0, 0, 1)]
    [InlineData(SimulationMethod.StateVector, 0.2, 0.1, 0.3)]
    public async Task AProbeIsRightUnderStrongNoise(SimulationMethod method, double x, double y, double z)
    {
        var probed = new Experiment(new(1, [new(0.7 * PauliSum.X(0))]))
        {
            Protocol = Protocol.Projective,
            Split = new(0, 0.6, PauliSum.Z(0)),
        };
        var request = new ShotRequest(probed, EveryZ(1), 300_000, 1);
        var counts = await Sample(new NoisySimulator(new(x, y, z), new() { Method = method }), request);
        RandomExperiments.AssertFollows(new DensityMatrixBackend(new(x, y, z)).Chances(request), counts);
    }

    [Theory]
    [MemberData(nameof(Protocols))]
    public async Task TheQSharpBackEndDrawsFromTheSameChances(string protocol)
    {
        var readoutError = new ReadoutError(0.02, 0.15);
        var request = RandomExperiments.Request(1, Enum.Parse<Protocol>(protocol), 500);
        var plentiful = new ShotRequest(request.Experiment, request.Measurement, Countless, 1);
        var local = await Sample(new NoisySimulator(Uneven) { ReadoutError = readoutError }, plentiful);
        var qsharp = new QSharpSimulator(new(Uneven.X, Uneven.Y, Uneven.Z)) { ReadoutError = readoutError };
        RandomExperiments.AssertFollows(Shares(local), await Sample(qsharp, request));
    }

    [Theory]
    [InlineData(SimulationMethod.Auto, Countless)]
    [InlineData(SimulationMethod.StateVector, 300_000)]
    public async Task AGradientIsTheSlopeOfTheExactNoisyValue(SimulationMethod method, long shots)
    {
        var problem = Samples.Hea(3, layers: 2);
        async Task<double> NoisyValue(int parameter, double step)
        {
            var point = Oracle.Moved([.. problem.Values!], parameter, step);
            return (await Expectation.Plan(problem, point, new() { Shots = Countless }).RunAsync(Exact)).Values[0];
        }

        var plan = Gradient.Plan(problem, null, GradientMethod.Decomposition, new() { Shots = shots, Seed = 1 });
        var gradient = await plan.RunAsync(new NoisySimulator(Uneven, new() { Method = method }));
        for (var k = 0; k < gradient.Values.Length; k++)
        {
            var slope = (await NoisyValue(k, 1e-4) - await NoisyValue(k, -1e-4)) / 2e-4;
            Close.Equal([slope], [gradient.Values[k]], (4 * gradient.StandardErrors[k]) + 1e-8);
        }
    }

    [Theory]
    [InlineData(SimulationMethod.Auto, 0.02)]
    [InlineData(SimulationMethod.StateVector, 0.00002)]
    public async Task ErrorBarsCoverAtMillionsOfShots(SimulationMethod method, double chance)
    {
        // Near an eigenstate the errors cause most of the scatter. Each of two strikes scales ⟨Z⟩ by 1 - 2p.
        const int Runs = 1200;
        const double Angle = 0.005;
        var problem = Samples.Build(1, Observables.Parse("Z0"), [], Gate.Named("rx", [0], Angle));
        var expected = Math.Pow(1 - (2 * chance), 2) * Math.Cos(Angle);
        var simulator = new NoisySimulator(new(chance, 0, 0), new(1) { Method = method });
        var covered = 0;
        for (var seed = 0; seed < Runs; seed++)
        {
            var value = await Expectation
                .Plan(problem, null, new() { Shots = 5_000_000, Seed = seed })
                .RunAsync(simulator);
            covered += Math.Abs(value.Values[0] - expected) <= 1.96 * value.StandardErrors[0] ? 1 : 0;
        }

        Assert.InRange((double)covered / Runs, 0.93, 0.97);
    }

    [Theory]
    [InlineData(SimulationMethod.Auto, 4000)]
    [InlineData(SimulationMethod.MatrixProductState, 300)]
    public async Task AWideChainOfCopiesDecaysAsTheClosedFormSays(SimulationMethod method, long shots)
    {
        // Bit q differs from bit q + 1 after an odd number of flips at five strikes: on both qubits after the CX
        // between them and before the measurement, and on q + 1 after its next CX.
        const int Qubits = 100;
        const double Chance = 0.01;
        var copies = Enumerable.Range(0, Qubits - 1).Select(qubit => new BoundGate(GateKind.Cx, qubit, qubit + 1));
        var circuit = new BoundCircuit(Qubits, [new(0.6 * PauliSum.Y(0)), .. copies]);
        var simulator = new NoisySimulator(new(Chance, 0, 0), new() { Method = method });
        var outcomes = (await Sample(simulator, new(new(circuit), EveryZ(Qubits), shots, 1))).ByOutcome();

        var expected = (1 - Math.Pow(1 - (2 * Chance), 5)) / 2;
        foreach (var pairs in Enumerable.Range(0, Qubits - 2).Chunk(49))
        {
            var differing = outcomes.Sum(entry => entry.Value * pairs.Count(q => entry.Key[q] != entry.Key[q + 1]));
            var trials = (double)shots * pairs.Length;
            Close.Equal([expected], [differing / trials], 5 * Math.Sqrt(2 * expected / trials));
        }
    }

    [Theory]
    [InlineData(SimulationMethod.Auto, 4, 100_000)]
    [InlineData(SimulationMethod.Auto, 40, 600)]
    [InlineData(SimulationMethod.StateVector, 12, 1000)]
    [InlineData(SimulationMethod.MatrixProductState, 12, 100)]
    public async Task ASeedGivesTheSameCountsOnAnyThreads(SimulationMethod method, int qubits, long shots)
    {
        var problem = Samples.Hea(qubits, layers: 2);
        var experiment = new Experiment(problem.Circuit.Bind([.. problem.Values!]));
        ShotRequest[] batch = [new(experiment, EveryZ(qubits), shots, 1), new(experiment, EveryZ(qubits), shots, 2)];
        async Task<List<IReadOnlyDictionary<string, long>>> Run(int threads)
        {
            var simulator = new NoisySimulator(Uneven, new(threads) { Method = method }) { ReadoutError = new(0.1) };
            return [.. (await simulator.SampleAsync(batch, null, default)).Select(counts => counts.ByOutcome())];
        }

        var alone = await Run(1);
        Assert.Equal(alone, await Run(4));
        Assert.NotEqual(alone[0], alone[1]);
        Assert.Equal(shots, alone[0].Values.Sum());
    }

    [Fact]
    public async Task TruncationUnderNoiseEntersTheBiasBound()
    {
        const double Tolerance = 0.3;
        var ansatz = Samples.Hea(12, layers: 6);
        double[] smallAngles = [.. ansatz.Values!.Select(angle => angle / 10)];
        var problem = new Problem(ansatz.Circuit, Observables.Parse("Z10 Z11"), smallAngles);
        var noise = GateNoise.Depolarizing(0.0002);
        var exact = await Expectation
            .Plan(problem, null, new() { Shots = Countless, Seed = 1 })
            .RunAsync(new NoisySimulator(noise));

        var options = new PlanOptions
        {
            Shots = 500,
            Tolerance = Tolerance,
            Seed = 1,
        };
        var onChains = new NoisySimulator(noise, new() { Method = SimulationMethod.MatrixProductState });
        var truncated = await Expectation.Plan(problem, null, options).RunAsync(onChains);
        Assert.InRange(truncated.BiasBounds[0], 1e-6, Tolerance);
        Close.Equal(exact.Values, truncated.Values, truncated.BiasBounds[0] + (4 * truncated.StandardErrors[0]));
    }

    [Fact]
    public async Task DensityMatricesAndTrajectoriesAgreeWhereQubitsComeAndGo()
    {
        // Nine qubits are too many for the dense oracle. Some are not read, and many leave before others join.
        for (var seed = 0; seed < 4; seed++)
        {
            var problem = seed == 0 ? Samples.Hea(9, layers: 2) : Samples.Random(seed, qubits: 9, gates: 25);
            var experiment = new Experiment(problem.Circuit.Bind([.. problem.Values!]));
            var measurement = new Measurement(PauliWord.Of("XZYZ", [0, 3, 4, 8]));
            var density = await Sample(new NoisySimulator(Uneven), new(experiment, measurement, Countless, 1));
            var onVectors = new NoisySimulator(Uneven, new() { Method = SimulationMethod.StateVector });
            RandomExperiments.AssertFollows(
                Shares(density),
                await Sample(onVectors, new(experiment, measurement, 5000, 1))
            );
        }
    }

    [Fact]
    public async Task ThreadsShareALargeDensityMatrix()
    {
        // Every qubit meets every other, so all nine are held at once. Z errors cannot change what is read.
        const int Qubits = 9;
        var turns = Enumerable
            .Range(0, Qubits)
            .Select(qubit => new BoundGate((0.1 + (0.1 * qubit)) * PauliSum.Y(qubit)));
        var pairs =
            from control in Enumerable.Range(0, Qubits)
            from target in Enumerable.Range(0, Qubits)
            where control != target
            select new BoundGate(GateKind.Cx, control, target);
        var request = new ShotRequest(new(new(Qubits, [.. turns, .. pairs])), EveryZ(Qubits), Countless, 1);
        var simulator = new NoisySimulator(new(0, 0, 0.1), new(3));
        await RandomExperiments.AssertSameDistribution(request, await Sample(simulator, request));
        Assert.True(simulator.UsedDensityMatrices);
    }

    [Fact]
    public async Task HoursOfWorkAndExactPlansAreRefused()
    {
        var simulator = new NoisySimulator(Uneven);
        var endless = Expectation.Plan(Samples.Hea(20, layers: 20), null, new() { Shots = 1_000_000_000 });
        var refusal = await Assert.ThrowsAsync<InputException>(() => endless.RunAsync(simulator));
        Assert.Contains("fewer shots", refusal.Message, StringComparison.Ordinal);

        refusal = await Assert.ThrowsAsync<InputException>(() => Expectation.Plan(Samples.Hea(2)).RunAsync(simulator));
        Assert.Contains("only with shots", refusal.Message, StringComparison.Ordinal);
    }

    internal static Measurement EveryZ(int qubits) =>
        new(PauliWord.Of([.. Enumerable.Range(0, qubits).Select(qubit => (qubit, Pauli.Z))]));

    internal static async Task<Counts> Sample<T>(T backend, ShotRequest request)
        where T : IBackend => (await backend.SampleAsync([request], null, default))[0];

    private static Dictionary<string, double> Shares(Counts counts) =>
        counts.ByOutcome().ToDictionary(entry => entry.Key, entry => (double)entry.Value / counts.Shots);
}
