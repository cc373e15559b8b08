using ShiftRules.Circuits;
using ShiftRules.Plans;
using ShiftRules.Simulation.Execution;
using ShiftRules.Simulation.Kernels;

namespace ShiftRules.Simulation;

/// <summary>
/// The state-vector simulator, in double precision. Its results do not depend on the number of threads. It keeps
/// nothing between calls, and a state that would not fit in memory is refused with an <see cref="InputException"/>.
/// </summary>
/// <param name="threads">How many threads to use; by default, one for each processor.</param>
public sealed class LocalSimulator(int? threads = null) : IExactBackend
{
    private readonly int _threads = UsefulThreads(threads ?? Environment.ProcessorCount);
    private readonly StateVectorEngine _engine = new();

    bool IExactBackend.AppliesGatesExactly => true;

    /// <summary>The vector width and tile size, which tests and benchmarks vary.</summary>
    internal KernelSet Kernels { get; init; } = KernelSet.Fastest;

    /// <inheritdoc/>
    public Task<IReadOnlyList<Counts>> SampleAsync(
        IReadOnlyList<ShotRequest> batch,
        IProgress<double>? progress,
        CancellationToken cancellationToken
    ) =>
        RunByShape(
            batch,
            request => request.Experiment,
            _engine.Sample,
            new(Kernels, _threads, progress, cancellationToken)
        );

    /// <summary>
    /// The exact gradient from one pass forward and one back. It is no shift rule, and no hardware can run it.
    /// </summary>
    /// <param name="problem">The circuit and the observable.</param>
    /// <param name="at">The parameter values; by default the problem's own.</param>
    /// <param name="progress">Receives the fraction that is done.</param>
    /// <param name="cancellationToken">Stops the work.</param>
    public ImmutableArray<double> AdjointGradient(
        Problem problem,
        IReadOnlyList<double>? at = null,
        IProgress<double>? progress = null,
        CancellationToken cancellationToken = default
    )
    {
        cancellationToken.ThrowIfCancellationRequested();
        var context = new SimulationContext(Kernels, _threads, progress, cancellationToken);
        var gradient = _engine.AdjointGradient(problem, problem.Point(at), context);
        context.Finish();
        return [.. gradient];
    }

    Task<IReadOnlyList<double[]>> IExactBackend.EvaluateAsync(
        IReadOnlyList<Evaluation> batch,
        IProgress<double>? progress,
        CancellationToken cancellationToken
    ) =>
        RunByShape(
            batch,
            evaluation => evaluation.Experiment,
            _engine.Evaluate,
            new(Kernels, _threads, progress, cancellationToken)
        );

    private static int UsefulThreads(int threads) =>
        threads > 0
            ? Math.Min(threads, 4 * Environment.ProcessorCount)
            : throw new InputException(Invariant($"found {threads} threads, expected at least 1"));

    /// <summary>
    /// Runs each group of items that can share a compiled circuit, and returns the results in the batch's order.
    /// </summary>
    private static Task<IReadOnlyList<TResult>> RunByShape<TItem, TResult>(
        IReadOnlyList<TItem> batch,
        Func<TItem, Experiment> experimentOf,
        Func<TItem[], double, SimulationContext, TResult[]> run,
        SimulationContext context
    )
    {
        var groups = new Dictionary<ExperimentShape, List<int>>();
        for (var i = 0; i < batch.Count; i++)
        {
            var experiment = experimentOf(batch[i]);
            var shape = new ExperimentShape(experiment.Circuit, experiment.Length, experiment.Protocol);
            if (!groups.TryGetValue(shape, out var group))
            {
                group = [];
                groups[shape] = group;
            }

            group.Add(i);
        }

        var results = new TResult[batch.Count];
        foreach (var group in groups.Values)
        {
            context.Cancellation.ThrowIfCancellationRequested();
            var items = new TItem[group.Count];
            for (var k = 0; k < items.Length; k++)
            {
                items[k] = batch[group[k]];
            }

            var found = run(items, (double)group.Count / batch.Count, context);
            for (var k = 0; k < items.Length; k++)
            {
                results[group[k]] = found[k];
            }
        }

        context.Finish();
        return Task.FromResult<IReadOnlyList<TResult>>(results);
    }

    private sealed record ExperimentShape(BoundCircuit Circuit, int Length, Protocol Protocol);
}
