using ShiftRules.Circuits;
using ShiftRules.Formats;
using ShiftRules.Optimizers;
using ShiftRules.Paulis;
using ShiftRules.Simulation;
using static ShiftRules.Tests.Optimizers.Runs;

namespace ShiftRules.Tests.Optimizers;

public class ExactOptimizationTests
{
    [Theory]
    [MemberData(nameof(All), MemberType = typeof(Runs))]
    public async Task ReachesThePetersenMaximumEvenFromARidgeOrASaddle(Optimizer optimizer)
    {
        double[][] starts =
        [
            [0.1, 0.1],
            [1.5, 1],
            [0, 0],
        ];
        foreach (var start in starts)
        {
            var result = await RunAsync(Petersen, optimizer, start);
            Assert.Equal(StopReason.Converged, result.StopReason);
            Assert.Equal(PetersenMaximum, result.Value.Values[0], 1e-7);
            Assert.Equal(Oracle.Value(Petersen, result.Values), result.Value.Values[0], 1e-11);
            Assert.Equal(
                result.History.Select(entry => entry.Value).Order(),
                result.History.Select(entry => entry.Value)
            );
            Assert.Equal(result.Value.Cost, result.History[^1].Cost);
        }
    }

    [Theory]
    [MemberData(nameof(All), MemberType = typeof(Runs))]
    public async Task EndsAtAStationaryPointOfEveryKindOfProblem(Optimizer optimizer)
    {
        var a = Angle.Parameter(0);
        var b = Angle.Parameter(1);
        var curved = Samples.Build(
            2,
            PauliSum.Z(0) + (0.7 * PauliSum.X(1)),
            [0.9, 0],
            Gate.Named("rx", [0], a * a),
            Gate.Named("ry", [1], a * b)
        );
        string[] names = ["drift", "unused-and-phase", "cancelling", "near-degenerate"];
        var references = names.Select(name => (name, References.Load(name).Problem));
        foreach (var (name, problem) in references.Append(("curved", curved)))
        {
            var result = await RunAsync(problem, optimizer);
            Assert.True(result.Value.Values[0] <= Oracle.Value(problem) + 1e-11, name);
            Assert.Equal(Oracle.Value(problem, result.Values), result.Value.Values[0], 1e-10);
            Close.Equal(result.Values.Select(_ => 0.0), Oracle.Gradient(problem, result.Values), 5e-3, name);
        }
    }

    [Theory]
    [MemberData(nameof(All), MemberType = typeof(Runs))]
    public async Task LeavesAMaximumWithASingularMetricAtAnyScale(Optimizer optimizer)
    {
        var a = Angle.Parameter(0);
        var b = Angle.Parameter(1);
        var problem = Samples.Build(
            2,
            (1e-6 * (PauliSum.Z(0) + PauliSum.Z(1))) + PauliSum.Identity,
            [0, 0, 0, 7],
            Gate.Named("ry", [0], 1e4 * a),
            Gate.Named("rx", [1], b / 1e4),
            Gate.Named("ry", [0], Angle.Parameter(2))
        );
        var result = await RunAsync(problem, optimizer);
        Assert.Equal(1 - 2e-6, result.Value.Values[0], 1e-13);
        Assert.Equal(7, result.Values[3]);
    }

    [Theory]
    [MemberData(nameof(All), MemberType = typeof(Runs))]
    public async Task StaysInsideTheDomainOfItsAngles(Optimizer optimizer)
    {
        // The cost falls towards t = 0, where the root ends.
        var problem = ProblemFile.Parse(
            """
            {
              "qubits": 1, "parameters": {"t": 0.3}, "observable": "-Z0",
              "gates": [{"gate": "ry", "qubits": [0], "angle": "sqrt(t)"}]
            }
            """
        );
        Assert.Equal(-1, (await RunAsync(problem, optimizer)).Value.Values[0], 1e-6);
    }

    [Theory]
    [MemberData(nameof(All), MemberType = typeof(Runs))]
    public async Task AProblemWithNothingToVaryEndsAtOnce(Optimizer optimizer)
    {
        (PauliSum Observable, double[] Values, double Value)[] cases =
        [
            (PauliSum.Z(0), [], -1),
            (PauliSum.Z(0), [0.3], -1),
            (2 * PauliSum.Identity, [0.3], 2),
        ];
        foreach (var (observable, values, value) in cases)
        {
            var problem = Samples.Build(1, observable, values, Gate.Named("x", [0]));
            var result = await RunAsync(problem, optimizer, options: new() { Shots = values.Length == 0 ? null : 10 });
            Assert.Equal(value, result.Value.Values[0]);
            Assert.Equal(StopReason.Converged, result.StopReason);
            Assert.Equal(0, result.History[^1].Step);
        }
    }

    [Theory]
    [MemberData(nameof(All), MemberType = typeof(Runs))]
    public async Task NeverExceedsABudgetOfCircuits(Optimizer optimizer)
    {
        var problem = Samples.Hea(2, 1);
        foreach (var budget in (long[])[97, 131, 140])
        {
            var settings = new OptimizerOptions
            {
                Optimizer = optimizer,
                Budget = budget,
                Convergence = 1e-300,
            };
            var result = await Optimization.Plan(problem, null, settings).RunAsync(new LocalSimulator(1));
            Assert.InRange(result.Value.Cost.Circuits, 1, budget);
            Assert.Equal(Oracle.Value(problem, result.Values), result.Value.Values[0], 1e-12);
        }

        Assert.Throws<InputException>(() =>
            Optimization.Plan(problem, null, new() { Optimizer = optimizer, Budget = 3 })
        );
    }

    [Fact]
    public async Task RotosolveFindsTheGlobalMinimumOfALineInOneSweep()
    {
        var t = Angle.Parameter(0);
        var problem = Samples.Build(
            2,
            PauliSum.Z(0) + (0.8 * PauliSum.X(1)),
            [0.2],
            Gate.Named("rx", [0], t),
            Gate.Named("ry", [1], 5 * t)
        );
        var result = await RunAsync(problem, Optimizer.Rotosolve, steps: 1);
        var lowest = Enumerable
            .Range(0, 200_000)
            .Select(i => Math.Tau * i / 200_000)
            .Min(x => Math.Cos(x) + (0.8 * Math.Sin(5 * x)));
        Assert.Equal(lowest, result.Value.Values[0], 1e-8);
        Assert.Equal(Optimization.Plan(problem, null, new() { Steps = 1 }).Cost, result.Value.Cost);
    }

    [Fact]
    public async Task AGivenLearningRateMakesTheTextbookSteps()
    {
        var problem = Samples.Build(1, PauliSum.Z(0), [0.4], Gate.Named("rx", [0], 2 * Angle.Parameter(0)));
        async Task<double> StepAsync(Optimizer optimizer)
        {
            var settings = new OptimizerOptions
            {
                Optimizer = optimizer,
                LearningRate = 0.1,
                Steps = 1,
            };
            var result = await Optimization.Plan(problem, null, settings).RunAsync(new LocalSimulator(1));
            return result.Values[0] - 0.4;
        }

        // The cost function is cos 2x. Its metric is 1, which the natural gradient raises by 0.0025.
        Assert.Equal(0.1 * 2 * Math.Sin(0.8), await StepAsync(Optimizer.Descent), 1e-12);
        Assert.Equal(0.1 * 2 * Math.Sin(0.8) / 1.0025, await StepAsync(Optimizer.Natural), 1e-12);
        Assert.Equal(0.1, await StepAsync(Optimizer.Adam), 1e-8);
    }

    [SharedFact]
    public async Task RotosolveBringsLithiumHydrideToChemicalAccuracy()
    {
        var result = await RunAsync(References.LiH().Problem, Optimizer.Rotosolve, steps: 1);
        Assert.InRange(result.Value.Values[0], -7.882763, -7.882762 + 0.0016);
    }
}
