using ShiftRules.Simulation.Kernels;

namespace ShiftRules.Simulation.Compilation;

/// <summary>
/// The forward light cone of a variant's changes, in a circuit without blocks: the changed words, and each later word
/// that fails to commute with one before it in the cone. All other rotations commute with the cone's earlier words. So
/// the variant's state is the unshifted one with the cone's rotations undone, and then redone with their new angles.
/// </summary>
internal sealed class ChangeCone
{
    /// <summary>A basis over GF(2) of the words' masks.</summary>
    private readonly List<ulong> _basis = [];
    private readonly CompiledCircuit _circuit;
    private readonly HashSet<int> _changedSlots = [];

    /// <summary>Starts at the first change, with no words.</summary>
    public ChangeCone(CompiledCircuit circuit, AngleChange[] changes)
    {
        _circuit = circuit;
        Array.ForEach(changes, change => _changedSlots.Add(change.Slot));
        End = circuit.FirstInstructionOf(changes);
    }

    /// <summary>The cone is known up to this instruction.</summary>
    public int End { get; private set; }

    /// <summary>Its words so far, in time order.</summary>
    public List<MaskWord> Words { get; } = [];

    /// <summary>The number of bundles that they come from.</summary>
    public int Bundles { get; private set; }

    /// <summary>Follows the cone up to the instruction <paramref name="end"/>.</summary>
    public void ExtendTo(int end)
    {
        for (; End < end; End++)
        {
            var known = Words.Count;
            foreach (var word in _circuit.BundleAt(End)!.Words)
            {
                if (!CommutesWith(word) || _changedSlots.Contains(word.Slot))
                {
                    Add(word);
                }
            }

            Bundles += Words.Count > known ? 1 : 0;
        }
    }

    /// <summary>
    /// Whether a word commutes with all of the cone so far. Then the changes leave its mean as it is.
    /// </summary>
    public bool CommutesWith(MaskWord word)
    {
        foreach (var vector in _basis)
        {
            if (Bits.Parity(vector & word.ExchangedMasks) != 0)
            {
                return false;
            }
        }

        return true;
    }

    private void Add(MaskWord word)
    {
        Words.Add(word);
        var rest = word.Masks;
        foreach (var vector in _basis)
        {
            rest = Math.Min(rest, rest ^ vector);
        }

        if (rest != 0)
        {
            _basis.Add(rest);
        }
    }
}
