using System.Numerics;
using ShiftRules.Plans;
using ShiftRules.Simulation.Execution;

namespace ShiftRules.Simulation.Noise;

/// <summary>
/// Draws shots from the exact density matrix. At each measurement a binomial draw divides the shots between its two
/// results, so the work grows with the shots only until every outcome has one.
/// </summary>
internal sealed class DensitySampler : INoisySampler
{
    /// <summary>
    /// The means that the threads of one call may hold together, unless one alone needs more: 512 MiB.
    /// </summary>
    public const int MostMeans = 1 << 26;

    /// <summary>Where shots share little, they are drawn in this many parts, which threads can take.</summary>
    private const int Parts = 16;

    /// <summary>The factor by which parts may raise the work, since each repeats the first steps.</summary>
    private const double MostCostOfParts = 1.2;

    // The nanoseconds to multiply one operation into a channel, to take one step, and for each mean in that step.
    private const double WorkPerOperation = 1000;
    private const double WorkPerStep = 40;
    private const double WorkPerMeanInChannel = 2.5;
    private const double WorkPerMeanOtherwise = 1;

    private readonly NoisyCircuit _circuit;
    private readonly GateNoise _noise;
    private readonly List<DensityStep> _steps;

    /// <summary>At k, the most means that a state has from its k-th measurement on. At 0, from the start.</summary>
    private readonly int[] _capacities;

    public DensitySampler(NoisyCircuit circuit, List<DensityStep> steps, GateNoise noise)
    {
        _circuit = circuit;
        _steps = steps;
        _noise = noise;
        _capacities = new int[circuit.Read.Length + 1];
        var measurements = circuit.Read.Length;
        var most = 1;
        for (var k = steps.Count - 1; k >= 0; k--)
        {
            if (steps[k] is DensityStep.Leave { Bit: not null })
            {
                _capacities[measurements] = most;
                measurements--;
            }

            most = Math.Max(most, 1 << (2 * steps[k].Width));
        }

        _capacities[0] = most;
    }

    /// <inheritdoc/>
    public double Work(long shots) =>
        Fits(HeldMeans(shots))
            ? (WorkPerOperation * _circuit.Operations.Count) + WorkOfSteps(shots)
            : double.PositiveInfinity;

    /// <inheritdoc/>
    public Counts Sample(long shots, ulong seed, int threads, SimulationContext context)
    {
        var numbers = _steps.ConvertAll(NumbersOf);
        var sharesLittle = shots >= Parts && Parts * WorkOfSteps(shots / Parts) < MostCostOfParts * WorkOfSteps(shots);
        var parts = new Counts[sharesLittle ? Parts : 1];
        var workers = (int)Math.Clamp(MostMeans / HeldMeans(shots), 1, Math.Min(threads, parts.Length));
        context.For(workers, parts.Length, (_, part) =>
        {
            var random = new SeededRandom(SeededRandom.Derive(seed, part));
            var branches = new DensityBranches(_steps, numbers, _capacities, random, threads / workers, context);

            // The floors of (shots + part) / n add up to the shots.
            parts[part] = branches.Sample((shots + part) / parts.Length);
        });

        var table = new BitStringTable(_circuit.Read.Length);
        Array.ForEach(parts, counts => table.Add(counts));
        return table.ToCounts();
    }

    private static bool Fits(double means)
    {
        // A state vector of 23 qubits takes as much memory as 2^24 means.
        const int Width = 23;
        var vectors = Math.Ceiling(Math.ScaleB(means, -(Width + 1)));
        return means <= MostMeans || StateMemory.Fits(Width, (int)vectors);
    }

    /// <summary>A joining qubit's means, or a channel's matrix.</summary>
    private double[] NumbersOf(DensityStep step) =>
        step switch
        {
            DensityStep.Join join => PauliTransfer.MeansAfter(join.Opening, _noise),
            DensityStep.Act act => PauliTransfer.MatrixOf(act.Channel.Operations, act.Channel.First, _noise),
            _ => [],
        };

    /// <summary>Each nested branch has at most half the shots of the one around it.</summary>
    private double HeldMeans(long shots) =>
        _capacities.Take(1 + BitOperations.Log2((ulong)shots)).Sum(capacity => (double)capacity);

    private double WorkOfSteps(long shots)
    {
        var work = 0.0;
        var branches = 1.0;
        foreach (var step in _steps)
        {
            var perMean = step is DensityStep.Act ? WorkPerMeanInChannel : WorkPerMeanOtherwise;
            work += branches * (WorkPerStep + Math.ScaleB(perMean, 2 * step.Width));
            if (step is DensityStep.Leave { Bit: not null })
            {
                branches = Math.Min(2 * branches, shots);
            }
        }

        return work;
    }
}
