using ShiftRules.Plans;
using ShiftRules.Plans.Arranging;
using ShiftRules.Plans.Merging;
using ShiftRules.Simulation.Noise;

namespace ShiftRules.Simulation;

/// <summary>
/// The local simulator with gate noise and readout error, for plans with shots. Every shot is an independent draw, and
/// results do not depend on the number of threads. Work that would take hours is refused with an
/// <see cref="InputException"/>.
/// </summary>
/// <param name="noise">The noise of the gates, if any.</param>
/// <param name="simulator">
/// Gives the threads, and holds the pure states. If it has a <see cref="LocalSimulator.Method"/> other than
/// <see cref="SimulationMethod.Auto"/>, no density matrices are used.
/// </param>
public sealed class NoisySimulator(GateNoise? noise = null, LocalSimulator? simulator = null)
    : ITruncatingBackend,
        IUnmergingBackend
{
    private readonly LocalSimulator _simulator = simulator ?? new();

    /// <summary>Null also where all its chances are 0.</summary>
    private readonly GateNoise? _noise = noise?.Total > 0 ? noise : null;

    /// <summary>The errors in recording the measured bits, if any.</summary>
    public ReadoutError? ReadoutError { get; init; }

    bool IExactBackend.AppliesGatesExactly => _noise is null;

    /// <summary>Whether any shots so far came from a density matrix.</summary>
    internal bool UsedDensityMatrices { get; private set; }

    /// <inheritdoc/>
    public Task<IReadOnlyList<Counts>> SampleAsync(
        IReadOnlyList<ShotRequest> batch,
        IProgress<double>? progress,
        CancellationToken cancellationToken
    ) => ((ITruncatingBackend)this).SampleAsync(batch, truncation: null, progress, cancellationToken);

    Task<IReadOnlyList<double[]>> IExactBackend.EvaluateAsync(
        IReadOnlyList<Evaluation> batch,
        IProgress<double>? progress,
        CancellationToken cancellationToken
    ) => throw NeedsShots();

    bool IUnmergingBackend.PrefersUnmerged(RivalBatches rivals, CancellationToken cancellationToken) =>
        _noise is null
            ? ((IUnmergingBackend)_simulator).PrefersUnmerged(rivals, cancellationToken)
            : SamplingWork.PrefersUnmerged(rivals, batch => RunOf(batch, _noise, null).Work(cancellationToken));

    internal static InputException NeedsShots() =>
        new("noise is simulated only with shots: set PlanOptions.Shots or PlanOptions.Precision");

    /// <summary>Refuses a plan whose main round would take hours, before its pilot round has run.</summary>
    internal void CheckWork(SampledPlanData plan, CancellationToken cancellationToken)
    {
        if (_noise is not null)
        {
            RunOf(plan.Rounds()[^1], _noise, TruncationAllowance.For(plan)).CheckWork(cancellationToken);
        }
    }

    Task<IReadOnlyList<double[]>> ITruncatingBackend.EvaluateAsync(
        IReadOnlyList<Evaluation> batch,
        TruncationAllowance? truncation,
        IProgress<double>? progress,
        CancellationToken cancellationToken
    ) => throw NeedsShots();

    /// <summary>
    /// If each pure state is within δ of the true one, so is their mixture. Readout error adds nothing to that.
    /// </summary>
    async Task<IReadOnlyList<Counts>> ITruncatingBackend.SampleAsync(
        IReadOnlyList<ShotRequest> batch,
        TruncationAllowance? truncation,
        IProgress<double>? progress,
        CancellationToken cancellationToken
    )
    {
        IReadOnlyList<Counts> measured;
        if (_noise is null)
        {
            var ideal = ((ITruncatingBackend)_simulator).Within(truncation);
            measured = await ideal.SampleAsync(batch, progress, cancellationToken).ConfigureAwait(false);
        }
        else
        {
            var run = RunOf(batch, _noise, truncation);
            run.CheckWork(cancellationToken);
            measured = run.Sample(progress, cancellationToken);
            UsedDensityMatrices |= run.UsedDensityMatrices;
        }

        return ReadoutError?.Record(batch, measured, cancellationToken) ?? measured;
    }

    /// <summary>Where gates are synthesised, their error has taken the tolerance, so nothing is truncated.</summary>
    private GateNoiseRun RunOf(IReadOnlyList<ShotRequest> batch, GateNoise gateNoise, TruncationAllowance? truncation)
    {
        var mayTruncate =
            truncation is not null && !batch.Any(request => SynthesisError.IsSynthesised(request.Experiment));
        return new(batch, new(gateNoise, _simulator, mayTruncate ? truncation : null));
    }
}
