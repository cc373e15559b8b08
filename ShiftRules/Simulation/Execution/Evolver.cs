using ShiftRules.Simulation.Compilation;
using ShiftRules.Simulation.Kernels;

namespace ShiftRules.Simulation.Execution;

/// <summary>
/// Applies a compiled circuit to states, for one worker: it has its own angles, tables and spare vectors.
/// </summary>
internal sealed class Evolver(CompiledCircuit circuit, SimulationContext context, int threads) : IDisposable
{
    /// <summary>The most instructions between two looks at progress and cancellation.</summary>
    private const int InstructionsPerLook = 1024;

    private readonly double[] _angles = (double[])circuit.Angles.Clone();
    private readonly BundleTable?[] _tables = (BundleTable?[])circuit.Tables.Clone();
    private readonly StateVector _secondSpare = new(circuit.Width);

    public StateOperations Operations { get; } = new(context, threads);

    /// <summary>A vector that is free between runs.</summary>
    public StateVector Spare { get; } = new(circuit.Width);

    /// <summary>Makes |0...0⟩ in one cell. In the Hadamard basis it is normalised for its final width.</summary>
    public unsafe void Start(StateVector state)
    {
        state.Width = context.Kernels.LaneBits;
        var lanes = 1 << state.Width;
        var cell = new Span<double>(state.Data, 2 * lanes);
        cell.Clear();
        if (circuit.InHadamardBasis)
        {
            cell[..lanes].Fill(Math.Sqrt(Math.ScaleB(1, -circuit.Width)));
        }
        else
        {
            cell[0] = 1;
        }
    }

    /// <summary>
    /// Runs the instructions from <paramref name="first"/> up to <paramref name="end"/>, perhaps in place.
    /// </summary>
    public void Run(StateVector source, StateVector target, int first, int end)
    {
        var stageNumber = 0;
        while (first < end)
        {
            while (circuit.Stages[stageNumber].End <= first)
            {
                stageNumber++;
            }

            var stage = circuit.Stages[stageNumber];
            var count = Math.Min(Math.Min(end, stage.End) - first, InstructionsPerLook);
            RunInStage(stage, first, count, source, target);
            source = target;
            first += count;
            context.Advance(count);
        }

        var width = end == circuit.Length ? circuit.Width : source.Width;
        if (source != target || source.Width < width)
        {
            Operations.Widen(source, target, width, circuit.InHadamardBasis);
        }
    }

    /// <summary>
    /// Runs from <paramref name="first"/> to the end with changed angles, all of them inside the cone.
    /// </summary>
    public void RunChanged(StateVector source, StateVector target, int first, AngleChange[] changes)
    {
        foreach (var (slot, amount) in changes)
        {
            _angles[slot] += amount;
            _tables[circuit.InstructionOf[slot]] = null;
        }

        foreach (var (slot, _) in changes)
        {
            var instruction = circuit.InstructionOf[slot];
            if (circuit.BundleAt(instruction) is { } bundle)
            {
                _tables[instruction] ??= context.Kernels.RotationTable(bundle, _angles);
            }
        }

        Run(source, target, first, circuit.Length);
        foreach (var (slot, _) in changes)
        {
            var instruction = circuit.InstructionOf[slot];
            _angles[slot] = circuit.Angles[slot];
            _tables[instruction] = circuit.Tables[instruction];
        }
    }

    /// <summary>A bound on the norm of a block's exponent.</summary>
    public double Norm(CompiledStage block) => block.Block!.Sum(word => Math.Abs(_angles[word.Slot]));

    /// <summary>Applies exp(i time H) for a block's exponent H.</summary>
    public void ApplyBlock(CompiledStage block, double time, StateVector state)
    {
        var exponent = new WeightedSum(block.Passes, _angles, context.Kernels);
        Chebyshev.Evolve(Operations, exponent, Norm(block), time, state, Spare, _secondSpare);
    }

    public void Dispose()
    {
        Operations.Dispose();
        Spare.Dispose();
        _secondSpare.Dispose();
    }

    private void RunInStage(CompiledStage stage, int first, int count, StateVector source, StateVector target)
    {
        // A block works in place, so it needs the state in the target.
        if (source.Width < stage.Width || (stage.Block is not null && source != target))
        {
            Operations.Widen(source, target, stage.Width, circuit.InHadamardBasis);
            source = target;
        }

        if (stage.Block is null)
        {
            Operations.Rotate(stage.Passes[0], first - stage.First, new(_tables, first, count), source, target);
        }
        else
        {
            ApplyBlock(stage, time: 1, target);
        }
    }
}
