using System.Numerics;
using ShiftRules.Paulis;

namespace ShiftRules.Spectra;

/// <summary>
/// Symmetries among the products of some independent, commuting words. A frequency is a difference of two eigenvalues
/// at which every symmetry has the same sign, and those of the state have the sign that it gives them.
/// </summary>
/// <param name="Products">Each symmetry, as a bit for each word in the product. There are at most 64.</param>
/// <param name="Pinned">A bit for each symmetry whose sign the state fixes.</param>
/// <param name="Signs">A bit for each of those whose sign is -1.</param>
internal sealed record Sectors(ulong[] Products, ulong Pinned, ulong Signs)
{
    public static Sectors None { get; } = new([], 0, 0);

    /// <param name="basis">The words. With more than 64, no symmetry is looked for.</param>
    /// <param name="flips">Words of X that span the state's bit flips so far.</param>
    /// <param name="reached">Words that span all that the observable can have become, walking back to here.</param>
    public static Sectors Find(
        IReadOnlyList<PauliWord> basis,
        IEnumerable<PauliWord> flips,
        IEnumerable<PauliWord> reached
    )
    {
        if (basis.Count > 64)
        {
            return None;
        }

        // A word of Z is one that commutes with Z on every qubit.
        var zs = basis
            .SelectMany(word => word.Factors())
            .Where(factor => factor.Pauli != Pauli.Z)
            .Select(factor => PauliWord.Single(factor.Qubit, Pauli.Z));
        var (pinned, signs) = (Commutant(basis, zs.Concat(flips)), 0UL);
        for (var s = 0; s < pinned.Count; s++)
        {
            signs |= CommutingSum.SignOf(basis, pinned[s]) < 0 ? 1UL << s : 0;
        }

        return new(
            [.. pinned.Concat(Commutant(basis, reached)).Take(64)],
            pinned.Count == 64 ? ulong.MaxValue : (1UL << pinned.Count) - 1,
            signs
        );
    }

    /// <summary>A bit for each symmetry that changes sign with this word.</summary>
    public ulong FlippedBy(int word)
    {
        var flipped = 0UL;
        for (var s = 0; s < Products.Length; s++)
        {
            flipped |= ((Products[s] >> word) & 1) << s;
        }

        return flipped;
    }

    /// <summary>A basis of the products that commute with all the others.</summary>
    private static List<ulong> Commutant(IReadOnlyList<PauliWord> basis, IEnumerable<PauliWord> others)
    {
        List<ulong> products = [.. Enumerable.Range(0, basis.Count).Select(i => 1UL << i)];
        foreach (var other in others.TakeWhile(_ => products.Count > 0))
        {
            var clashes = 0UL;
            for (var i = 0; i < basis.Count; i++)
            {
                clashes |= basis[i].Commutes(other) ? 0 : 1UL << i;
            }

            // Drop one product that anticommutes, and mend the others with it.
            var dropped = 0UL;
            for (var p = products.Count - 1; p >= 0 && clashes != 0; p--)
            {
                if ((BitOperations.PopCount(products[p] & clashes) & 1) != 0)
                {
                    (products[p], dropped) = dropped == 0 ? (0, products[p]) : (products[p] ^ dropped, dropped);
                }
            }

            products.Remove(0);
        }

        return products;
    }
}
