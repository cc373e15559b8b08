using ShiftRules.Circuits;
using ShiftRules.Formats;
using ShiftRules.Optimizers;
using ShiftRules.Paulis;
using ShiftRules.Simulation;
using static ShiftRules.Tests.Optimizers.Runs;

namespace ShiftRules.Tests.Optimizers;

public class SampledOptimizationTests
{
    private static readonly Problem Qubit = Samples.Build(
        1,
        PauliSum.Z(0) + (0.5 * PauliSum.X(0)),
        [0.3, 0.4],
        Gate.Named("ry", [0], Angle.Parameter(0)),
        Gate.Named("rz", [0], Angle.Parameter(1))
    );

    [Theory]
    [MemberData(nameof(All), MemberType = typeof(Runs))]
    public async Task ComesCloseWithinItsShots(Optimizer optimizer)
    {
        var backend = new CountingBackend();
        var optimization = Optimization.Plan(
            Petersen,
            [0.1, 0.1],
            new() { Optimizer = optimizer },
            new() { Shots = 300_000, Seed = 1 }
        );
        var result = await optimization.RunAsync(backend);
        var truth = Oracle.Value(Petersen, result.Values);
        Assert.Equal(300_000, backend.Shots);
        Assert.Equal(300_000, result.Value.Cost.Shots);
        Assert.Equal(300_000, optimization.Cost.Shots);
        Assert.Equal(PetersenMaximum, truth, 0.01);
        Assert.Equal(truth, result.Value.Values[0], 4 * result.Value.StandardErrors[0]);
    }

    [Theory]
    [MemberData(nameof(All), MemberType = typeof(Runs))]
    public async Task AnyTotalIsKeptOrRefused(Optimizer optimizer)
    {
        var largestRefused = 0;
        for (var shots = 1; shots < 3000; shots += 1 + (shots / 3))
        {
            var backend = new CountingBackend();
            try
            {
                int? steps = shots % 2 == 0 ? 5 : null;
                var plan = Optimization.Plan(
                    Qubit,
                    null,
                    new() { Optimizer = optimizer, Steps = steps },
                    new() { Shots = shots, Seed = shots }
                );
                var result = await plan.RunAsync(backend);
                Assert.InRange(backend.Shots, 1, shots);
                Assert.True(result.History[^1].Step > 0 && result.Values.All(double.IsFinite));
            }
            catch (InputException)
            {
                Assert.Equal(0, backend.Shots);
                largestRefused = shots;
            }
        }

        Assert.InRange(largestRefused, 1, 60);
    }

    [Theory]
    [InlineData(Optimizer.Descent)]
    [InlineData(Optimizer.Natural)]
    [InlineData(Optimizer.Newton)]
    [InlineData(Optimizer.Qad)]
    public async Task TheFirstStepDoesNotOvershootANearbyMinimum(Optimizer optimizer)
    {
        var hydrogen = ProblemFile.Read(Paths.InRepository("examples/h2.json"));
        for (var seed = 0; seed < 4; seed++)
        {
            var result = await RunAsync(hydrogen, optimizer, options: new() { Shots = 60_000, Seed = seed }, steps: 1);
            Assert.True(Oracle.Value(hydrogen, result.Values) < Oracle.Value(hydrogen));
        }
    }

    [Fact]
    public async Task TheReportedValueIsNotBiasedByTheSearch()
    {
        // A score is the error of the reported value in standard errors, so the scores have mean 0 and spread 1.
        var scores = new List<double>();
        for (var seed = 0; seed < 150; seed++)
        {
            var result = await RunAsync(Qubit, Optimizer.Rotosolve, options: new() { Shots = 2000, Seed = seed });
            scores.Add((result.Value.Values[0] - Oracle.Value(Qubit, result.Values)) / result.Value.StandardErrors[0]);
        }

        Assert.Equal(0, scores.Average(), 0.3);
        Assert.Equal(1, Math.Sqrt(scores.Average(score => score * score)), 0.25);
    }

    [Theory]
    [MemberData(nameof(All), MemberType = typeof(Runs))]
    public async Task StopsByItselfAtAPrecision(Optimizer optimizer)
    {
        var result = await RunAsync(Qubit, optimizer, options: new() { Precision = 0.005, Seed = 2 });
        Assert.Equal(StopReason.Converged, result.StopReason);
        Assert.InRange(result.Value.StandardErrors[0], 0, 0.005);
        Assert.Equal(-Math.Sqrt(1.25), Oracle.Value(Qubit, result.Values), 0.01);
    }

    [Fact]
    public async Task NaturalGradientTakesAFiniteStepAtASingularMetricOnTwentyShots()
    {
        for (var seed = 0; seed < 20; seed++)
        {
            var result = await RunAsync(
                new(Qubit.Circuit, PauliSum.Z(0)),
                Optimizer.Natural,
                [0, 0.4],
                new() { Shots = 20, Seed = seed }
            );
            Assert.InRange(result.Values[0], -1, 1);
        }
    }

    [Theory]
    [MemberData(nameof(All), MemberType = typeof(Runs))]
    public async Task EveryCheckpointLeadsToTheSameEnd(Optimizer optimizer)
    {
        foreach (var shots in (long?[])[null, 5000])
        {
            var settings = new OptimizerOptions { Optimizer = optimizer, Steps = 5 };
            var checkpoints = new Checkpoints();
            await Optimization
                .Plan(Qubit, [0, 0], settings, new() { Shots = shots, Seed = 3 })
                .RunAsync(new LocalSimulator(1), checkpoints);
            foreach (var checkpoint in checkpoints.SkipLast(1))
            {
                var rest = new Checkpoints();
                await Optimization
                    .Plan(Qubit, [0, 0], settings, new() { Shots = shots })
                    .RunAsync(new LocalSimulator(2), rest, Checkpoint.Parse(checkpoint.ToJson()));
                Assert.Equal(checkpoints[^1].ToJson(), rest[^1].ToJson());
            }

            await Assert.ThrowsAsync<InputException>(() =>
                Optimization
                    .Plan(Qubit, [0, 1], settings, new() { Shots = shots })
                    .RunAsync(new LocalSimulator(1), from: checkpoints[0])
            );
        }
    }
}
