using ShiftRules.Paulis;
using ShiftRules.Simulation.Kernels;

namespace ShiftRules.Simulation.Compilation;

/// <summary>The steps from <paramref name="First"/> on: a pass of rotations with a step for each sweep, or a block as one step.</summary>
/// <param name="First">The number of its first step.</param>
/// <param name="Passes">The one pass of rotations, or the passes that sum a block's words.</param>
/// <param name="Block">The words of an exponential that do not commute, or null.</param>
internal sealed record Stage(int First, List<Pass> Passes, MaskWord[]? Block = null)
{
    public int End => First + (Block is null ? Passes[0].Sweeps.Length : 1);

    public int Width => Passes[0].Tiling.Width;
}

/// <summary>
/// A light cone's slots as passes over a state. The state starts small and doubles when a rotation first leaves it, and the
/// rotations are ordered so that this happens late.
/// </summary>
internal sealed class CompiledCircuit
{
    /// <summary>A state fills at least a quartet of the widest cells.</summary>
    private const int LeastWidth = 5;

    /// <summary>Below this width a sweep costs little more than its call.</summary>
    private const int StartingWidth = 8;

    private readonly Subspace _space = new();
    private readonly List<Stage> _stages = [];
    private readonly List<Sweep?> _sweeps = [];

    /// <summary>Compiles a cone.</summary>
    /// <param name="circuit">The slots.</param>
    /// <param name="cone">Those to keep.</param>
    /// <param name="read">The words that will be read.</param>
    /// <param name="sampled">Whether the state must make room for those words. Otherwise a word that leaves it has the mean 0.</param>
    /// <param name="kernels">What will run it.</param>
    public CompiledCircuit(
        RotationCircuit circuit,
        SimulatedCone cone,
        List<PhasedWord> read,
        bool sampled,
        KernelSet kernels
    )
    {
        StateMemory.Require(cone.Space.Rank, vectors: 1);
        Angles = circuit.Angles;
        var segments = Segments(circuit, cone);
        var widths = segments.ConvertAll(segment =>
        {
            Array.ForEach(segment, word => _space.Add(circuit.Words[word.Slot].Word));
            return _space.Rank;
        });
        for (var k = 0; k < read.Count && sampled; k++)
        {
            _space.Add(read[k].Word);
        }

        Width = Math.Max(_space.Rank, LeastWidth);
        var saved = 0.0;
        for (var s = 0; s < segments.Count; s++)
        {
            // The bits that the state does not have yet are 0, so a Z on them is 1.
            var segment = segments[s];
            widths[s] = Math.Max(widths[s], LeastWidth);
            for (var k = 0; k < segment.Length; k++)
            {
                var word = _space.Reduce(circuit.Words[segment[k].Slot], segment[k].Slot);
                segment[k] = word with { Z = word.Z & (int)((1L << widths[s]) - 1) };
            }

            saved += Math.ScaleB(SavedBySwap(segment), widths[s] - Width);
        }

        Read = new MaskWord[read.Count];
        for (var k = 0; k < Read.Length; k++)
        {
            Read[k] = _space.Contains(read[k].Word) ? _space.Reduce(read[k], k) : default;
        }

        IsUniform = saved + SavedBySwap(Read) > 0;
        StepOf = new int[Angles.Length];
        Array.Fill(StepOf, -1);
        for (var s = 0; s <= segments.Count; s++)
        {
            var segment = s < segments.Count ? segments[s] : Read;
            for (var k = 0; k < segment.Length && IsUniform; k++)
            {
                segment[k] = segment[k].Swapped();
            }

            if (s < segments.Count)
            {
                AddStages(segment, widths[s], circuit.Blocks[segment[0].Slot] >= 0, kernels);
            }
        }

        Turns = [.. _sweeps.Select(sweep => sweep is null ? null : kernels.Turns(sweep, Angles))];
    }

    /// <summary>The final state has 2^Width amplitudes.</summary>
    public int Width { get; }

    /// <summary>Whether amplitudes are kept in the Hadamard basis, where the state starts uniform.</summary>
    public bool IsUniform { get; }

    /// <summary>The words to read, each with its position as its slot. Those whose mean is always 0 have the sign 0.</summary>
    public MaskWord[] Read { get; }

    public IReadOnlyList<Stage> Stages => _stages;

    public int Steps => _sweeps.Count;

    /// <summary>For each slot its step, or -1 if it is outside the cone.</summary>
    public int[] StepOf { get; }

    /// <summary>The unshifted angles.</summary>
    public double[] Angles { get; }

    /// <summary>For each step, its table at the unshifted angles.</summary>
    public Table?[] Turns { get; }

    public bool HasBlocks { get; private set; }

    /// <summary>A step's sweep, or null for a block.</summary>
    public Sweep? SweepAt(int step) => _sweeps[step];

    /// <summary>The cone's slots in their new order, cut where the state grows and around each block.</summary>
    private static List<MaskWord[]> Segments(RotationCircuit circuit, SimulatedCone cone)
    {
        var (slots, segments) = (cone.Slots, new List<MaskWord[]>());
        var reached = new BitSpan(stackalloc ulong[32]);
        for (int first = 0, end = 1; first < slots.Length; first = end++)
        {
            var block = circuit.Blocks[slots[first]];
            while (end < slots.Length && circuit.Blocks[slots[end]] == block)
            {
                end++;
            }

            var words = new MaskWord[end - first];
            for (var k = 0; k < words.Length; k++)
            {
                var slot = slots[first + k];
                words[k] =
                    cone.Space.Rank > StartingWidth ? cone.Space.Reduce(circuit.Words[slot], slot) : new(0, 0, 1, slot);
            }

            for (var queue = new WordQueue(words, cone.Space.Rank, ordered: true); !queue.IsEmpty; )
            {
                segments.Add(
                    queue.Take(
                        word => word.X,
                        block >= 0 ? int.MaxValue : Math.Max(reached.Rank + 1, StartingWidth),
                        ref reached
                    )
                );
            }
        }

        return segments;
    }

    /// <summary>About how many sweeps exchanging X and Z would save. Diagonal words share sweeps, as do like neighbours.</summary>
    private static int SavedBySwap(MaskWord[] words)
    {
        var saved = 0;
        for (var k = 0; k < words.Length; k++)
        {
            var differs = k == 0 || words[k].IsOdd != words[k - 1].IsOdd;
            saved += words[k].X != 0 && (differs || words[k].X != words[k - 1].X) ? 1 : 0;
            saved -= words[k].Z != 0 && (differs || words[k].Z != words[k - 1].Z) ? 1 : 0;
        }

        return saved;
    }

    private void AddStages(MaskWord[] words, int width, bool isBlock, KernelSet kernels)
    {
        if (isBlock)
        {
            HasBlocks = true;
            _stages.Add(new(Steps, Pass.OfSum(words, width, kernels), words));
            AddStep(null, words);
            return;
        }

        foreach (var pass in Pass.OfRotations(words, width, kernels))
        {
            _stages.Add(new(Steps, [pass]));
            Array.ForEach(pass.Sweeps, sweep => AddStep(sweep, sweep.Words));
        }
    }

    private void AddStep(Sweep? sweep, MaskWord[] words)
    {
        foreach (var word in words)
        {
            StepOf[word.Slot] = Steps;
        }

        _sweeps.Add(sweep);
    }
}
