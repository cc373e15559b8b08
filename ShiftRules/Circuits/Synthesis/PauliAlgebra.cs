using System.Numerics;
using ShiftRules.Paulis;

namespace ShiftRules.Circuits;

/// <summary>
/// The operators that some Pauli words generate, each as its coefficients on the 2^r products of r independent words,
/// the identity first. Its size depends on r alone, however many qubits the words act on. The bits of a
/// word's index say which of the r it is made of, so the product of the words at a and b is at a XOR b.
/// </summary>
internal sealed class PauliAlgebra
{
    private const int MostRank = 14;
    private const int MostTermsTimesSize = 1 << 20;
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
        var isSmall = basis.Count <= MostRank && (sum.Terms.Length << basis.Count) <= MostTermsTimesSize;
        return isSmall ? new(basis) : null;
    }

    /// <summary>
    /// A bound on the operator-norm distance of a unitary element from the nearest multiple of the identity of size 1.
    /// </summary>
    public static double Distance(Complex[] unitary) =>
        Math.Abs(1 - unitary[0].Magnitude) + unitary.Skip(1).Sum(coefficient => coefficient.Magnitude);

    public int IndexOf(PauliWord word) => _indices[word];

    /// <summary>exp(i exponent), as the product of equal slices whose norms are at most 1.</summary>
    public Complex[] Exp(PauliSum exponent)
    {
        var element = new Complex[Size];
        element[0] = 1;
        var slices = Math.Ceiling(exponent.Norm);
        for (var slice = 0; slice < slices; slice++)
        {
            element = TimesSlice(element, exponent, slices);
        }

        return element;
    }

    /// <summary>
    /// The element after each of the factors exp(i c P) = cos c + i P sin c in turn has multiplied it from the left.
    /// </summary>
    public Complex[] Rotate(Complex[] element, IEnumerable<PauliTerm> rotations)
    {
        var now = (Complex[])element.Clone();
        var next = new Complex[Size];
        foreach (var (angle, word) in rotations)
        {
            var index = IndexOf(word);
            var powers = Powers(word);
            var (sin, cos) = Math.SinCos(angle);
            for (var a = 0; a < now.Length; a++)
            {
                next[a ^ index] = (cos * now[a ^ index]) + (sin * PowersOfI[(powers[a] + 1) & 3] * now[a]);
            }

            (now, next) = (next, now);
        }

        return now;
    }

    /// <summary>
    /// exp(A) v for A = i exponent / slices, by Horner's form of the Taylor series: v + A (v + A/2 (v + ...)).
    /// </summary>
    private Complex[] TimesSlice(Complex[] element, PauliSum exponent, double slices)
    {
        // 1/19! is below rounding.
        var sum = element;
        for (var order = 18; order > 0; order--)
        {
            Complex[] next = [.. element];
            foreach (var (coefficient, word) in exponent.Terms)
            {
                var index = IndexOf(word);
                var powers = Powers(word);
                for (var a = 0; a < next.Length; a++)
                {
                    next[a ^ index] += coefficient / (slices * order) * PowersOfI[(powers[a] + 1) & 3] * sum[a];
                }
            }

            sum = next;
        }

        return sum;
    }

    /// <summary>For each of the algebra's words, the power of i in the product of this word with it.</summary>
    private byte[] Powers(PauliWord word)
    {
        if (!_powers.TryGetValue(word, out var powers))
        {
            powers = [.. _words.Select(other => (byte)word.Times(other).Power)];
            _powers[word] = powers;
        }

        return powers;
    }
}
