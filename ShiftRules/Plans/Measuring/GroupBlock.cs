using System.Numerics;
using System.Runtime.CompilerServices;
using ShiftRules.Paulis;

namespace ShiftRules.Plans.Measuring;

/// <summary>The words of 64 groups, stored with one bit a group, so that a newcomer is checked against all of them at once.</summary>
internal sealed class GroupBlock(int qubits)
{
    public const int Size = 64;

    // Row j has each group's j-th word: for each qubit, the groups with an X part there and those with a Z part.
    private readonly List<ulong[]> _rows = [];

    /// <summary>The first place whose group takes a word, which may be an empty one; <see cref="Size"/> if there is none.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public int FirstFit((int Qubit, Pauli Pauli)[] factors, bool isQubitwise)
    {
        var refusing = 0UL;
        for (var j = 0; j < _rows.Count && refusing != ulong.MaxValue; j++)
        {
            var (row, any, odd) = (_rows[j], 0UL, 0UL);
            foreach (var (qubit, pauli) in factors)
            {
                var clashes =
                    (row[2 * qubit] & (0 - ((ulong)pauli >> 1))) ^ (row[(2 * qubit) + 1] & (0 - ((ulong)pauli & 1)));
                (any, odd) = (any | clashes, odd ^ clashes);
            }

            refusing |= isQubitwise ? any : odd;
        }

        return BitOperations.TrailingZeroCount(~refusing);
    }

    /// <summary>Adds letters to one word of a group, and returns the number of cells that it had to allocate.</summary>
    public int Write(int place, int word, (int Qubit, Pauli Pauli)[] factors)
    {
        var isNew = word == _rows.Count;
        if (isNew)
        {
            _rows.Add(new ulong[2 * qubits]);
        }

        foreach (var (qubit, pauli) in factors)
        {
            _rows[word][2 * qubit] |= ((ulong)pauli & 1) << place;
            _rows[word][(2 * qubit) + 1] |= ((ulong)pauli >> 1) << place;
        }

        return isNew ? 2 * qubits : 0;
    }
}
