using ShiftRules.Simulation.Compilation;
using ShiftRules.Simulation.Kernels;

namespace ShiftRules.Simulation.Execution;

/// <summary>One worker's means to run a compiled circuit: its own angles, tables and spare vectors.</summary>
internal sealed class Evolver(CompiledCircuit circuit, SimulationContext job, int threads) : IDisposable
{
    /// <summary>The most sweeps between two looks at progress and cancellation.</summary>
    private const int Stride = 1024;

    private readonly double[] _angles = (double[])circuit.Angles.Clone();
    private readonly Table?[] _turns = (Table?[])circuit.Turns.Clone();
    private readonly StateVector _otherSpare = new(circuit.Width);

    public Engine Engine { get; } = new(job, threads);

    /// <summary>A vector that is free between runs.</summary>
    public StateVector Spare { get; } = new(circuit.Width);

    /// <summary>Makes the state before the first step. A uniform one is normalised for its final width.</summary>
    public unsafe void Start(StateVector state)
    {
        var lanes = 1 << (state.Width = job.Kernels.LaneBits);
        var cell = new Span<double>(state.Data, 2 * lanes);
        cell.Clear();
        cell[..(circuit.IsUniform ? lanes : 1)].Fill(circuit.IsUniform ? Math.Sqrt(Math.ScaleB(1, -circuit.Width)) : 1);
    }

    /// <summary>Runs the steps from <paramref name="first"/> up to <paramref name="end"/>. The target may be the source.</summary>
    public void Run(StateVector source, StateVector target, int first, int end)
    {
        for (var s = 0; first < end; )
        {
            while (circuit.Stages[s].End <= first)
            {
                s++;
            }

            var stage = circuit.Stages[s];
            var count = Math.Min(Math.Min(end, stage.End) - first, Stride);
            if (source.Width < stage.Width || (stage.Block is not null && source != target))
            {
                Engine.Widen(source, target, stage.Width, circuit.IsUniform);
                source = target;
            }

            if (stage.Block is null)
            {
                Engine.Turn(stage.Passes[0], first - stage.First, new(_turns, first, count), source, target);
                source = target;
            }
            else
            {
                Evolve(stage, 1, target);
            }

            first += count;
            job.Advance(count);
        }

        if (source != target || (end == circuit.Steps && source.Width < circuit.Width))
        {
            Engine.Widen(source, target, end == circuit.Steps ? circuit.Width : source.Width, circuit.IsUniform);
        }
    }

    /// <summary>Runs from <paramref name="first"/> to the end with changed angles, all of them inside the cone.</summary>
    public void RunChanged(StateVector source, StateVector target, int first, Change[] changes)
    {
        foreach (var (slot, amount) in changes)
        {
            _angles[slot] += amount;
            _turns[circuit.StepOf[slot]] = null;
        }

        foreach (var (slot, _) in changes)
        {
            if (circuit.SweepAt(circuit.StepOf[slot]) is { } sweep)
            {
                _turns[circuit.StepOf[slot]] ??= job.Kernels.Turns(sweep, _angles);
            }
        }

        Run(source, target, first, circuit.Steps);
        foreach (var (slot, _) in changes)
        {
            (_angles[slot], _turns[circuit.StepOf[slot]]) = (circuit.Angles[slot], circuit.Turns[circuit.StepOf[slot]]);
        }
    }

    /// <summary>A bound on the norm of a block's exponent.</summary>
    public double Norm(Stage block) => block.Block!.Sum(word => Math.Abs(_angles[word.Slot]));

    /// <summary>Applies exp(i time H) for a block's exponent H.</summary>
    public void Evolve(Stage block, double time, StateVector state) =>
        Chebyshev.Evolve(Engine, new(block.Passes, _angles, job.Kernels), Norm(block), time, state, Spare, _otherSpare);

    public void Dispose()
    {
        Engine.Dispose();
        Spare.Dispose();
        _otherSpare.Dispose();
    }
}
