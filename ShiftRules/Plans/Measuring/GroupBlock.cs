using System.Numerics;
using System.Runtime.CompilerServices;
using ShiftRules.Paulis;

namespace ShiftRules.Plans.Measuring;

/// <summary>
/// The words of 64 groups, stored with one bit a group, so that a new word is checked against all at once.
/// </summary>
internal sealed class GroupBlock(int qubits)
{
    public const int Size = 64;

    /// <summary>
    /// Row j has each group's j-th word. Cell 2q has a bit for each group whose letter on qubit q has an X part (X or
    /// Y), and cell 2q + 1 for each whose letter has a Z part (Z or Y).
    /// </summary>
    private readonly List<ulong[]> _rows = [];

    /// <summary>
    /// The first place whose group takes a word, which may be an empty place; <see cref="Size"/> if none does.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public int FirstFit((int Qubit, Pauli Pauli)[] factors, bool isQubitwise)
    {
        var refusing = 0UL;
        for (var j = 0; j < _rows.Count && refusing != ulong.MaxValue; j++)
        {
            var row = _rows[j];
            var anyClash = 0UL;
            var oddClashes = 0UL;
            foreach (var (qubit, pauli) in factors)
            {
                // Two letters anticommute if x z' + z x' is odd. 0 - 1 is a mask of all the groups.
                var clashes = (row[2 * qubit] & (0 - ZPart(pauli))) ^ (row[(2 * qubit) + 1] & (0 - XPart(pauli)));
                anyClash |= clashes;
                oddClashes ^= clashes;
            }

            // Two words commute if their letters anticommute on an even number of qubits.
            refusing |= isQubitwise ? anyClash : oddClashes;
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
            _rows[word][2 * qubit] |= XPart(pauli) << place;
            _rows[word][(2 * qubit) + 1] |= ZPart(pauli) << place;
        }

        return isNew ? 2 * qubits : 0;
    }

    private static ulong XPart(Pauli pauli) => (ulong)pauli & 1;

    private static ulong ZPart(Pauli pauli) => (ulong)pauli >> 1;
}
