using ShiftRules.Circuits;
using ShiftRules.Derivatives;
using ShiftRules.Formats;
using ShiftRules.Optimizers;
using ShiftRules.Plans;
using ShiftRules.QSharp;
using ShiftRules.Simulation;
using ShiftRules.Tests.Optimizers;

namespace ShiftRules.Tests.Plans.Merging;

/// <summary>Merged plans on simulators, in optimisers and in the tool.</summary>
public sealed class MergedRunTests
{
    private static readonly LocalSimulator Simulator = new(1);
    private static readonly LocalSimulator VectorsOnly = new(1) { Method = SimulationMethod.StateVector };
    private static readonly PlanOptions Sampled = new() { Shots = 200_000, Seed = 1 };
    private static readonly Problem Narrow = LocalProblems.Brick(8, layers: 1);
    private static readonly Problem Wide = LocalProblems.Brick(40, layers: 1);

    /// <summary>A ring with chords that no ordering of its 96 qubits keeps short.</summary>
    private static readonly Problem Tangled = LocalProblems.MultiAngle(
        96,
        [.. LocalProblems.Ring(96), .. new Random(1).Qubits(96, 96).Chunk(2).Select(pair => (pair[0], pair[1]))],
        layers: 1
    );

    [Fact]
    public async Task AWideChainIsSampledMerged()
    {
        var plan = Gradient.Plan(Wide, options: Sampled);

        var gradient = await plan.RunAsync(Simulator);

        Assert.Equal(plan.Cost, gradient.Cost);
        Assert.InRange(plan.Cost.Circuits, 1, 12);
        Close.Equal(Simulator.AdjointGradient(Wide), gradient.Values, 5 * gradient.StandardErrors.Max());
    }

    [Fact]
    public async Task WhatASimulatorCannotSampleMergedRunsUnmerged()
    {
        (Problem, IBackend)[] cases = [(Tangled, Simulator), (Wide, VectorsOnly), (Wide, new Wrapped(VectorsOnly))];
        foreach (var (problem, backend) in cases)
        {
            var expected = await Gradient.Plan(problem, options: Sampled with { Merge = false }).RunAsync(backend);
            var plan = Gradient.Plan(problem, options: Sampled);

            var gradient = await plan.RunAsync(backend);

            Assert.True(plan.Cost.Circuits < expected.Cost.Circuits);
            Assert.Equal(expected.Cost, gradient.Cost);
            Assert.Equal(expected.Values, gradient.Values.AsEnumerable());
        }
    }

    [Theory]
    [InlineData(4, true)]
    [InlineData(40, false)]
    public async Task TheQSharpSimulatorMergesOnlyNarrowCircuits(int qubits, bool isMerged)
    {
        var gates = Enumerable.Range(0, qubits).Select(q => Gate.Named("ry", [q], Angle.Parameter(q)));
        var observable = Enumerable.Range(0, qubits).Select(Paulis.PauliSum.X).Aggregate((sum, term) => sum + term);
        var problem = Samples.Build(qubits, observable, new double[qubits], gates);

        var gradient = await Gradient.Plan(problem, options: Sampled).RunAsync(new QSharpSimulator());

        Assert.Equal(isMerged ? 2 : 2 * qubits, gradient.Cost.Circuits);
        Close.Equal(Enumerable.Repeat(1.0, qubits), gradient.Values, 1e-12);
    }

    [Fact]
    public async Task CapsThatOnlyTheMergedPlanMeetsAreKept()
    {
        var plan = Gradient.Plan(
            Wide,
            options: new()
            {
                Shots = 24,
                MaxCircuits = 12,
                Seed = 1,
            }
        );

        Assert.Equal(plan.Cost, (await plan.RunAsync(Simulator)).Cost);
        await Assert.ThrowsAsync<InputException>(() => plan.RunAsync(VectorsOnly));
    }

    [Fact]
    public async Task AMoveOfRotosolveTakesAWholeClassToItsMinimum()
    {
        var problem = LocalProblems.Brick(8, layers: 2);
        var checkpoints = new Checkpoints();

        await Optimization.Plan(problem, null, new() { Steps = 1 }).RunAsync(Simulator, checkpoints);

        var moves = checkpoints.Zip(checkpoints.Skip(1)).Take(3).ToList();
        foreach (var (before, after) in moves)
        {
            var moved = Enumerable.Range(0, 32).Where(k => before.Values[k] != after.Values[k]).ToList();
            var value = Oracle.Value(problem, after.Values);
            Assert.True(moved.Count > 1);
            Assert.Equal(value, after.State.Position.Value!.Value, 1e-12);
            Assert.All(moved, k => Assert.Equal(0, Simulator.AdjointGradient(problem, after.Values)[k], 1e-7));
            Assert.All(moved, k => Assert.True(value <= Oracle.Value(problem, Oracle.Moved(after.Values, k, Math.PI))));
        }

        Assert.Equal(197, Optimization.Plan(LocalProblems.Brick(100)).StepCost.Circuits);
    }

    [Fact]
    public void ACapThatOnlySingleParametersMeetKeepsRotosolveUnmerged()
    {
        var options = new PlanOptions { MaxCircuits = 4 };
        var unmerged = Optimization.Plan(Narrow, options: options with { Merge = false });

        Assert.Equal(unmerged.StepCost, Optimization.Plan(Narrow, options: options).StepCost);
    }

    [Theory]
    [InlineData(Optimizer.Rotosolve)]
    [InlineData(Optimizer.Adam)]
    public async Task ARunGoesOnMergedOrUnmergedAsItBegan(Optimizer optimizer)
    {
        var settings = new OptimizerOptions { Optimizer = optimizer, Steps = 2 };
        foreach (var beganMerged in new[] { true, false })
        {
            var checkpoints = new Checkpoints();
            var begun = Optimization.Plan(Narrow, null, settings, Sampled with { Merge = beganMerged ? null : false });
            var expected = await begun.RunAsync(Simulator, checkpoints);

            // Without the option, an unmerged checkpoint is as one of a release that could not merge.
            var stored = Checkpoint.Parse(checkpoints[1].ToJson().Replace(",\"merge\":false", ""));
            var resumed = await Optimization.Plan(Narrow, null, settings, Sampled).RunAsync(Simulator, null, stored);

            Assert.Equal(beganMerged, stored.State.IsMerged);
            Assert.Equal(expected.History, resumed.History.AsEnumerable());
            var other = Optimization.Plan(Narrow, null, settings, Sampled with { Merge = true });
            var refusal = await Assert.ThrowsAsync<InputException>(() => other.RunAsync(Simulator, null, stored));
            Assert.Contains("PlanOptions.Merge", refusal.Message);
        }
    }

    [Fact]
    public async Task TheToolSaysWhatMergingSavesAndWhenItIsUndone()
    {
        using var scratch = new Scratch();
        var file = scratch.PathOf("wide.json");
        await File.WriteAllTextAsync(file, ProblemFile.Write(Wide));

        var planned = await Cli.JsonAsync("grad", file, "--dry-run");
        var off = await Cli.JsonAsync("grad", file, "--dry-run", "--merge", "no");
        var named = await Cli.JsonAsync("grad", file, "--dry-run", "--method", "general", "--merge", "yes");
        var undone = await Cli.JsonAsync("grad", file, "--shots", "1e5", "--simulator", "statevector");

        Assert.Equal(off.Number("cost.circuits"), planned.Number("unmerged.circuits"));
        Assert.False(off.TryGetProperty("unmerged", out _));
        Assert.Equal(planned.Number("cost.evaluations"), named.Number("cost.evaluations"));
        Assert.Equal(off.Number("cost.circuits"), undone.Number("cost.circuits"));
        Assert.Contains(undone.Texts("notes"), note => note!.Contains("run unmerged", StringComparison.Ordinal));
    }

    [Fact]
    public async Task AnOptimisationThatCannotBeSampledMergedRunsUnmergedThroughout()
    {
        var problem = LocalProblems.Brick(12, layers: 1);
        var settings = new OptimizerOptions { Optimizer = Optimizer.Adam, Steps = 2 };
        var backend = new Wrapped(Simulator) { MostShifts = 2 };
        var expected = await Optimization
            .Plan(problem, null, settings, Sampled with { Merge = false })
            .RunAsync(backend);
        var notes = new List<string>();

        var result = await Optimization
            .Plan(problem, null, settings, Sampled)
            .RunAsync(backend, null, null, notes.Add, default);

        Assert.Equal(expected.History, result.History.AsEnumerable());
        Assert.Contains("run unmerged", Assert.Single(notes));
    }

    /// <summary>A user's back end around a simulator. It may have no room for experiments with many shifts.</summary>
    private sealed class Wrapped(IBackend simulator) : IBackend
    {
        public int MostShifts { get; init; } = int.MaxValue;

        public Task<IReadOnlyList<Counts>> SampleAsync(
            IReadOnlyList<ShotRequest> batch,
            IProgress<double>? progress,
            CancellationToken cancellationToken
        ) =>
            batch.Any(request => request.Experiment.Shifts.Length > MostShifts)
                ? throw new InputException("no room") { IsOutOfRoom = true }
                : simulator.SampleAsync(batch, progress, cancellationToken);
    }
}
