using System.Runtime.CompilerServices;
using ShiftRules.Paulis;
using ShiftRules.Plans;
using ShiftRules.Simulation.Execution;

namespace ShiftRules.Simulation.Noise;

/// <summary>
/// Takes some shots through the steps of a density matrix, depth first. States are laid out as
/// <see cref="PauliTransfer"/> says, and have the trace r[0] = 1.
/// </summary>
/// <param name="steps">The steps.</param>
/// <param name="numbers">For each step, the joining qubit's means or the channel's matrix.</param>
/// <param name="capacities">At k, the most means that a state has from its k-th measurement on.</param>
/// <param name="random">The source of chance.</param>
/// <param name="threads">How many threads share a large state.</param>
/// <param name="context">The call, whose progress is counted in shots.</param>
internal sealed class DensityBranches(
    List<DensityStep> steps,
    List<double[]> numbers,
    int[] capacities,
    SeededRandom random,
    int threads,
    SimulationContext context
)
{
    /// <summary>Threads take the groups of a large state in chunks of this many.</summary>
    private const int GroupsPerChunk = 1 << 12;

    private readonly BitStringTable _outcomes = new(capacities.Length - 1);

    /// <summary>The state of the branch at each depth of nesting.</summary>
    private readonly double[]?[] _states = new double[]?[capacities.Length];

    public Counts Sample(long shots)
    {
        StateAt(0)[0] = 1;
        Follow(0, depth: 0, shots, new ulong[Counts.StrideOf(capacities.Length - 1)]);
        return _outcomes.ToCounts();
    }

    /// <summary>r'[P ⊗ Q] = r[P] × the new qubit's mean of Q. That of I is 1, so the first quarter stays.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Join(double[] state, int length, double[] qubitMeans)
    {
        for (var pauli = 1; pauli < 4; pauli++)
        {
            var mean = qubitMeans[pauli];
            for (var k = 0; k < length; k++)
            {
                state[(pauli * length) + k] = mean * state[k];
            }
        }
    }

    /// <summary>
    /// Removes an axis, perhaps in place: r'[P] ∝ r[P ⊗ I] + sign r[P ⊗ Z]. The sign is 1 if the qubit was measured as
    /// 0, -1 if as 1, and 0 to trace it out.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Remove(DensityStep.Leave step, int sign, double[] source, double[] target)
    {
        var toZ = OffsetOfZ(step);
        var scale = 1 / (source[0] + (sign * source[toZ]));
        var axis = step.Axis;
        var length = 1 << (2 * (step.Width - 1));
        for (var k = 0; k < length; k++)
        {
            var withI = PauliTransfer.WithIAt(axis, k);
            target[k] = scale * (source[withI] + (sign * source[withI + toZ]));
        }
    }

    private static int OffsetOfZ(DensityStep.Leave step) => (int)Pauli.Z << (2 * step.Axis);

    private double[] StateAt(int depth)
    {
        _states[depth] ??= new double[capacities[depth]];
        return _states[depth]!;
    }

    private void Act(DensityStep.Act step, double[] matrix, double[] state)
    {
        var groups = 1 << (2 * (step.Width - 2));
        if (groups <= GroupsPerChunk)
        {
            PauliTransfer.Multiply(matrix, step.FirstAxis, step.SecondAxis, state, 0, groups);
            return;
        }

        context.For(threads, groups / GroupsPerChunk, (_, chunk) =>
        {
            var first = chunk * GroupsPerChunk;
            PauliTransfer.Multiply(matrix, step.FirstAxis, step.SecondAxis, state, first, first + GroupsPerChunk);
        });
    }

    /// <summary>Follows a branch from a step to the end. <paramref name="bits"/> has its results so far.</summary>
    private void Follow(int firstStep, int depth, long shots, ulong[] bits)
    {
        var state = StateAt(depth);
        for (var k = firstStep; k < steps.Count; k++)
        {
            context.Cancellation.ThrowIfCancellationRequested();
            switch (steps[k])
            {
                case DensityStep.Join join:
                    Join(state, 1 << (2 * join.Width), numbers[k]);
                    break;
                case DensityStep.Act act:
                    Act(act, numbers[k], state);
                    break;
                case DensityStep.Leave { Bit: null } leave:
                    Remove(leave, sign: 0, state, state);
                    break;
                default:
                    shots = Measure(k, depth, shots, bits);
                    break;
            }
        }

        _outcomes.Add(bits, shots);
        context.Advance(shots);
    }

    /// <summary>
    /// Divides the shots between a measurement's results. The rarer one is followed to its end in a nested branch. This
    /// branch takes the other, whose shots are returned.
    /// </summary>
    private long Measure(int stepNumber, int depth, long shots, ulong[] bits)
    {
        var step = (DensityStep.Leave)steps[stepNumber];
        var state = StateAt(depth);
        void Collapse(bool isOne, double[] target, ulong[] targetBits)
        {
            Remove(step, isOne ? -1 : 1, state, target);
            if (isOne)
            {
                BitStringTable.Flip(targetBits, step.Bit!.Value);
            }
        }

        // The chance of a 1 is (1 - ⟨Z⟩) / 2.
        var chanceOfOne = (state[0] - state[OffsetOfZ(step)]) / (2 * state[0]);
        var ones = Binomial.Draw(random, shots, chanceOfOne);
        var isOneRarer = ones <= shots - ones;
        var rarerShots = Math.Min(ones, shots - ones);
        if (rarerShots > 0)
        {
            ulong[] rarerBits = [.. bits];
            Collapse(isOneRarer, StateAt(depth + 1), rarerBits);
            Follow(stepNumber + 1, depth + 1, rarerShots, rarerBits);
        }

        Collapse(!isOneRarer, state, bits);
        return shots - rarerShots;
    }
}
