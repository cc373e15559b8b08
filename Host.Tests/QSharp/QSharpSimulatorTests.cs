using ShiftRules.Paulis;
using ShiftRules.Plans;
using ShiftRules.QSharp;
using ShiftRules.Simulation;

namespace ShiftRules.Tests.QSharp;

public class QSharpSimulatorTests
{
    private static readonly Protocol[] Protocols = Enum.GetValues<Protocol>();

    [Theory]
    [InlineData(false, 30)]
    [InlineData(true, 6)]
    public async Task AgreesWithTheLocalSimulatorOnEveryKindOfExperiment(bool hard, int seeds)
    {
        Evaluation[] batch =
        [
            .. from seed in Enumerable.Range(0, seeds)
            from protocol in Protocols
            select RandomExperiments.Evaluation(seed, protocol, hard: hard),
        ];
        var local = await Evaluate(new LocalSimulator(1), batch);
        var qsharp = await Evaluate(new QSharpSimulator(), batch);
        Close.Equal(local.SelectMany(values => values), qsharp.SelectMany(values => values), hard ? 1e-9 : 1e-12);
    }

    [Theory]
    [InlineData(4, 8)]
    [InlineData(9, 2)]
    public async Task SamplesEveryKindOfExperiment(int qubits, int seeds)
    {
        ShotRequest[] batch =
        [
            .. from seed in Enumerable.Range(0, seeds)
            from protocol in Protocols
            select RandomExperiments.Request(seed, protocol, 1_000_000_000_000, qubits),
        ];

        // Two more ways to read the first experiment, which is simulated once for all three.
        batch =
        [
            .. batch,
            new(batch[0].Experiment, batch[4].Measurement, 1_000_000, 7),
            new(batch[0].Experiment, new(PauliWord.Single(1, Pauli.Y)), 1_000_000, 8),
        ];
        foreach (var (request, counts) in batch.Zip(await new QSharpSimulator().SampleAsync(batch, null, default)))
        {
            await RandomExperiments.AssertSameDistribution(request, counts);
        }
    }

    [Fact]
    public async Task TheMeasuringKernelsGiveTheSameDistributions()
    {
        ShotRequest[] batch =
        [
            .. Protocols.Select((protocol, seed) => RandomExperiments.Request(seed + 2, protocol, 250, qubits: 3)),
        ];
        var results = await new QSharpSimulator(new(0, 0, 0)).SampleAsync(batch, null, default);
        foreach (var (request, counts) in batch.Zip(results))
        {
            await RandomExperiments.AssertSameDistribution(request, counts);
        }
    }

    [Fact]
    public async Task AWideSparseStateIsEvaluatedAndSampledInAnyBasis()
    {
        // cos(0.3)|0...0⟩ + sin(0.3)|1...1⟩ on 130 qubits.
        var all = PauliWord.Of([.. Enumerable.Range(0, 130).Select(q => (q, Pauli.X))]);
        var experiment = new Experiment(
            new(130, [new(PauliSum.Of(-0.3, all.Times(PauliWord.Single(0, Pauli.Z)).Word))])
        );
        var values = await Evaluate(
            new QSharpSimulator(),
            [new(experiment, [PauliSum.Of(1, all), PauliSum.Z(129), PauliSum.X(70)])]
        );
        Close.Equal([Math.Sin(0.6), Math.Cos(0.6), 0], values[0], 1e-12);

        var counts = await new QSharpSimulator().SampleAsync([new(experiment, new(all), 400, 5)], null, default);
        var signs = counts[0].ByOutcome().Sum(entry => entry.Key.Count('1') % 2 == 0 ? entry.Value : -entry.Value);
        Close.Equal([Math.Sin(0.6)], [signs / 400.0], 4 * Math.Cos(0.6) / Math.Sqrt(400));
    }

    [Fact]
    public async Task CancellingStopsARunAndLeavesTheSimulatorSound()
    {
        using var stop = new CancellationTokenSource();
        var request = RandomExperiments.Request(0, Protocol.Expectation, Limits.NoisyShots);
        await Assert.ThrowsAnyAsync<OperationCanceledException>(() =>
            new QSharpSimulator(new(0.1, 0, 0)).SampleAsync([request], new OnProgress(stop.Cancel), stop.Token)
        );
        Assert.Equal(Limits.NoisyShots, (await new QSharpSimulator().SampleAsync([request], null, default))[0].Shots);
    }

    [Fact]
    public async Task RefusesImpossibleNoiseAndNoiseWithoutShots()
    {
        Assert.Throws<InputException>(() => new PauliNoise(0.5, 0.4, 0.2));
        Assert.Throws<InputException>(() => new PauliNoise(double.NaN, 0, 0));
        Assert.Throws<InputException>(() => PauliNoise.Depolarizing(-0.1));
        var error = await Assert.ThrowsAsync<InputException>(() =>
            Evaluate(new QSharpSimulator(PauliNoise.Depolarizing(1)), [])
        );
        Assert.Contains("PlanOptions.Shots", error.Message, StringComparison.Ordinal);
    }

    private static Task<IReadOnlyList<double[]>> Evaluate<T>(T backend, Evaluation[] batch)
        where T : IExactBackend => backend.EvaluateAsync(batch, null, default);

    private sealed class OnProgress(Action action) : IProgress<double>
    {
        public void Report(double value) => action();
    }
}
