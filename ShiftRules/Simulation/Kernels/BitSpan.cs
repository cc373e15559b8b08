using System.Numerics;
using System.Runtime.CompilerServices;

namespace ShiftRules.Simulation.Kernels;

/// <summary>
/// The span over GF(2) of some bit masks. No vector of its basis has the highest bit of an earlier one.
/// </summary>
/// <param name="basis">Room for the basis.</param>
internal ref struct BitSpan(Span<ulong> basis)
{
    private readonly Span<ulong> _basis = basis;

    public int Rank { get; private set; }

    /// <summary>
    /// Adds a vector unless the rank would pass <paramref name="limit"/>, and tells whether it is now in the span.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool Add(ulong vector, int limit = 64)
    {
        // XOR with a basis vector makes the number smaller just if it clears that vector's highest bit.
        for (var j = 0; j < Rank; j++)
        {
            vector = Math.Min(vector, vector ^ _basis[j]);
        }

        if (vector == 0)
        {
            return true;
        }

        if (Rank >= limit)
        {
            return false;
        }

        _basis[Rank] = vector;
        Rank++;
        return true;
    }

    /// <summary>The basis vectors, as bits, that add up to a vector of the span.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly int Coordinates(ulong vector)
    {
        var coordinates = 0;
        for (var j = 0; j < Rank; j++)
        {
            var reduced = Math.Min(vector, vector ^ _basis[j]);
            coordinates |= (reduced < vector ? 1 : 0) << j;
            vector = reduced;
        }

        return coordinates;
    }

    /// <summary>Whether a vector shares an even number of bits with every vector of the span.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly bool IsOrthogonal(ulong vector)
    {
        var j = Rank - 1;
        while (j >= 0 && (BitOperations.PopCount(vector & _basis[j]) & 1) == 0)
        {
            j--;
        }

        return j < 0;
    }

    /// <summary>
    /// The highest bit of each basis vector. Each coset of the span has one vector with none of them.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly ulong HighestBits()
    {
        ulong bits = 0;
        for (var j = 0; j < Rank; j++)
        {
            bits |= 1UL << BitOperations.Log2(_basis[j]);
        }

        return bits;
    }

    /// <summary>The basis, for vectors of at most 31 bits.</summary>
    public readonly int[] ToMasks()
    {
        var masks = new int[Rank];
        for (var j = 0; j < Rank; j++)
        {
            masks[j] = (int)_basis[j];
        }

        return masks;
    }
}
