using ShiftRules.Circuits;
using ShiftRules.Plans;
using ShiftRules.Plans.Merging;
using ShiftRules.Simulation.Execution;
using ShiftRules.Simulation.Kernels;

namespace ShiftRules.Simulation;

/// <summary>
/// Simulates with state vectors or matrix product states, in double precision. Its results depend neither on the number
/// of threads nor on earlier calls. A state that would not fit in memory is refused with an
/// <see cref="InputException"/>.
/// </summary>
/// <param name="threads">How many threads to use; by default, one for each processor.</param>
public sealed class LocalSimulator(int? threads = null) : ITruncatingBackend, IUnmergingBackend
{
    private readonly int _threads = UsefulThreads(threads ?? Environment.ProcessorCount);

    /// <summary>Bit m is set once the <see cref="SimulationMethod"/> m has given a result.</summary>
    private int _usedMethods;

    /// <summary>How a state is held. By default the simulator chooses for each batch.</summary>
    public SimulationMethod Method { get; init; }

    /// <summary>The methods that have given results so far. <see cref="SimulationMethod.Auto"/> is never one.</summary>
    public IReadOnlyList<SimulationMethod> UsedMethods =>
        Array.FindAll([SimulationMethod.StateVector, SimulationMethod.MatrixProductState], method =>
            (_usedMethods & (1 << (int)method)) != 0
        );

    bool IExactBackend.AppliesGatesExactly => true;

    /// <summary>The vector width and tile size, which tests and benchmarks vary.</summary>
    internal KernelSet Kernels { get; init; } = KernelSet.Fastest;

    internal int Threads => _threads;

    /// <inheritdoc/>
    public Task<IReadOnlyList<Counts>> SampleAsync(
        IReadOnlyList<ShotRequest> batch,
        IProgress<double>? progress,
        CancellationToken cancellationToken
    ) => ((ITruncatingBackend)this).SampleAsync(batch, truncation: null, progress, cancellationToken);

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
    ) => EstimateAdjointGradient(problem, tolerance: null, at, progress, cancellationToken).Values;

    /// <summary>
    /// The same gradient with its <see cref="Estimate.BiasBounds"/>, for which a matrix product state may be truncated.
    /// </summary>
    /// <param name="problem">The circuit and the observable.</param>
    /// <param name="tolerance">The bias allowed in each derivative. With null it is at rounding level.</param>
    /// <param name="at">The parameter values; by default the problem's own.</param>
    /// <param name="progress">Receives the fraction that is done.</param>
    /// <param name="cancellationToken">Stops the work.</param>
    public Estimate EstimateAdjointGradient(
        Problem problem,
        double? tolerance,
        IReadOnlyList<double>? at = null,
        IProgress<double>? progress = null,
        CancellationToken cancellationToken = default
    )
    {
        cancellationToken.ThrowIfCancellationRequested();
        var options = new PlanOptions { Tolerance = tolerance, Seed = 0 }.Resolved();
        var context = new SimulationContext(Kernels, _threads, progress, cancellationToken);
        var gradient = Engines(null).AdjointGradient(problem, problem.Point(at), options.Tolerance, context);
        context.Finish();
        return gradient;
    }

    Task<IReadOnlyList<double[]>> IExactBackend.EvaluateAsync(
        IReadOnlyList<Evaluation> batch,
        IProgress<double>? progress,
        CancellationToken cancellationToken
    ) => ((ITruncatingBackend)this).EvaluateAsync(batch, truncation: null, progress, cancellationToken);

    bool IUnmergingBackend.PrefersUnmerged(RivalBatches rivals, CancellationToken cancellationToken) =>
        SamplingWork.PrefersUnmerged(rivals, new SamplingWork(Method, cancellationToken).Of);

    internal EngineChooser Engines(TruncationAllowance? truncation) =>
        Method is >= SimulationMethod.Auto and <= SimulationMethod.MatrixProductState
            ? new(Method, truncation, used => Interlocked.Or(ref _usedMethods, 1 << (int)used))
            : throw new InputException(Invariant($"found the simulation method {Method}, which does not exist"));

    private static int UsefulThreads(int threads) =>
        threads > 0
            ? Math.Min(threads, 4 * Environment.ProcessorCount)
            : throw new InputException(Invariant($"found {threads} threads, expected at least 1"));

    Task<IReadOnlyList<Counts>> ITruncatingBackend.SampleAsync(
        IReadOnlyList<ShotRequest> batch,
        TruncationAllowance? truncation,
        IProgress<double>? progress,
        CancellationToken cancellationToken
    )
    {
        var context = new SimulationContext(Kernels, _threads, progress, cancellationToken);
        var counts = ExperimentGroups.Run(batch, request => request.Experiment, Engines(truncation).Sample, context);
        context.Finish();
        return Task.FromResult<IReadOnlyList<Counts>>(counts);
    }

    Task<IReadOnlyList<double[]>> ITruncatingBackend.EvaluateAsync(
        IReadOnlyList<Evaluation> batch,
        TruncationAllowance? truncation,
        IProgress<double>? progress,
        CancellationToken cancellationToken
    )
    {
        var context = new SimulationContext(Kernels, _threads, progress, cancellationToken);
        var engines = Engines(truncation);
        var outcomes = ExperimentGroups.Run(batch, evaluation => evaluation.Experiment, engines.Evaluate, context);
        context.Finish();
        return Task.FromResult<IReadOnlyList<double[]>>(outcomes);
    }
}
