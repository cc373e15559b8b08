using ShiftRules.Circuits;
using ShiftRules.Formats;
using ShiftRules.Optimizers;
using ShiftRules.Plans;
using ShiftRules.Simulation;
using static ShiftRules.Tests.Optimizers.Runs;

namespace ShiftRules.Tests.Optimizers;

/// <summary>A run says that it has converged only at a minimum, and says so if it cannot move.</summary>
public class ConvergenceTests
{
    private static readonly Angle A = Angle.Parameter(0);
    private static readonly Angle B = Angle.Parameter(1);

    private static readonly PlanOptions[] Accuracies =
    [
        new(),
        new() { Precision = 0.01, Seed = 1 },
        new() { Shots = 100_000, Seed = 1 },
    ];

    [Theory]
    [MemberData(nameof(All), MemberType = typeof(Runs))]
    public async Task LeavesEveryTrap(Optimizer optimizer)
    {
        PlanOptions[] accuracies = [.. Accuracies[..2], new() { Shots = 10_000_000, Seed = 1 }];
        foreach (var (name, (problem, escaped)) in Traps.All)
        {
            foreach (var options in accuracies)
            {
                var result = await RunAsync(problem, optimizer, options: options);
                Assert.True(Oracle.Value(problem, result.Values) < escaped, $"{name} with {options}");
                Assert.Empty(result.Warnings);
            }
        }
    }

    [Theory]
    [InlineData(Optimizer.Descent)]
    [InlineData(Optimizer.Natural)]
    public async Task NoSeedConvergesInATrap(Optimizer optimizer)
    {
        foreach (var (name, (problem, escaped)) in Traps.All)
        {
            var lastSeed = name == "QAOA at zero" ? 10 : 4;
            for (var seed = 2; seed <= lastSeed; seed++)
            {
                var result = await RunAsync(problem, optimizer, options: new() { Precision = 0.01, Seed = seed });
                Assert.Equal(StopReason.Converged, result.StopReason);
                Assert.True(Oracle.Value(problem, result.Values) < escaped, $"{name} with the seed {seed}");
            }
        }
    }

    [Fact]
    public async Task ARunThatEndsJustAfterAPushGivesThePointWhereItHadSettled()
    {
        var problem = Traps.Rotations("-Z0 - Z1", [0, 0], A, B);
        var checkpoints = new Checkpoints();
        var options = new PlanOptions { Precision = 0.002, Seed = 1 };
        var settings = new OptimizerOptions
        {
            Optimizer = Optimizer.Descent,
            LearningRate = 0.1,
            Steps = 6,
        };

        var result = await Optimization
            .Plan(problem, null, settings, options)
            .RunAsync(new LocalSimulator(1), checkpoints);

        Assert.Equal(5, checkpoints[^1].State.LastPush!.Step);
        Assert.Equal(StopReason.Steps, result.StopReason);
        Assert.Equal(-2, Oracle.Value(problem, result.Values), 1e-4);
    }

    [Fact]
    public async Task NoiseInAnEarlyValueDoesNotBringARunBackToItsRoughPoint()
    {
        var hydrogen = ProblemFile.Read(Paths.InRepository("examples/h2.json"));
        double[] minimum = [0.2261, 0, 0];
        for (var seed = 1; seed <= 10; seed++)
        {
            var result = await RunAsync(hydrogen, Optimizer.Newton, minimum, new() { Shots = 1_000_000, Seed = seed });
            Assert.Equal(Oracle.Value(hydrogen, minimum), Oracle.Value(hydrogen, result.Values), 2e-4);
        }
    }

    [Theory]
    [InlineData(Optimizer.Qad)]
    [InlineData(Optimizer.Rotosolve)]
    public async Task AMethodThatSearchesTheWholeCostFunctionIsNotPushed(Optimizer optimizer)
    {
        var checkpoints = new Checkpoints();
        var problem = Traps.Rotations("Z0", [0], A);
        var optimization = Optimization.Plan(problem, null, new() { Optimizer = optimizer }, Accuracies[1]);

        var result = await optimization.RunAsync(new LocalSimulator(1), checkpoints);

        Assert.Equal(StopReason.Converged, result.StopReason);
        Assert.Equal(-1, Oracle.Value(problem, result.Values), 0.01);
        Assert.Null(checkpoints[^1].State.LastPush);
    }

    [Theory]
    [MemberData(nameof(All), MemberType = typeof(Runs))]
    public async Task HugeAnglesStallARunBeforeItTakesAStep(Optimizer optimizer)
    {
        Problem[] problems =
        [
            Traps.Rotations("Z0 + Z1", [1e16, -3e16], A, B),
            Traps.Rotations("Z0 + Z1", [0.1, 0.2], A + 1e16, 1e17 * B),
        ];
        foreach (var (problem, options) in problems.SelectMany(problem => Accuracies.Select(own => (problem, own))))
        {
            var optimization = Optimization.Plan(problem, null, new() { Optimizer = optimizer }, options);
            var result = await optimization.RunAsync(new LocalSimulator(1));
            Assert.Equal(StopReason.Stalled, result.StopReason);
            Assert.Equal(1, result.Value.Cost.Evaluations);
            Assert.Contains("cannot move", Assert.Single(result.Warnings), StringComparison.Ordinal);
            Assert.Equal<string>(result.Warnings, optimization.Warnings);
        }
    }

    [Theory]
    [MemberData(nameof(All), MemberType = typeof(Runs))]
    public async Task OneHugeAngleIsNamedAndTheOthersStillMove(Optimizer optimizer)
    {
        var problem = Traps.Rotations("Z0 + Z1", [0.4, 1e16], A, B);
        foreach (var options in Accuracies)
        {
            var result = await RunAsync(problem, optimizer, options: options);
            Assert.NotEqual(StopReason.Converged, result.StopReason);
            Assert.Equal(-1, Math.Cos(result.Values[0]), 0.01);
            var warning = Assert.Single(result.Warnings);
            Assert.Contains($"cannot move {problem.Circuit.Parameters[1]} as", warning, StringComparison.Ordinal);
        }
    }

    [Theory]
    [InlineData(1e9, StopReason.Converged)]
    [InlineData(1e14, StopReason.Stalled)]
    public async Task LargeAnglesStallARunOnlyWhereRoundingMatters(double start, StopReason reason)
    {
        var result = await RunAsync(Traps.Rotations("Z0", [start], A), Optimizer.Descent);
        Assert.Equal(reason, result.StopReason);
        Assert.Equal(-1, result.Value.Values[0], 1e-3);
    }

    [Theory]
    [InlineData(Optimizer.Descent)]
    [InlineData(Optimizer.Natural)]
    [InlineData(Optimizer.Adam)]
    public async Task ATinyLearningRateIsNoConvergence(Optimizer optimizer)
    {
        foreach (var options in Accuracies)
        {
            foreach (var rate in (double[])[1e-300, 1e-12])
            {
                var result = await RunAtRateAsync(Traps.Rotations("Z0 + Z1", [0.4, 1], A, B), optimizer, rate, options);
                Assert.Equal(options.Shots is null ? StopReason.Stalled : StopReason.Shots, result.StopReason);
                Assert.Contains("learning rate", Assert.Single(result.Warnings), StringComparison.Ordinal);
            }
        }
    }

    [Fact]
    public async Task ARateThatSuitsOnlyOneParameterNamesTheOther()
    {
        var problem = Traps.Rotations("Z0 + Z1", [0.4, 1e6], A, B / 1e6);
        var result = await RunAtRateAsync(problem, Optimizer.Descent, 0.5, new());
        Assert.Equal(StopReason.Stalled, result.StopReason);
        var warning = Assert.Single(result.Warnings);
        Assert.Contains($"to move {problem.Circuit.Parameters[1]}, where", warning, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData(Optimizer.Descent, 0.02)]
    [InlineData(Optimizer.Descent, 1)]
    [InlineData(Optimizer.Natural, 0.03)]
    [InlineData(Optimizer.Adam, 0.02)]
    public async Task AModestLearningRateConvergesWithNoWarning(Optimizer optimizer, double rate)
    {
        var problem = Traps.Rotations("Z0", [2.5], A);
        foreach (var options in Accuracies[..2])
        {
            var result = await RunAtRateAsync(problem, optimizer, rate, options);
            Assert.Equal(StopReason.Converged, result.StopReason);
            Assert.Equal(-1, Oracle.Value(problem, result.Values), 0.015);
            Assert.Empty(result.Warnings);
        }
    }

    [Fact]
    public async Task TheToolWarnsOfARunThatCannotMove()
    {
        var hydrogen = Paths.InRepository("examples/h2.json");
        var json = await Cli.JsonAsync("optimize", hydrogen, "--at", "1e16,0.1,0.2");
        Assert.Equal("stalled", json.Field("stopReason").GetString());
        Assert.Contains("cannot move double", Assert.Single(json.Texts("warnings")), StringComparison.Ordinal);

        var dry = await Cli.JsonAsync("optimize", hydrogen, "--at", "1e16,0.1,0.2", "--dry-run");
        Assert.Equal(json.Texts("warnings"), dry.Texts("warnings"));
    }

    private static Task<OptimizationResult> RunAtRateAsync(
        Problem problem,
        Optimizer optimizer,
        double rate,
        PlanOptions options
    ) =>
        Optimization
            .Plan(problem, null, new() { Optimizer = optimizer, LearningRate = rate }, options)
            .RunAsync(new LocalSimulator(1));
}
