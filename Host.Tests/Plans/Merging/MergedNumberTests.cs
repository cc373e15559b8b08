using ShiftRules.Circuits;
using ShiftRules.Derivatives;
using ShiftRules.Optimizers;
using ShiftRules.Plans;
using ShiftRules.Plans.Combining;
using ShiftRules.Plans.Running;
using ShiftRules.Simulation;
using static ShiftRules.Paulis.PauliSum;

namespace ShiftRules.Tests.Plans.Merging;

/// <summary>The merged circuits themselves, simulated whole with no light cones, give the right numbers.</summary>
public sealed class MergedNumberTests
{
    private static readonly LocalSimulator Simulator = new(1);
    private static readonly PlanOptions Merged = new() { Merge = true, Tolerance = 1e-5 };

    [Theory]
    [InlineData(GradientMethod.Auto, true)]
    [InlineData(GradientMethod.General, true)]
    [InlineData(GradientMethod.Decomposition, false)]
    [InlineData(GradientMethod.Auxiliary, true)]
    [InlineData(GradientMethod.Bandwidth, false)]
    public async Task TheyGiveTheAdjointsGradient(GradientMethod method, bool mergesSplits)
    {
        var mergedPlans = 0;
        var plansWithMergedSplits = 0;
        for (var seed = 0; seed < 16; seed++)
        {
            var problem = LocalProblems.Random(seed);
            var plan = Gradient.Plan(problem, null, method, Merged);

            var whole = SimulateWhole(plan);

            Close.Equal(Simulator.AdjointGradient(problem), whole, 1e-5, $"seed {seed}");
            Close.Equal((await plan.RunAsync(Simulator)).Values, whole, 1e-11, $"seed {seed}");
            var circuits = plan.Data.ForHardware().EvaluationPlan.Evaluations.Select(own => own.Experiment.Circuit);
            mergedPlans += IsMerged(plan) ? 1 : 0;
            plansWithMergedSplits += circuits.Distinct().Count() > 1 ? 1 : 0;
        }

        Assert.InRange(mergedPlans, 8, 16);
        Assert.Equal(mergesSplits, plansWithMergedSplits > 0);
    }

    [Fact]
    public void TheyGiveTheAdjointsGradientWithEveryKindOfGate()
    {
        var mergedPlans = 0;
        for (var seed = 0; seed < 120; seed++)
        {
            var problem = Samples.Random(seed, qubits: 6, parameters: 8, gates: 6, hard: seed % 2 == 1);
            var method = (GradientMethod)(seed / 2 % (int)GradientMethod.Series);
            var plan = Gradient.Plan(problem, null, method, Merged);
            if (IsMerged(plan))
            {
                mergedPlans++;
                Close.Equal(Simulator.AdjointGradient(problem), SimulateWhole(plan), 1e-5, $"seed {seed}");
            }
        }

        Assert.InRange(mergedPlans, 30, 120);
    }

    [Theory]
    [InlineData(HessianMethod.Auto, null)]
    [InlineData(HessianMethod.Auto, HessianScheme.TwoDiagonal)]
    [InlineData(HessianMethod.General, null)]
    [InlineData(HessianMethod.Decomposition, null)]
    public void TheyGiveTheDerivativesOfTheAdjointsGradient(HessianMethod method, HessianScheme? scheme)
    {
        var mergedPlans = 0;
        for (var seed = 0; seed < 24; seed += 2)
        {
            var problem = LocalProblems.Random(seed, parameters: 24);
            var at = problem.Values!;
            var plan = Hessian.Plan(problem, null, new() { Method = method, Scheme = scheme }, Merged);
            if (!IsMerged(plan) || mergedPlans == 3)
            {
                continue;
            }

            // Central differences with this step are good to about 1e-8.
            const double Step = 1e-5;
            ImmutableArray<double> Slopes(int m, double by) =>
                Simulator.AdjointGradient(problem, Oracle.Moved(at, m, by));
            IEnumerable<double> Row(int m) =>
                Slopes(m, Step).Zip(Slopes(m, -Step), (up, down) => (up - down) / (2 * Step));

            Close.Equal(at.SelectMany((_, m) => Row(m)), SimulateWhole(plan), 1e-5, $"seed {seed}");
            mergedPlans++;
        }

        Assert.Equal(3, mergedPlans);
    }

    [Theory]
    [InlineData(QadModelKind.Auto)]
    [InlineData(QadModelKind.Original)]
    [InlineData(QadModelKind.Extended)]
    [InlineData(QadModelKind.Interpolation)]
    public async Task TheyGiveTheSameModels(QadModelKind kind)
    {
        var brick = LocalProblems.Brick(6, layers: 1);
        var problem = new Problem(brick.Circuit, brick.Observable + (3 * Identity), brick.Values);
        var unmerged = Qad.Plan(problem, null, kind, new() { Merge = false });

        var merged = Qad.Plan(problem, null, kind, new() { Merge = true });

        Assert.True(2 * merged.Cost.Evaluations < unmerged.Cost.Evaluations);
        Close.Equal(
            (await PlanRunner.RunAsync(unmerged, Simulator, null, default)).Values,
            SimulateWhole(merged),
            1e-12
        );
        Assert.Equal(kind == QadModelKind.Auto ? merged.Cost : unmerged.Cost, Qad.Plan(problem, null, kind).Cost);
    }

    [Fact]
    public void ASurfaceOfTwoDistantParametersTakesTheCircuitsOfOneCurve()
    {
        var problem = LocalProblems.Brick(6, layers: 1);

        var plan = Landscape.PlanSurface(problem, (0, 10));
        var surface = plan.Shape.Read(new([.. SimulateWhole(plan)], [], [], default));

        Assert.Equal(3, plan.Cost.Evaluations);
        var at = Oracle.Moved(Oracle.Moved(problem.Values!, 0, 0.8), 10, -2);
        Assert.Equal(Oracle.Value(problem, at), surface.Value(at[0], at[10]), 1e-12);
    }

    /// <summary>
    /// Z0 sees only X0 of the generator X0 + X1. But the auxiliary rule inserts X0 X1, and then Z0 sees qubit 1 too.
    /// </summary>
    [Fact]
    public void ASplitThatWidensAConeKeepsOtherShiftsOutOfIt()
    {
        var problem = Samples.Build(
            3,
            Z(0) + Z(2),
            [0.3, 0.7, 1.1],
            Gate.Named("ry", [0], 0.6),
            Gate.Named("ry", [1], Angle.Parameter(1)),
            Gate.Named("cz", [1, 2]),
            Gate.Named("h", [2]),
            Gate.Exp((Angle.Parameter(0), X(0) + X(1))),
            Gate.Named("ry", [2], Angle.Parameter(2))
        );

        var plan = Gradient.Plan(problem, null, GradientMethod.Auxiliary, Merged);

        Assert.True(IsMerged(plan));
        Close.Equal(Oracle.Gradient(problem), SimulateWhole(plan), 1e-9);
    }

    [Theory]
    [InlineData(100, 4, 130, 3000)]
    [InlineData(1000, 4, 130, 30_000)]
    [InlineData(100, 8, 514, 6200)]
    public void AGradientsCircuitsDoNotGrowWithTheWidth(int qubits, int layers, int merged, int unmerged)
    {
        var plan = Gradient.Plan(LocalProblems.Brick(qubits, layers));

        Assert.Equal(merged, plan.Cost.Circuits);
        Assert.Equal(unmerged, plan.Data.UnmergedCost?.Circuits);
    }

    [Fact]
    public void TheOtherWorkloadsTakeWhatTheDocsSay()
    {
        var rungs = Enumerable.Range(0, 50).Select(i => (i, i + 50));
        var multi = LocalProblems.MultiAngle(100, [.. LocalProblems.Ring(100), .. rungs], layers: 2);

        Assert.Equal(56, Gradient.Plan(multi).Cost.Circuits);
        Assert.Equal(424, Gradient.Plan(Samples.Hea(20)).Cost.Circuits);
        Assert.Equal(1618, Hessian.Plan(LocalProblems.Brick(100)).Cost.Evaluations);
    }

    [Fact]
    public void OnlyAutoMergesUnasked()
    {
        var problem = LocalProblems.Brick(8, layers: 1);

        Assert.True(IsMerged(Gradient.Plan(problem)));
        Assert.False(IsMerged(Gradient.Plan(problem, options: new() { Merge = false })));
        Assert.False(IsMerged(Gradient.Plan(problem, options: new() { Merge = true, ReplaysFormat1 = true })));
        Assert.Equal(32, Gradient.Plan(problem, null, GradientMethod.General).Cost.Evaluations);
        Assert.False(IsMerged(Hessian.Plan(problem, null, new() { Method = HessianMethod.General })));
    }

    private static bool IsMerged(Plan plan) => plan.Data.UnmergedCost is not null;

    /// <summary>The numbers from the dense state of each experiment that hardware would run.</summary>
    private static ImmutableArray<double> SimulateWhole(Plan plan)
    {
        var hardware = plan.Data.ForHardware();
        Assert.Equal(plan.Cost, hardware.Cost with { Shots = 0 });
        double[] Outcomes(Evaluation evaluation)
        {
            var state = Oracle.State(evaluation.Experiment.Qubits, evaluation.Experiment.Lower().Gates);
            return [.. evaluation.Observables.Select(observable => Oracle.Mean(state, observable))];
        }

        double[][] outcomes = [.. hardware.EvaluationPlan.Evaluations.Select(Outcomes)];
        return Combiner.FromExactOutcomes(hardware, outcomes, wasSynthesised: false).Values;
    }
}
