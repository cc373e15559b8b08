using ShiftRules.Plans;
using ShiftRules.Simulation.Execution;

namespace ShiftRules.Simulation.Noise;

/// <summary>What all the circuits of a batch with gate noise share.</summary>
/// <param name="Noise">The chances of a strike, which are not all 0.</param>
/// <param name="Simulator">Gives the threads, and holds the pure states.</param>
/// <param name="Truncation">What may be cut from a matrix product state. With null, only rounding is.</param>
internal sealed record GateNoiseSettings(GateNoise Noise, LocalSimulator Simulator, TruncationAllowance? Truncation);

/// <summary>One batch under gate noise. Each of its circuits is simulated by itself, from its own seed.</summary>
internal sealed class GateNoiseRun(IReadOnlyList<ShotRequest> batch, GateNoiseSettings settings)
{
    /// <summary>The work is estimated from this many of the circuits.</summary>
    private const int EstimatedCircuits = 8;

    private const double NanosecondsPerHour = 3.6e12;

    /// <summary>Whether any shots came from a density matrix.</summary>
    public bool UsedDensityMatrices { get; private set; }

    /// <summary>About how many nanoseconds the batch takes on one core.</summary>
    public double Work(CancellationToken cancellationToken)
    {
        // Each chosen circuit is the middle one of an equal part of the batch.
        var byShots = batch.OrderBy(request => request.Shots).ToList();
        var chosen = Math.Min(EstimatedCircuits, batch.Count);
        var total = 0.0;
        for (var k = 0; k < chosen; k++)
        {
            var request = byShots[((2 * k) + 1) * batch.Count / (2 * chosen)];
            var work = new NoisyRequest(request, settings, cancellationToken).Work;
            total += work * batch.Count / chosen;
        }

        return total;
    }

    /// <summary>Refuses a batch that would take hours.</summary>
    public void CheckWork(CancellationToken cancellationToken)
    {
        var hours = Work(cancellationToken) / NanosecondsPerHour;
        if (hours > Limits.NoisyHours)
        {
            var rounded = hours < 100 ? Invariant($"{hours:F1}") : Invariant($"{hours:N0}");
            throw new InputException(
                $"simulating this noise would take one core about {rounded} hours, "
                    + Invariant($"and the limit is {Limits.NoisyHours}. Try fewer shots (PlanOptions.Shots, or a ")
                    + "larger PlanOptions.Precision), weaker noise, or fewer qubits or layers"
            );
        }
    }

    public Counts[] Sample(IProgress<double>? progress, CancellationToken cancellationToken)
    {
        var threads = settings.Simulator.Threads;
        var context = new SimulationContext(settings.Simulator.Kernels, threads, progress, cancellationToken);
        context.Begin(share: 1, batch.Sum(request => (double)request.Shots));

        var workers = WorkerCount(threads);
        var counts = new Counts[batch.Count];
        context.For(workers, batch.Count, (_, i) =>
        {
            var request = new NoisyRequest(batch[i], settings, cancellationToken);
            counts[i] = request.Sample(threads / workers, context);
            if (request.UsesDensityMatrix)
            {
                UsedDensityMatrices = true;
            }
        });
        context.Finish();
        return counts;
    }

    /// <summary>
    /// Threads take whole circuits as far as their density matrices would surely fit, and otherwise share a circuit.
    /// </summary>
    private int WorkerCount(int threads)
    {
        // A probe adds a qubit, and the nested branches hold about as much as the first.
        var widest = batch.Select(request => request.Qubits).DefaultIfEmpty().Max();
        var meansPerCircuit = 2 * Math.Pow(4, widest + 1);
        var fitting = DensitySampler.MostMeans / meansPerCircuit;
        return (int)Math.Max(1, Math.Min(fitting, Math.Min(threads, batch.Count)));
    }
}
