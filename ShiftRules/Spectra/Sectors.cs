using System.Numerics;
using ShiftRules.Paulis;

namespace ShiftRules.Spectra;

/// <summary>
/// The symmetries among the products of some independent, commuting words. A sector is a choice of their signs. Only
/// two levels in the same sector give a frequency. A symmetry of the state also pins its own sign, and so rules out
/// the other sectors altogether.
/// </summary>
/// <param name="Products">Each symmetry, as a bit for each word in the product. There are at most 64.</param>
/// <param name="Pinned">A bit for each symmetry whose sign the state fixes.</param>
/// <param name="Signs">A bit for each of those whose sign is -1.</param>
internal sealed record Sectors(ulong[] Products, ulong Pinned, ulong Signs)
{
    /// <summary>The most words, and the most symmetries: each is one bit.</summary>
    public const int MaxWords = 64;

    public static Sectors None { get; } = new([], 0, 0);

    /// <param name="basis">At most <see cref="MaxWords"/> words.</param>
    /// <param name="flips">Words of X that span the state's bit flips so far.</param>
    /// <param name="later">Words that span all that the observable can have become, walking back to here.</param>
    public static Sectors Find(
        IReadOnlyList<PauliWord> basis,
        IEnumerable<PauliWord> flips,
        IEnumerable<PauliWord> later
    )
    {
        // A symmetry of the state is a word of Z that commutes with the flips. Words of Z are those that commute with
        // Z on every qubit. Such a word is +1 on |0...0⟩, so the product that equals it up to a sign has that sign.
        var singleZs = basis
            .SelectMany(word => word.Factors())
            .Where(factor => factor.Pauli != Pauli.Z)
            .Select(factor => PauliWord.Single(factor.Qubit, Pauli.Z));
        var ofState = ProductsCommutingWith(basis, singleZs.Concat(flips));
        var pinned = 0UL;
        var signs = 0UL;
        foreach (var (symmetry, product) in ofState.Index())
        {
            pinned |= 1UL << symmetry;
            if (CommutingSum.SignOf(basis, product) < 0)
            {
                signs |= 1UL << symmetry;
            }
        }

        var ofObservable = ProductsCommutingWith(basis, later);
        return new([.. ofState.Concat(ofObservable).Take(MaxWords)], pinned, signs);
    }

    /// <summary>Whether the state can lie in a sector, given as a bit for each symmetry whose sign is -1.</summary>
    public bool Allows(ulong sector) => (sector & Pinned) == Signs;

    /// <summary>A bit for each symmetry that changes sign with the basis word at this position.</summary>
    public ulong FlippedBy(int word)
    {
        var flipped = 0UL;
        for (var symmetry = 0; symmetry < Products.Length; symmetry++)
        {
            flipped |= ((Products[symmetry] >> word) & 1) << symmetry;
        }

        return flipped;
    }

    /// <summary>A basis of the products that commute with all the other words, by Gaussian elimination.</summary>
    private static List<ulong> ProductsCommutingWith(IReadOnlyList<PauliWord> basis, IEnumerable<PauliWord> others)
    {
        List<ulong> products = [.. Enumerable.Range(0, basis.Count).Select(i => 1UL << i)];
        foreach (var other in others.TakeWhile(_ => products.Count > 0))
        {
            var anticommuting = 0UL;
            for (var i = 0; i < basis.Count; i++)
            {
                anticommuting |= basis[i].Commutes(other) ? 0 : 1UL << i;
            }

            // Drop the last product that anticommutes. Times that one, each of the others commutes.
            var dropped = 0UL;
            for (var p = products.Count - 1; p >= 0 && anticommuting != 0; p--)
            {
                if (BitOperations.PopCount(products[p] & anticommuting) % 2 == 0)
                {
                    continue;
                }

                if (dropped == 0)
                {
                    dropped = products[p];
                    products.RemoveAt(p);
                }
                else
                {
                    products[p] ^= dropped;
                }
            }
        }

        return products;
    }
}
