using ShiftRules.Paulis;
using ShiftRules.Simulation.Kernels;

namespace ShiftRules.Simulation.Compilation;

/// <summary>
/// A light cone's slots as a list of instructions, each a bundle or a block, in passes over a state. The state starts
/// small and doubles when a rotation first leaves it, and the rotations are ordered so that this happens late.
/// </summary>
internal sealed class CompiledCircuit
{
    /// <summary>A state fills at least a quartet of the widest cells.</summary>
    private const int LeastWidth = 5;

    /// <summary>Below this width a loop over the state costs little more than its call.</summary>
    private const int StartingWidth = 8;

    private readonly Subspace _space = new();
    private readonly List<CompiledStage> _stages = [];
    private readonly List<WordBundle?> _bundles = [];

    /// <summary>Compiles a cone.</summary>
    /// <param name="circuit">The slots.</param>
    /// <param name="cone">Those to keep.</param>
    /// <param name="read">The words that will be read.</param>
    /// <param name="sampled">
    /// Whether the state must make room for those words. Otherwise a word that leaves it has the mean 0.
    /// </param>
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
        Slots = cone.Slots;
        Angles = Array.ConvertAll(Slots, slot => circuit.Angles[slot]);

        // The index bits are numbered in the order in which the rotations first need them.
        var segments = new List<FixedWidthWords>();
        foreach (var words in OrderForLateGrowth(circuit, cone))
        {
            Array.ForEach(words, word => _space.Add(circuit.Words[Slots[word.Slot]].Word));
            var isBlock = circuit.Blocks[Slots[words[0].Slot]] != RotationCircuit.NoBlock;
            segments.Add(new(words, Math.Max(_space.Rank, LeastWidth), isBlock));
        }

        if (sampled)
        {
            read.ForEach(word => _space.Add(word.Word));
        }

        Width = Math.Max(_space.Rank, LeastWidth);
        HasBlocks = segments.Exists(segment => segment.IsBlock);
        segments.ForEach(segment => ReduceToIndexBits(circuit, segment));
        ReadWords = new MaskWord[read.Count];
        for (var k = 0; k < read.Count; k++)
        {
            ReadWords[k] = _space.Contains(read[k].Word) ? _space.Reduce(read[k], k) : default;
        }

        InHadamardBasis = HadamardBasisSavesWork(segments);
        if (InHadamardBasis)
        {
            segments.ForEach(segment => MoveToHadamardBasis(segment.Words));
            MoveToHadamardBasis(ReadWords);
        }
        else if (!sampled && TakesShortcuts(kernels))
        {
            // The last rotations are those that most variants run, and the words to read are usually close to them.
            var lastFirst = segments.SelectMany(segment => segment.Words).Reverse();
            var shear = new LaneShear(lastFirst, kernels.LaneBits);
            segments.ForEach(segment => shear.Apply(segment.Words, segment.Width));
            shear.Apply(ReadWords, Width);
        }

        InstructionOf = new int[Angles.Length];
        segments.ForEach(segment => AddStages(segment, kernels));
        Tables = [.. _bundles.Select(bundle => bundle is null ? null : kernels.RotationTable(bundle, Angles))];
    }

    private CompiledCircuit(CompiledCircuit whole, int stages)
    {
        _stages = whole._stages[..stages];
        _bundles = whole._bundles[.._stages[^1].End];
        Width = _stages[^1].Width;
        InHadamardBasis = whole.InHadamardBasis;
        ReadWords = [];
        Slots = whole.Slots;
        InstructionOf = whole.InstructionOf;
        Angles = whole.Angles;
        Tables = whole.Tables;
        HasBlocks = whole.HasBlocks;
    }

    /// <summary>
    /// It numbers its slots anew. For each, this has its number in the <see cref="RotationCircuit"/>.
    /// </summary>
    public int[] Slots { get; }

    /// <summary>The final state has 2^Width amplitudes.</summary>
    public int Width { get; }

    /// <summary>Whether amplitudes are kept in the Hadamard basis, where |0...0⟩ is the uniform state.</summary>
    public bool InHadamardBasis { get; }

    /// <summary>
    /// The words to read, each with its position as its slot. One whose mean is always 0 has the sign 0.
    /// </summary>
    public MaskWord[] ReadWords { get; }

    public IReadOnlyList<CompiledStage> Stages => _stages;

    /// <summary>The number of instructions.</summary>
    public int Length => _bundles.Count;

    /// <summary>For each of its slots, the instruction.</summary>
    public int[] InstructionOf { get; }

    /// <summary>The unshifted angles.</summary>
    public double[] Angles { get; }

    /// <summary>For each instruction, its table at the unshifted angles.</summary>
    public BundleTable?[] Tables { get; }

    public bool HasBlocks { get; }

    /// <summary>An instruction's bundle, or null for a block.</summary>
    public WordBundle? BundleAt(int instruction) => _bundles[instruction];

    /// <summary>
    /// Whether to look for ways to spare single variants some work. That takes a state so large that a variant's own
    /// planning costs nothing beside it, and a circuit of rotations alone.
    /// </summary>
    public bool TakesShortcuts(KernelSet kernels) => Width >= kernels.TileBits + 2 && !HasBlocks;

    /// <summary>The first so many stages, as a circuit that ends with the state that they need.</summary>
    public CompiledCircuit Head(int stages) => new(this, stages);

    /// <summary>Those changes to the <see cref="RotationCircuit"/> that change this one, with its slots.</summary>
    public AngleChange[] ChangesInCone(AngleChange[] changes)
    {
        var inCone = new List<AngleChange>();
        foreach (var (slot, amount) in changes)
        {
            var ownSlot = Array.BinarySearch(Slots, slot);
            if (ownSlot >= 0 && amount != 0)
            {
                inCone.Add(new(ownSlot, amount));
            }
        }

        return [.. inCone];
    }

    /// <summary>
    /// The first instruction that has one of these changes, or <see cref="Length"/> if there are none.
    /// </summary>
    public int FirstInstructionOf(AngleChange[] changes)
    {
        var first = Length;
        foreach (var change in changes)
        {
            first = Math.Min(first, InstructionOf[change.Slot]);
        }

        return first;
    }

    /// <summary>The angles of a variant.</summary>
    public double[] AnglesWith(AngleChange[] changes)
    {
        double[] angles = [.. Angles];
        foreach (var (slot, amount) in changes)
        {
            angles[slot] += amount;
        }

        return angles;
    }

    /// <summary>The cone's slots in their new order, cut where the state grows and around each block.</summary>
    private static List<MaskWord[]> OrderForLateGrowth(RotationCircuit circuit, SimulatedCone cone)
    {
        var slots = cone.Slots;
        var segments = new List<MaskWord[]>();
        var reached = new BitSpan(stackalloc ulong[32]);
        var first = 0;
        while (first < slots.Length)
        {
            var block = circuit.Blocks[slots[first]];
            var end = first + 1;
            while (end < slots.Length && circuit.Blocks[slots[end]] == block)
            {
                end++;
            }

            var queue = new WordQueue(WordsToOrder(circuit, cone, first, end), cone.Space.Rank, ordered: true);
            while (!queue.IsEmpty)
            {
                var isBlock = block != RotationCircuit.NoBlock;
                var rankLimit = isBlock ? int.MaxValue : Math.Max(reached.Rank + 1, StartingWidth);
                segments.Add(queue.Take(word => word.X, rankLimit, ref reached));
            }

            first = end;
        }

        return segments;
    }

    /// <summary>
    /// Some of a cone's words. A state that never grows needs no new order, so its words are left blank.
    /// </summary>
    private static MaskWord[] WordsToOrder(RotationCircuit circuit, SimulatedCone cone, int first, int end)
    {
        var grows = cone.Space.Rank > StartingWidth;
        var words = new MaskWord[end - first];
        for (var k = 0; k < words.Length; k++)
        {
            var slot = first + k;
            words[k] = grows ? cone.Space.Reduce(circuit.Words[cone.Slots[slot]], slot) : new(0, 0, 1, slot);
        }

        return words;
    }

    /// <summary>
    /// About how many bundles exchanging X and Z would save. Diagonal words share one, as do like neighbours.
    /// </summary>
    private static int BundlesSavedInHadamardBasis(MaskWord[] words)
    {
        var saved = 0;
        for (var k = 0; k < words.Length; k++)
        {
            var startsAnew = k == 0 || words[k].IsOdd != words[k - 1].IsOdd;
            saved += words[k].X != 0 && (startsAnew || words[k].X != words[k - 1].X) ? 1 : 0;
            saved -= words[k].Z != 0 && (startsAnew || words[k].Z != words[k - 1].Z) ? 1 : 0;
        }

        return saved;
    }

    private static void MoveToHadamardBasis(MaskWord[] words)
    {
        for (var k = 0; k < words.Length; k++)
        {
            words[k] = words[k].InHadamardBasis();
        }
    }

    /// <summary>
    /// Rewrites a segment's words on the index bits. Those that the state lacks yet are 0, where Z is 1.
    /// </summary>
    private void ReduceToIndexBits(RotationCircuit circuit, FixedWidthWords segment)
    {
        for (var k = 0; k < segment.Words.Length; k++)
        {
            var slot = segment.Words[k].Slot;
            var word = _space.Reduce(circuit.Words[Slots[slot]], slot);
            segment.Words[k] = word with { Z = word.Z & Bits.Below(segment.Width) };
        }
    }

    private bool HadamardBasisSavesWork(List<FixedWidthWords> segments)
    {
        var saved = 0.0;
        foreach (var segment in segments)
        {
            saved += Math.ScaleB(BundlesSavedInHadamardBasis(segment.Words), segment.Width - Width);
        }

        return saved + BundlesSavedInHadamardBasis(ReadWords) > 0;
    }

    private void AddStages(FixedWidthWords segment, KernelSet kernels)
    {
        if (segment.IsBlock)
        {
            _stages.Add(new(Length, TilePass.OfSum(segment.Words, segment.Width, kernels), segment.Words));
            AddInstruction(null, segment.Words);
            return;
        }

        foreach (var pass in TilePass.OfRotations(segment.Words, segment.Width, kernels))
        {
            _stages.Add(new(Length, [pass]));
            Array.ForEach(pass.Bundles, bundle => AddInstruction(bundle, bundle.Words));
        }
    }

    private void AddInstruction(WordBundle? bundle, MaskWord[] words)
    {
        foreach (var word in words)
        {
            InstructionOf[word.Slot] = Length;
        }

        _bundles.Add(bundle);
    }

    /// <summary>Rotations, or one block, during which the state has 2^Width amplitudes.</summary>
    private sealed record FixedWidthWords(MaskWord[] Words, int Width, bool IsBlock);
}
