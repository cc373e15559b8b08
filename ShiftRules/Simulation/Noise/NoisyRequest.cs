using ShiftRules.Plans;
using ShiftRules.Simulation.Execution;

namespace ShiftRules.Simulation.Noise;

/// <summary>A request's shots under gate noise, given to the sampler that promises the least work.</summary>
internal sealed class NoisyRequest
{
    private readonly int _bits;
    private readonly List<Part> _parts = [];

    public NoisyRequest(ShotRequest request, GateNoiseSettings settings, CancellationToken cancellationToken)
    {
        _bits = request.Bits;
        var shot = request.UnrollForNoise(cancellationToken);
        var random = new SeededRandom(request.Seed);
        void AddPart(long shots, bool leavesProbedAtZero)
        {
            if (shots > 0)
            {
                var circuit = new NoisyCircuit(shot, request.Qubits, leavesProbedAtZero);
                _parts.Add(new(Cheapest(circuit, shots, settings, cancellationToken), shots, random.Next()));
            }
        }

        // The strike after a probe's X undoes it if it is X or Y. Z only adds a phase there.
        var chanceOfUndoing = shot.Probed is null ? 0 : settings.Noise.X + settings.Noise.Y;
        var undoneShots = Binomial.Draw(random, request.Shots, chanceOfUndoing);
        AddPart(request.Shots - undoneShots, leavesProbedAtZero: false);
        AddPart(undoneShots, leavesProbedAtZero: true);
    }

    /// <summary>About how many nanoseconds the shots take on one core.</summary>
    public double Work => _parts.Sum(part => part.Sampler.Work(part.Shots));

    public bool UsesDensityMatrix => _parts.Exists(part => part.Sampler is DensitySampler);

    /// <summary>Draws the shots on this many of the context's threads.</summary>
    public Counts Sample(int threads, SimulationContext context)
    {
        var outcomes = new BitStringTable(_bits);
        foreach (var (sampler, shots, seed) in _parts)
        {
            outcomes.Add(sampler.Sample(shots, seed, threads, context));
        }

        return outcomes.ToCounts();
    }

    private static INoisySampler Cheapest(
        NoisyCircuit circuit,
        long shots,
        GateNoiseSettings settings,
        CancellationToken cancellationToken
    )
    {
        var steps = settings.Simulator.Method == SimulationMethod.Auto ? DensitySchedule.Of(circuit) : null;
        var density = steps is null ? null : new DensitySampler(circuit, steps, settings.Noise);
        if (density?.Work(shots) <= TrajectorySampler.WorkPerOperation * circuit.Operations.Count)
        {
            // Trajectories would take longer just to set up.
            return density;
        }

        var trajectories = new TrajectorySampler(circuit, settings, cancellationToken);
        return density?.Work(shots) < trajectories.Work(shots) ? density : trajectories;
    }

    /// <summary>Shots of one <see cref="NoisyCircuit"/>. A request with a probe has two such.</summary>
    private sealed record Part(INoisySampler Sampler, long Shots, ulong Seed);
}
