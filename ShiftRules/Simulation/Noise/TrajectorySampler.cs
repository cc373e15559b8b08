using ShiftRules.Paulis;
using ShiftRules.Plans;
using ShiftRules.Simulation.Compilation;
using ShiftRules.Simulation.Execution;
using ShiftRules.Simulation.MatrixProduct;

namespace ShiftRules.Simulation.Noise;

/// <summary>
/// Draws each shot's errors, and simulates one pure state for each distinct pattern. To the engines the patterns are
/// shifted experiments of one circuit, so they compile it once and share what comes before the first error.
/// </summary>
internal sealed class TrajectorySampler : INoisySampler
{
    /// <summary>The nanoseconds to compile one operation, and so the least work.</summary>
    public const double WorkPerOperation = 4000;

    // The nanoseconds for each shot with an error, and for each pattern apart from its state.
    private const double WorkPerShot = 150;
    private const double WorkPerShotAndRotation = 3;
    private const double WorkPerPattern = 4000;
    private const double WorkPerPatternAndRotation = 60;

    /// <summary>The nanoseconds for each amplitude to turn a state to the measured basis and draw from it.</summary>
    private const double WorkPerAmplitude = 4;

    /// <summary>Bounds on a bond can be far too large, so the estimate believes none above this.</summary>
    private const int MostEstimatedBond = 256;

    /// <summary>The same where states may be truncated.</summary>
    private const int MostEstimatedTruncatedBond = 64;

    /// <summary>
    /// <see cref="ChainWork"/> counts every bond at its final size throughout. Where bonds grow large, one run takes
    /// about this share of that.
    /// </summary>
    private const double ShareOfDeepChainWork = 0.05;

    /// <summary>The patterns of one call to an engine have about this many bits at most, which bounds memory.</summary>
    private const int MostBitsPerCall = 1 << 22;

    private readonly NoisyCircuit _circuit;
    private readonly ErrorPatterns _errors;
    private readonly Measurement _measurement;
    private readonly EngineChooser _engines;
    private readonly double _workPerState;

    public TrajectorySampler(NoisyCircuit circuit, GateNoiseSettings settings, CancellationToken cancellationToken)
    {
        _circuit = circuit;
        _engines = settings.Simulator.Engines(settings.Truncation);
        _errors = new(circuit, settings.Noise);
        _measurement = new(PauliWord.Of([.. circuit.Read.Select(qubit => (qubit, Pauli.Z))]));
        _workPerState = WorkPerState(settings, cancellationToken);
    }

    /// <inheritdoc/>
    public double Work(long shots)
    {
        var perShot = WorkPerShot + (WorkPerShotAndRotation * _errors.Rotations);
        var perPattern = WorkPerPattern + (WorkPerPatternAndRotation * _errors.Rotations) + _workPerState;
        return (WorkPerOperation * _circuit.Operations.Count)
            + (shots * _errors.ChanceOfError * perShot)
            + (_errors.ExpectedPatterns(shots) * perPattern);
    }

    /// <inheritdoc/>
    public Counts Sample(long shots, ulong seed, int threads, SimulationContext context)
    {
        var random = new SeededRandom(seed);
        var outcomes = new BitStringTable(_circuit.Read.Length);
        var pattern = new ulong[Counts.StrideOf(_errors.Bits)];
        var patterns = new BitStringTable(_errors.Bits);
        var struckShots = Binomial.Draw(random, shots, _errors.ChanceOfError);
        if (struckShots < shots)
        {
            // The shots without an error have the empty pattern.
            patterns.Add(pattern, shots - struckShots);
        }

        var drawn = 0L;
        while (drawn < struckShots || patterns.Rows > 0)
        {
            var drawnBefore = drawn;
            while (drawn < struckShots && (long)patterns.Rows * _errors.Bits < MostBitsPerCall)
            {
                context.Cancellation.ThrowIfCancellationRequested();
                _errors.Draw(random, pattern);
                patterns.Add(pattern, 1);
                drawn++;
            }

            var share = struckShots == 0 ? 1 : (double)(drawn - drawnBefore) / struckShots;
            var progress = new ProgressInShots(context, share * shots);
            Simulate(patterns, random, outcomes, new(context.Kernels, threads, progress, context.Cancellation));
            patterns = new(_errors.Bits);
        }

        return outcomes.ToCounts();
    }

    /// <summary>
    /// Draws each pattern's shots from its state, and adds them to the outcomes with its bits flipped.
    /// </summary>
    private void Simulate(
        BitStringTable patterns,
        SeededRandom random,
        BitStringTable outcomes,
        SimulationContext context
    )
    {
        var batch = new ShotRequest[patterns.Rows];
        for (var row = 0; row < batch.Length; row++)
        {
            batch[row] = new(_errors.ExperimentOf(patterns, row), _measurement, patterns.CountOf(row), random.Next());
        }

        var counts = _engines.Sample(batch, share: 1, context);
        for (var row = 0; row < batch.Length; row++)
        {
            outcomes.Add(counts[row], _errors.FlipsOf(patterns, row));
        }

        context.Finish();
    }

    /// <summary>The nanoseconds to make one state and draw a shot from it, on the engine that will be chosen.</summary>
    private double WorkPerState(GateNoiseSettings settings, CancellationToken cancellationToken)
    {
        var method = settings.Simulator.Method;
        Experiment[] ideal = [new(_errors.Ideal)];
        var onVectors = double.PositiveInfinity;
        if (method != SimulationMethod.MatrixProductState)
        {
            var rotations = new RotationCircuit(ideal);
            List<PhasedWord[]> readings = [rotations.Images(_measurement)];
            var cones = SimulatedCone.Cover(rotations, readings, runs: 1, sampled: true, cancellationToken);
            var rank = cones[0].Space.Rank;
            if (method == SimulationMethod.StateVector)
            {
                StateMemory.Require(rank, vectors: 1);
            }

            onVectors = SimulatedCone.Quote(cones, runs: 1) + Math.ScaleB(WorkPerAmplitude, rank);
            if (method == SimulationMethod.StateVector || rank <= StateMemory.SmallWidth)
            {
                return onVectors;
            }
        }

        var chain = new ChainWork(ideal);
        var bond = settings.Truncation is null ? MostEstimatedBond : MostEstimatedTruncatedBond;
        var onChain = ((chain.IsShallow ? 1 : ShareOfDeepChainWork) * chain.Total(bond)) + chain.Shots(1, bond);
        return Math.Min(onVectors, onChain);
    }

    /// <summary>Counts the progress of an engine's call as so many shots of the whole.</summary>
    private sealed class ProgressInShots(SimulationContext whole, double shots) : IProgress<double>
    {
        private double _reported;

        public void Report(double value)
        {
            whole.Advance(shots * (value - _reported));
            _reported = value;
        }
    }
}
