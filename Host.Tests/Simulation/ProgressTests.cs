using ShiftRules.Plans;
using ShiftRules.Simulation;

namespace ShiftRules.Tests.Simulation;

public class ProgressTests
{
    private static readonly List<Evaluation> Batch = Batches.Evaluations(
        new(1),
        Samples.Hea(12),
        Protocol.Expectation,
        60
    );

    [Fact]
    public async Task ProgressRisesToOne()
    {
        var seen = new List<double>();
        await ((IExactBackend)new LocalSimulator(2)).EvaluateAsync(
            Batch,
            new Listener(seen.Add),
            CancellationToken.None
        );
        Assert.True(seen.Count > 10);
        Assert.Equal(seen.Order(), seen);
        Assert.Equal(1, seen[^1]);
    }

    [Theory]
    [InlineData(1, 14)]
    [InlineData(2, 14)]
    [InlineData(2, 6)]
    public async Task CancellingStopsARunInTheMiddle(int threads, int tileBits)
    {
        var simulator = Batches.Tiled(threads: threads, tileBits: tileBits);
        Func<IProgress<double>, CancellationToken, Task>[] calls =
        [
            (progress, token) => ((IExactBackend)simulator).EvaluateAsync(Batch, progress, token),
            (progress, token) => Task.FromResult(simulator.AdjointGradient(Samples.Hea(12), null, progress, token)),
        ];
        foreach (var call in calls)
        {
            using var source = new CancellationTokenSource();
            var last = 0.0;
            var listener = new Listener(fraction =>
            {
                last = fraction;
                source.Cancel();
            });
            await Assert.ThrowsAnyAsync<OperationCanceledException>(() => call(listener, source.Token));
            Assert.InRange(last, 1e-9, 0.5);
        }
    }

    [Fact]
    public async Task AnEmptyBatchHasNoResults() => Assert.Empty(await new LocalSimulator().EvaluateAsync());

    [Fact]
    public void ThreadsMustBePositive() => Assert.Throws<InputException>(() => new LocalSimulator(0));

    private sealed class Listener(Action<double> report) : IProgress<double>
    {
        public void Report(double value) => report(value);
    }
}
