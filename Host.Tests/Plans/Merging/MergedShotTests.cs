using ShiftRules.Circuits;
using ShiftRules.Derivatives;
using ShiftRules.Plans;
using ShiftRules.Simulation;
using ShiftRules.Tests.QSharp;
using Xunit.Abstractions;
using static ShiftRules.Paulis.PauliSum;

namespace ShiftRules.Tests.Plans.Merging;

public sealed class MergedShotTests(ITestOutputHelper output)
{
    private static readonly LocalSimulator Simulator = new(1);

    /// <summary>One parameter in four gates. Its four pieces share every shot.</summary>
    private static readonly Problem Shared = LocalProblems.Entangled([1.2], q =>
        Gate.Named("ry", [q], Angle.Parameter(0))
    );

    [Fact]
    public async Task GradientIntervalsCoverOnRandomCircuits()
    {
        GradientMethod[] methods = [GradientMethod.Auto, GradientMethod.General, GradientMethod.Series];
        var scores = new List<double>();
        var mergedPlans = 0;
        for (var seed = 0; seed < 600; seed++)
        {
            var problem = LocalProblems.Random(seed);
            var accuracy = seed % 5 < 2 ? new PlanOptions { Precision = 0.03 } : new() { Shots = 100_000 };
            var plan = Gradient.Plan(problem, null, methods[seed % 3], accuracy with { Seed = seed, Merge = true });
            if (plan.Data.EvaluationPlan.IsMerged)
            {
                mergedPlans++;
                scores.AddRange(Scores(Simulator.AdjointGradient(problem), await plan.RunAsync(Simulator)));
            }
        }

        Assert.InRange(mergedPlans, 300, 600);
        AssertCovered(scores);
    }

    [Fact]
    public async Task HessianIntervalsCover()
    {
        var problem = LocalProblems.Entangled([0.4, 0.9, 1.3, 2], q => Gate.Named("ry", [q], Angle.Parameter(q)));
        problem = new(problem.Circuit, (Z(0) * Z(1)) + (Z(2) * Z(3)) + Z(0) + Z(2), problem.Values);
        var exact = (await Hessian.Plan(problem).RunAsync(Simulator)).Hessian.Values;
        var scores = new List<double>();
        for (var seed = 0; seed < 250; seed++)
        {
            var options = new PlanOptions { Shots = 20_000, Seed = seed };
            var plan = Hessian.Plan(problem, null, new() { Scheme = HessianScheme.Diagonal }, options);
            Assert.True(plan.Data.EvaluationPlan.IsMerged);
            scores.AddRange(Scores(exact, (await plan.RunAsync(Simulator)).Hessian));
        }

        AssertCovered(scores);
    }

    [Fact]
    public async Task CorrelatedPiecesOfOneNumberReachAPrecisionAndAreCovered()
    {
        var exact = Oracle.Gradient(Shared);
        var scores = new List<double>();
        var errors = new List<double>();
        for (var seed = 0; seed < 1000; seed++)
        {
            var options = new PlanOptions
            {
                Precision = 0.03,
                Seed = seed,
                Merge = true,
            };
            var gradient = await Gradient.Plan(Shared, null, GradientMethod.Decomposition, options).RunAsync(Simulator);
            Assert.Equal(2, gradient.Cost.Circuits);
            scores.AddRange(Scores(exact, gradient));
            errors.Add(gradient.StandardErrors[0]);
        }

        AssertCovered(scores);
        Assert.InRange(errors.Average(), 0.024, 0.03);
    }

    [Fact]
    public async Task RandomDrawsThatShareShotsAreCovered()
    {
        var problem = LocalProblems.Entangled([0.5, -0.8], q => Gate.Exp((Angle.Parameter(q / 2), Y(q)), (0.4, Z(q))));
        var exact = Oracle.Gradient(problem);
        var scores = new List<double>();
        for (var seed = 0; seed < 500; seed++)
        {
            var options = new PlanOptions
            {
                Shots = 20_000,
                Seed = seed,
                Merge = true,
                MaxCircuits = 32,
            };
            var plan = Gradient.Plan(problem, null, GradientMethod.Stochastic, options);
            scores.AddRange(Scores(exact, await plan.RunAsync(Simulator)));
        }

        AssertCovered(scores);
    }

    [Fact]
    public async Task ASurfacesErrorCountsTheShotsThatItsSamplesShare()
    {
        var problem = LocalProblems.Entangled([0.2, 0.3, 0.1, 0], q => Gate.Named("ry", [q], Angle.Parameter(q)));
        var exact = Oracle.Value(problem, [1.3, -0.8, 0.1, 0]);
        var scores = new List<double>();
        for (var seed = 0; seed < 1000; seed++)
        {
            var plan = Landscape.PlanSurface(problem, (0, 1), options: new() { Shots = 3000, Seed = seed });
            var surface = await plan.RunAsync(Simulator);
            Assert.Equal(3, surface.Samples.Cost.Circuits);
            scores.Add((surface.Value(1.3, -0.8) - exact) / surface.StandardError(1.3, -0.8));
        }

        AssertCovered(scores);
    }

    [Fact]
    public async Task ShotsFallWithTheCircuits()
    {
        var problem = LocalProblems.Brick(12, layers: 1);
        var options = new PlanOptions { Precision = 0.02, Seed = 1 };

        var merged = await Gradient.Plan(problem, options: options).RunAsync(Simulator);
        var unmerged = await Gradient.Plan(problem, options: options with { Merge = false }).RunAsync(Simulator);

        Assert.True(4 * merged.Cost.Shots < unmerged.Cost.Shots, $"{merged.Cost} against {unmerged.Cost}");

        // A standard error is itself an estimate, here to about half a per cent.
        Assert.InRange(merged.StandardErrors.Max(), 0.018, 0.0202);
    }

    [Fact]
    public async Task AMergedDecompositionIsStillTheDerivativeOfTheNoisyValue()
    {
        var problem = Samples.Build(
            4,
            (X(0) * X(1)) + (Y(0) * Y(1)) + (Z(0) * Z(1)) + Z(2) + X(3),
            [0.4, 0, 0.9, 1.2],
            Gate.Named("ry", [0], Angle.Parameter(0)),
            Gate.Named("crx", [0, 1], Angle.Parameter(1)),
            Gate.Named("rx", [2], Angle.Parameter(2)),
            Gate.Named("ry", [3], Angle.Parameter(3)),
            Gate.Exp((Angle.Parameter(3), X(2)), (0.3, X(3) + Z(3)))
        );
        var backend = new DensityMatrixBackend(new(0.02, 0.01, 0.03));
        var options = new PlanOptions
        {
            Shots = 100_000_000_000_000,
            Tolerance = 1e-10,
            Seed = 1,
            Merge = true,
        };
        async Task<double> NoisyValue(int k, double step) =>
            (await Expectation.Plan(problem, Oracle.Moved(problem.Values!, k, step), options).RunAsync(backend)).Values[
                0
            ];

        var plan = Gradient.Plan(problem, null, GradientMethod.Decomposition, options);
        var gradient = await plan.RunAsync(backend);

        Assert.True(plan.Data.EvaluationPlan.IsMerged);
        for (var k = 0; k < 4; k++)
        {
            Assert.Equal((await NoisyValue(k, 1e-3) - await NoisyValue(k, -1e-3)) / 2e-3, gradient.Values[k], 1e-5);
        }
    }

    /// <summary>Each error in units of its standard error.</summary>
    private static IEnumerable<double> Scores(IReadOnlyList<double> exact, Estimate estimate) =>
        Enumerable
            .Range(0, exact.Count)
            .Where(k => estimate.StandardErrors[k] > 0)
            .Select(k => (estimate.Values[k] - exact[k]) / estimate.StandardErrors[k]);

    private void AssertCovered(List<double> scores)
    {
        var covered = scores.Average(score => Math.Abs(score) <= 1.96 ? 1.0 : 0);
        output.WriteLine(Invariant($"covered {covered:P1} of {scores.Count} numbers"));
        Assert.InRange(covered, 0.93, 0.97);
    }
}
