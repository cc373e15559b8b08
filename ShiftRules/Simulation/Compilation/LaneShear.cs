using System.Numerics;
using ShiftRules.Simulation.Kernels;

namespace ShiftRules.Simulation.Compilation;

/// <summary>
/// A new numbering of a state's amplitudes, in which many words flip no lane bit and so need no shuffles. It reorders
/// the lanes of each cell by a linear map L of the cell's index: the amplitude j moves to j ^ L(j). That is a circuit
/// of CNOT gates, so it takes words to words, and it leaves |0...0⟩ as it is.
/// </summary>
internal sealed class LaneShear
{
    /// <summary>For each bit of an index, the lane bits that L gives it. Lane bits themselves get none.</summary>
    private readonly int[] _lanesOfBit = new int[32];

    /// <summary>Clears the lane bits of the first X masks that are independent of each other.</summary>
    public LaneShear(IEnumerable<MaskWord> words, int laneBits)
    {
        // Gaussian elimination: rows[b] is a sum of X masks whose highest bit is b.
        var rows = new int[_lanesOfBit.Length];
        foreach (var word in words)
        {
            var rest = word.X;
            while (rest >> laneBits != 0 && rows[BitOperations.Log2((uint)rest)] != 0)
            {
                rest ^= rows[BitOperations.Log2((uint)rest)];
            }

            if (rest >> laneBits != 0)
            {
                rows[BitOperations.Log2((uint)rest)] = rest;
            }
        }

        // L(row) must be the row's lane bits. Its value at the row's lower bits is known by now.
        for (var bit = laneBits; bit < rows.Length; bit++)
        {
            _lanesOfBit[bit] = (rows[bit] & Bits.Below(laneBits)) ^ XorIndex.Across(_lanesOfBit, rows[bit]);
        }
    }

    /// <summary>Rewrites words in place, for a state of 2^<paramref name="width"/> amplitudes.</summary>
    public void Apply(MaskWord[] words, int width)
    {
        for (var k = 0; k < words.Length; k++)
        {
            // The product X^x Z^z becomes X^(x ^ Lx) Z^(z ^ Lᵀz), and the number of Ys keeps its parity.
            var word = words[k];
            var z = word.Z;
            for (var bit = 0; bit < width; bit++)
            {
                z ^= Bits.Parity(word.Z & _lanesOfBit[bit]) << bit;
            }

            var moved = word with { X = word.X ^ XorIndex.Across(_lanesOfBit, word.X), Z = z };
            words[k] = moved with { Sign = (1 - ((word.Ys - moved.Ys) & 2)) * word.Sign };
        }
    }
}
