using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using ShiftRules.Simulation.Kernels;

namespace ShiftRules.Simulation.Compilation;

/// <summary>
/// The words that are read, carried backwards through the last rotations of a circuit, as the Clifford gates are. A
/// rotation U = exp(iθP) leaves a word O that commutes with P alone, and otherwise U†OU = cos 2θ O + sin 2θ iOP. Which
/// words arise does not depend on the angles. So this lists them once, with what each rotation does to the numbers.
/// </summary>
internal sealed class FoldedTerms
{
    /// <summary>Every word that has arisen, with its position here as its slot.</summary>
    private readonly List<MaskWord> _words = [];

    /// <summary>The positions of the words that make up the sum at this point, by their masks.</summary>
    private readonly Dictionary<long, int> _positions = [];
    private readonly List<TermPair> _pairs = [];

    /// <summary>Where each word that is read starts, or -1 if its mean is always 0.</summary>
    private readonly int[] _readPositions;
    private readonly MaskWord[] _readWords;

    public FoldedTerms(MaskWord[] readWords)
    {
        _readWords = readWords;
        _readPositions = Array.ConvertAll(readWords, word => word.Sign == 0 ? -1 : PositionOf(word));
    }

    /// <summary>The number of words in the sum at this point.</summary>
    public int Count => _positions.Count;

    /// <summary>The number of operations on coefficients up to this point.</summary>
    public int Operations => _pairs.Count;

    /// <summary>The words in the sum at this point. Their slots are positions in <see cref="Coefficients"/>.</summary>
    public MaskWord[] Words()
    {
        var words = new MaskWord[Count];
        var next = 0;
        foreach (var position in _positions.Values)
        {
            words[next] = _words[position];
            next++;
        }

        return words;
    }

    /// <summary>Carries the sum back through the rotation about a word.</summary>
    public void Fold(MaskWord rotation)
    {
        foreach (var word in Words())
        {
            if (word.Commutes(rotation))
            {
                continue;
            }

            // If both words of a pair were there, it is met twice. A new word has the higher position.
            var product = word.TimesI(rotation);
            var partner = PositionOf(product);
            if (partner > word.Slot)
            {
                _pairs.Add(new(word.Slot, partner, product.Sign, rotation.Slot));
            }
        }
    }

    /// <summary>
    /// Takes the mean over the index bits from <paramref name="width"/> on, where the state is still |0⟩. There Z has
    /// the mean 1, and X and Y have the mean 0. In the Hadamard basis, X and Z change places.
    /// </summary>
    public void Narrow(int width, bool inHadamardBasis)
    {
        var kept = Bits.Below(width);
        foreach (var word in Words())
        {
            if (((word.X | word.Z) & ~kept) == 0)
            {
                continue;
            }

            _positions.Remove(KeyOf(word));
            var vanishes = ((inHadamardBasis ? word.Z : word.X) & ~kept) != 0;
            if (!vanishes)
            {
                var narrowed = PositionOf(word with { X = word.X & kept, Z = word.Z & kept });
                _pairs.Add(new(word.Slot, narrowed, Sign: 1, TermPair.NoRotation));
            }
        }
    }

    /// <summary>The coefficient of every word after the first so many operations.</summary>
    /// <param name="readCoefficients">The coefficient of each word that is read.</param>
    /// <param name="angles">The angle of each slot.</param>
    /// <param name="operations">What <see cref="Operations"/> was at the point in question.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double[] Coefficients(double[] readCoefficients, double[] angles, int operations)
    {
        var coefficients = new double[_words.Count];
        for (var k = 0; k < _readWords.Length; k++)
        {
            if (_readPositions[k] >= 0)
            {
                coefficients[_readPositions[k]] += _readWords[k].Sign * readCoefficients[k];
            }
        }

        var currentSlot = TermPair.NoRotation;
        var cosOfDouble = 1.0;
        var sinOfDouble = 0.0;
        foreach (var (first, second, sign, slot) in CollectionsMarshal.AsSpan(_pairs)[..operations])
        {
            if (slot == TermPair.NoRotation)
            {
                coefficients[second] += coefficients[first];
                continue;
            }

            if (slot != currentSlot)
            {
                var (sin, cos) = Math.SinCos(angles[slot]);
                cosOfDouble = (cos - sin) * (cos + sin);
                sinOfDouble = 2 * sin * cos;
                currentSlot = slot;
            }

            // If iOP = ±Q, then iQP = ∓O.
            var ofFirst = coefficients[first];
            var ofSecond = coefficients[second];
            coefficients[first] = (cosOfDouble * ofFirst) - (sign * sinOfDouble * ofSecond);
            coefficients[second] = (cosOfDouble * ofSecond) + (sign * sinOfDouble * ofFirst);
        }

        return coefficients;
    }

    /// <summary>
    /// An odd factor spreads the bits, since the hash of a long alone would be the XOR of the two masks.
    /// </summary>
    private static long KeyOf(MaskWord word) => unchecked((long)(word.Masks * 0x9E3779B97F4A7C15));

    /// <summary>The position of a word without its sign. It joins the sum if it is not there.</summary>
    private int PositionOf(MaskWord word)
    {
        if (!_positions.TryGetValue(KeyOf(word), out var position))
        {
            position = _words.Count;
            _positions[KeyOf(word)] = position;
            _words.Add(word with { Sign = 1, Slot = position });
        }

        return position;
    }

    /// <summary>Two words O and Q with iOP = Sign × Q for the word P of a slot. With no slot, O has become Q.</summary>
    private readonly record struct TermPair(int First, int Second, int Sign, int Slot)
    {
        public const int NoRotation = -1;
    }
}
