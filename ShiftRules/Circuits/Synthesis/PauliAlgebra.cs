using System.Numerics;
using ShiftRules.Paulis;

namespace ShiftRules.Circuits;

/// <summary>
/// The operators that some Pauli words generate, each as its coefficients on the 2^r products of r independent words,
/// the identity first. Its size depends on r alone, however many qubits the words act on.
/// </summary>
internal sealed class PauliAlgebra
{
    private const int MostRank = 14;
    private static readonly Complex[] PowersOfI =
    [
        Complex.One,
        Complex.ImaginaryOne,
        -Complex.One,
        -Complex.ImaginaryOne,
    ];
    private readonly List<PauliWord> _words = [PauliWord.Identity];
    private readonly Dictionary<PauliWord, int> _indices;
    private readonly Dictionary<PauliWord, byte[]> _powers = [];

    private PauliAlgebra(IEnumerable<PauliWord> basis)
    {
        foreach (var generator in basis)
        {
            _words.AddRange(_words.ConvertAll(word => word.Times(generator).Word));
        }

        _indices = _words.Index().ToDictionary(entry => entry.Item, entry => entry.Index);
    }

    /// <summary>The number of coefficients of an element.</summary>
    public int Size => _words.Count;

    /// <summary>The algebra of a sum's words, or null if it is too large to compute in.</summary>
    public static PauliAlgebra? Of(PauliSum sum)
    {
        var basis = WordSpan.Of(sum.Terms.Select(term => term.Word)).Basis;
        return basis.Count <= MostRank && sum.Terms.Length << basis.Count <= 1 << 20 ? new(basis) : null;
    }

    /// <summary>A bound on the operator-norm distance of a unitary element from the nearest multiple of the identity of size 1.</summary>
    public static double Distance(Complex[] unitary) =>
        Math.Abs(1 - unitary[0].Magnitude) + unitary.Skip(1).Sum(coefficient => coefficient.Magnitude);

    public int IndexOf(PauliWord word) => _indices[word];

    /// <summary>exp(i exponent).</summary>
    public Complex[] Exp(PauliSum exponent)
    {
        var element = new Complex[Size];
        element[0] = 1;
        var slices = Math.Ceiling(exponent.Norm);
        for (var slice = 0; slice < slices; slice++)
        {
            // Horner's form of the Taylor series; 1/19! is below rounding.
            var sum = element;
            for (var order = 18; order > 0; order--)
            {
                Complex[] next = [.. element];
                foreach (var (coefficient, word) in exponent.Terms)
                {
                    var (index, powers) = (IndexOf(word), Powers(word));
                    for (var a = 0; a < next.Length; a++)
                    {
                        next[a ^ index] += coefficient / (slices * order) * PowersOfI[(powers[a] + 1) & 3] * sum[a];
                    }
                }

                sum = next;
            }

            element = sum;
        }

        return element;
    }

    /// <summary>The element after each of the factors exp(i c P) in turn has multiplied it from the left.</summary>
    public Complex[] Rotate(Complex[] element, IEnumerable<PauliTerm> rotations)
    {
        var (now, next) = ((Complex[])element.Clone(), new Complex[Size]);
        foreach (var (angle, word) in rotations)
        {
            var (index, powers, (sin, cos)) = (IndexOf(word), Powers(word), Math.SinCos(angle));
            for (var a = 0; a < now.Length; a++)
            {
                next[a ^ index] = (cos * now[a ^ index]) + (sin * PowersOfI[(powers[a] + 1) & 3] * now[a]);
            }

            (now, next) = (next, now);
        }

        return now;
    }

    /// <summary>For each of the algebra's words, the power of i in the product of this word with it.</summary>
    private byte[] Powers(PauliWord word) =>
        _powers.TryGetValue(word, out var powers)
            ? powers
            : _powers[word] = [.. _words.Select(other => (byte)word.Times(other).Power)];
}
