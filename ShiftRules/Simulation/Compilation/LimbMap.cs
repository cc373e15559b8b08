using ShiftRules.Paulis;

namespace ShiftRules.Simulation.Compilation;

/// <summary>
/// Some limbs of 64 qubits, numbered in the order in which they were added. Algebra on words takes time for every limb
/// up to their last. So a narrow cone in a wide circuit works on copies of its words that have only its own limbs.
/// </summary>
internal sealed class LimbMap
{
    private readonly List<int> _limbs = [];

    public int Count => _limbs.Count;

    /// <summary>The number in the whole circuit of the limb at this position.</summary>
    public int this[int position] => _limbs[position];

    /// <summary>Adds the limbs on which a word acts.</summary>
    public void Add(PauliWord word)
    {
        for (var limb = word.Blocks - 1; limb >= 0; limb--)
        {
            if ((word.X(limb) | word.Z(limb)) != 0 && !_limbs.Contains(limb))
            {
                _limbs.Add(limb);
            }
        }
    }

    /// <summary>Whether a word has X or Y on a limb that is not here.</summary>
    public bool MissesFlipsOf(PauliWord word)
    {
        for (var limb = word.Blocks - 1; limb >= 0; limb--)
        {
            if (word.X(limb) != 0 && !_limbs.Contains(limb))
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>A word's factors on these limbs, moved to the limbs' positions.</summary>
    public PauliWord Compact(PauliWord word)
    {
        if (word.Blocks <= 1 && _limbs is [0, ..])
        {
            return word;
        }

        var masks = new ulong[2 * _limbs.Count];
        for (var position = 0; position < _limbs.Count; position++)
        {
            masks[2 * position] = word.X(_limbs[position]);
            masks[(2 * position) + 1] = word.Z(_limbs[position]);
        }

        return PauliWord.FromMasks(masks);
    }
}
