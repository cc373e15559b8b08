using ShiftRules.Paulis;

namespace ShiftRules.Plans;

/// <summary>Runs circuits. It gets a whole batch at once, so that it can share work or submit jobs together.</summary>
public interface IBackend
{
    /// <summary>
    /// Runs each request and returns its counts, in order. Counts may fall short of the shots asked for.
    /// </summary>
    /// <param name="batch">The circuits. Those that differ only in their measurement are next to each other.</param>
    /// <param name="progress">Receives the fraction of the batch that is done.</param>
    /// <param name="cancellationToken">Stops the work.</param>
    Task<IReadOnlyList<Counts>> SampleAsync(
        IReadOnlyList<ShotRequest> batch,
        IProgress<double>? progress,
        CancellationToken cancellationToken
    );
}

/// <summary>A simulator, which can also give expectation values without shot noise.</summary>
internal interface IExactBackend : IBackend
{
    /// <summary>
    /// Whether it applies exp(iH) exactly even where the words of H do not commute, with no synthesis.
    /// </summary>
    bool AppliesGatesExactly { get; }

    /// <summary>For each evaluation, the mean of each observable; for an overlap, the one probability.</summary>
    Task<IReadOnlyList<double[]>> EvaluateAsync(
        IReadOnlyList<Evaluation> batch,
        IProgress<double>? progress,
        CancellationToken cancellationToken
    );
}

/// <summary>
/// An experiment and the observables read from it. Experiments that read the same one share its instance.
/// </summary>
/// <param name="Experiment">What is prepared.</param>
/// <param name="Observables">What is read. Empty for an overlap.</param>
/// <param name="GateTolerance">The operator-norm error allowed to the synthesis of the whole circuit.</param>
internal readonly record struct Evaluation(
    Experiment Experiment,
    ImmutableArray<PauliSum> Observables,
    double GateTolerance = 1e-10
);
