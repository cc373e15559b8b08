namespace ShiftRules.Plans;

/// <summary>
/// A simulator that can save work by cutting its states short. It keeps to an allowance and reports to it. With none,
/// it discards only rounding.
/// </summary>
internal interface ITruncatingBackend : IExactBackend
{
    Task<IReadOnlyList<Counts>> SampleAsync(
        IReadOnlyList<ShotRequest> batch,
        TruncationAllowance? truncation,
        IProgress<double>? progress,
        CancellationToken cancellationToken
    );

    Task<IReadOnlyList<double[]>> EvaluateAsync(
        IReadOnlyList<Evaluation> batch,
        TruncationAllowance? truncation,
        IProgress<double>? progress,
        CancellationToken cancellationToken
    );

    /// <summary>The simulator for the run of one plan, with that plan's allowance.</summary>
    IExactBackend Within(TruncationAllowance? truncation) => new TruncatingRun(this, truncation);

    private sealed class TruncatingRun(ITruncatingBackend simulator, TruncationAllowance? truncation) : IExactBackend
    {
        public bool AppliesGatesExactly => simulator.AppliesGatesExactly;

        public Task<IReadOnlyList<Counts>> SampleAsync(
            IReadOnlyList<ShotRequest> batch,
            IProgress<double>? progress,
            CancellationToken cancellationToken
        ) => simulator.SampleAsync(batch, truncation, progress, cancellationToken);

        public Task<IReadOnlyList<double[]>> EvaluateAsync(
            IReadOnlyList<Evaluation> batch,
            IProgress<double>? progress,
            CancellationToken cancellationToken
        ) => simulator.EvaluateAsync(batch, truncation, progress, cancellationToken);
    }
}
