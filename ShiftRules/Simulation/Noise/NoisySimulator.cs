using ShiftRules.Plans;
using ShiftRules.Simulation.Execution;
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
public sealed class NoisySimulator(GateNoise? noise = null, LocalSimulator? simulator = null) : IExactBackend
{
    /// <summary>The work of a batch is estimated from this many of its circuits.</summary>
    private const int EstimatedCircuits = 8;

    private const double NanosecondsPerHour = 3.6e12;

    private readonly LocalSimulator _simulator = simulator ?? new();

    /// <summary>Null also where all its chances are 0.</summary>
    private readonly GateNoise? _noise = noise?.Total > 0 ? noise : null;

    /// <summary>The errors in recording the measured bits, if any.</summary>
    public ReadoutError? ReadoutError { get; init; }

    bool IExactBackend.AppliesGatesExactly => _noise is null;

    /// <summary>Whether any shots so far came from a density matrix.</summary>
    internal bool UsedDensityMatrices { get; private set; }

    /// <inheritdoc/>
    public async Task<IReadOnlyList<Counts>> SampleAsync(
        IReadOnlyList<ShotRequest> batch,
        IProgress<double>? progress,
        CancellationToken cancellationToken
    )
    {
        var measured = _noise is null
            ? await _simulator.SampleAsync(batch, progress, cancellationToken).ConfigureAwait(false)
            : SampleWithGateNoise(batch, _noise, progress, cancellationToken);
        return ReadoutError?.Record(batch, measured, cancellationToken) ?? measured;
    }

    Task<IReadOnlyList<double[]>> IExactBackend.EvaluateAsync(
        IReadOnlyList<Evaluation> batch,
        IProgress<double>? progress,
        CancellationToken cancellationToken
    ) => throw NeedsShots();

    internal static InputException NeedsShots() =>
        new("noise is simulated only with shots: set PlanOptions.Shots or PlanOptions.Precision");

    /// <summary>Refuses a batch whose gate noise would take hours to simulate.</summary>
    internal void CheckWork(IReadOnlyList<ShotRequest> batch, CancellationToken cancellationToken)
    {
        if (_noise is null)
        {
            return;
        }

        // Each chosen circuit is the middle one of an equal part of the batch.
        var byShots = batch.OrderBy(request => request.Shots).ToList();
        var chosen = Math.Min(EstimatedCircuits, batch.Count);
        var hours = 0.0;
        for (var k = 0; k < chosen; k++)
        {
            var request = byShots[((2 * k) + 1) * batch.Count / (2 * chosen)];
            var work = new NoisyRequest(request, _noise, _simulator, cancellationToken).Work;
            hours += work * batch.Count / chosen / NanosecondsPerHour;
        }

        if (hours > Limits.NoisyHours)
        {
            throw new InputException(
                Invariant($"simulating this noise would take one core about {Rounded(hours)} hours, ")
                    + Invariant($"and the limit is {Limits.NoisyHours}. Try fewer shots (PlanOptions.Shots, or a ")
                    + "larger PlanOptions.Precision), weaker noise, or fewer qubits or layers"
            );
        }
    }

    private static string Rounded(double hours) => hours < 100 ? Invariant($"{hours:F1}") : Invariant($"{hours:N0}");

    private Counts[] SampleWithGateNoise(
        IReadOnlyList<ShotRequest> batch,
        GateNoise gateNoise,
        IProgress<double>? progress,
        CancellationToken cancellationToken
    )
    {
        CheckWork(batch, cancellationToken);
        var context = new SimulationContext(_simulator.Kernels, _simulator.Threads, progress, cancellationToken);
        context.Begin(share: 1, batch.Sum(request => (double)request.Shots));

        // Threads take whole circuits if the density matrices of all would fit, and otherwise share each circuit.
        var widest = batch.Select(request => request.Qubits).DefaultIfEmpty().Max();
        var fitting = Math.ScaleB(DensitySampler.MostMeans, -((2 * widest) + 3));
        var workers = (int)Math.Max(1, Math.Min(fitting, Math.Min(context.Threads, batch.Count)));

        var counts = new Counts[batch.Count];
        context.For(workers, batch.Count, (_, i) =>
        {
            var request = new NoisyRequest(batch[i], gateNoise, _simulator, cancellationToken);
            counts[i] = request.Sample(context.Threads / workers, context);
            if (request.UsesDensityMatrix)
            {
                UsedDensityMatrices = true;
            }
        });
        context.Finish();
        return counts;
    }
}
