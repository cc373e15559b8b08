using System.Runtime.CompilerServices;
using ShiftRules.Circuits;
using ShiftRules.Derivatives;
using ShiftRules.Paulis;
using ShiftRules.Plans;
using ShiftRules.Rules;
using ShiftRules.Simulation;
using ShiftRules.Spectra;

namespace ShiftRules.Tests.Derivatives;

public sealed class ProblemAnalysisTests
{
    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    public async Task AProblemSharedByManyThreadsGivesWhatFreshOnesDo(int seed)
    {
        Problem Fresh() => Samples.Random(seed, qubits: 3, gates: 10, hard: true);
        var shared = Fresh();
        var tasks = Enumerable.Range(0, 12).ToArray();
        var found = await Task.WhenAll(tasks.Select(task => Task.Run(() => Derivative(shared, task))));
        foreach (var task in tasks)
        {
            var expected = await Derivative(Fresh(), task);
            Assert.Equal(expected.Cost, found[task].Cost);
            Assert.Equal<double>(expected.Values, found[task].Values);
        }
    }

    [Fact]
    public void ALaterPlanFindsTheSpectraAndRulesOfAnEarlierOne()
    {
        var problem = Samples.Qaoa3(Graph.Complete(6));
        var spectrum = Frequencies.Whole(problem)[0]!;
        var rule = ProblemAnalysis.Of(problem).Rules.Optimal(spectrum, order: 1);
        Assert.NotNull(rule);
        Assert.Same(spectrum, Frequencies.Whole(problem)[0]);
        Assert.Same(rule, ProblemAnalysis.Of(problem).Rules.Optimal(Spectrum.Of(1, 3, 4, 5, 8, 9), order: 1));
    }

    [Fact]
    public void ADirectionThatHoldsAtOnePointIsNotKept()
    {
        var x = Angle.Parameter(0);
        var problem = Samples.Build(1, PauliSum.Z(0), [0.4], Gate.Named("ry", [0], x * x));
        var analysis = AnalysisOfTangent(problem);
        GC.Collect();
        Assert.False(analysis.IsAlive);
        GC.KeepAlive(problem);
    }

    [Fact]
    public void ARuleBookDoesNotGrowWithoutEnd()
    {
        // These have too many frequencies to be solved for, so they only take up room.
        var book = new RuleBook();
        var first = book.Optimal(Spectrum.Of(1, 3), order: 1);
        for (var i = 1; i <= 70; i++)
        {
            Assert.Null(book.Optimal(Spectrum.Of(Enumerable.Range(i + 1, 16_000).Select(l => (double)l)), order: 1));
        }

        var again = book.Optimal(Spectrum.Of(1, 3), order: 1);
        Assert.NotSame(first, again);
        Assert.Equal<double>(first!.Coefficients, again!.Coefficients);
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private static WeakReference AnalysisOfTangent(Problem problem) =>
        new(ProblemAnalysis.Of(problem).Tangent([0.4], parameter: 0)!.Tight);

    /// <summary>
    /// A sampled gradient, Hessian or metric, at a point and with an objective that depend on the task.
    /// </summary>
    private static async Task<Estimate> Derivative(Problem problem, int task)
    {
        var at = Oracle.Moved(problem.Values!, parameter: 0, by: 0.1 * task);
        var options = new PlanOptions
        {
            Shots = 100_000,
            Seed = task,
            Prefer = task % 2 == 0 ? null : Objective.Circuits,
        };
        var simulator = new LocalSimulator(1);
        return (task % 3) switch
        {
            0 => await Gradient.Plan(problem, at, options: options).RunAsync(simulator),
            1 => (await Hessian.Plan(problem, at, options: options).RunAsync(simulator)).Hessian,
            _ => await Metric.Plan(problem, at, options: options).RunAsync(simulator),
        };
    }
}
