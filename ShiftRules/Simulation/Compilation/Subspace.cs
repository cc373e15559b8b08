using System.Numerics;
using ShiftRules.Paulis;
using ShiftRules.Simulation.Kernels;

namespace ShiftRules.Simulation.Compilation;

/// <summary>
/// The basis states that some rotations can reach from |0...0⟩: the span over GF(2) of their X masks. Only those are
/// stored, and bit j of an amplitude's index says whether basis vector j is in its state. So every conserved parity
/// halves the memory.
/// </summary>
internal sealed class Subspace
{
    private readonly LimbMap _limbs = new();

    /// <summary>The span, on the limbs of <see cref="_limbs"/>.</summary>
    private readonly WordSpan _span = new();

    /// <summary>The X masks that made the span grow, on the qubits of the whole circuit.</summary>
    private readonly List<PauliWord> _generators = [];

    /// <summary>There are 2^Rank such states.</summary>
    public int Rank => _span.Basis.Count;

    /// <summary>The qubits that are 1 in some of the states. One may come more than once.</summary>
    public IEnumerable<int> FlippedQubits =>
        _generators.SelectMany(flips => flips.Factors()).Select(factor => factor.Qubit);

    public void Add(PauliWord word)
    {
        if (Contains(word))
        {
            return;
        }

        var flips = word.Flips();
        _generators.Add(flips);
        _limbs.Add(flips);
        _span.Add(_limbs.Compact(flips));
    }

    public bool Contains(PauliWord word) =>
        word.IsDiagonal || (!_limbs.MissesFlipsOf(word) && _span.Contains(_limbs.Compact(word).Flips()));

    public bool Contains(Subspace other) => other._generators.TrueForAll(Contains);

    /// <summary>A word that the subspace contains, as it acts on the stored amplitudes.</summary>
    public MaskWord Reduce(PhasedWord phased, int slot)
    {
        // On the other limbs the word has only Z, and the states have only 0.
        var word = _limbs.Compact(phased.Word);
        var x = 0;
        if (!word.IsDiagonal)
        {
            foreach (var j in _span.Coordinates(word.Flips()))
            {
                x ^= 1 << j;
            }
        }

        var z = 0;
        var basis = _span.Basis;
        for (var j = 0; j < basis.Count; j++)
        {
            z |= word.Commutes(basis[j]) ? 0 : 1 << j;
        }

        // A word is i^Ys X^x Z^z. The product X^x Z^z carries over as it is, and the number of Ys keeps its parity.
        var lostYs = word.Ys - BitOperations.PopCount((uint)(x & z));
        return new(x, z, phased.TimesI(lostYs).Sign, slot);
    }
}
