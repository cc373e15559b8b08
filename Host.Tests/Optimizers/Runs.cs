using ShiftRules.Circuits;
using ShiftRules.MaxCut;
using ShiftRules.Optimizers;
using ShiftRules.Plans;
using ShiftRules.Simulation;
using ShiftRules.Tests.MaxCut;

namespace ShiftRules.Tests.Optimizers;

/// <summary>What the optimisers' tests share.</summary>
public static class Runs
{
    /// <summary>The maximum of one QAOA layer on the Petersen graph.</summary>
    internal static readonly double PetersenMaximum = 15 * (0.5 + Math.Pow(3, -1.5));

    public static TheoryData<Optimizer> All => [.. Enum.GetValues<Optimizer>()];

    internal static Problem Petersen { get; } = Qaoa.MaxCut(TestGraphs.Petersen, 1);

    internal static Task<OptimizationResult> RunAsync(
        Problem problem,
        Optimizer optimizer,
        double[]? at = null,
        PlanOptions? options = null,
        int? steps = null
    ) =>
        Optimization
            .Plan(problem, at, new() { Optimizer = optimizer, Steps = steps }, options)
            .RunAsync(new LocalSimulator(1));
}

/// <summary>A back end that only samples, and counts the shots that it is asked for.</summary>
internal sealed class CountingBackend : IBackend
{
    private readonly LocalSimulator _simulator = new(1);

    public long Shots { get; private set; }

    public Task<IReadOnlyList<Counts>> SampleAsync(
        IReadOnlyList<ShotRequest> batch,
        IProgress<double>? progress,
        CancellationToken cancellationToken
    )
    {
        Shots += batch.Sum(request => request.Shots);
        return _simulator.SampleAsync(batch, progress, cancellationToken);
    }
}

/// <summary>Keeps every checkpoint.</summary>
internal sealed class Checkpoints : List<Checkpoint>, IProgress<Checkpoint>
{
    public void Report(Checkpoint value) => Add(value);
}
