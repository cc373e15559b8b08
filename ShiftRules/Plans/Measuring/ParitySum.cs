using System.Numerics;
using System.Runtime.CompilerServices;
using ShiftRules.Spectra;

namespace ShiftRules.Plans.Measuring;

/// <summary>
/// One observable's share of one circuit. A shot with the bits b gives Σ_t c_t (-1)^(b · m_t), where the mask m_t
/// picks the bits of term t. Immutable.
/// </summary>
internal sealed class ParitySum
{
    /// <summary>The widest circuit for which the value of every bit string is ever tabulated.</summary>
    private const int MostTabulatedBits = 22;

    /// <summary>The masks one after another, each in as many 64-bit words as a row of <see cref="Counts"/>.</summary>
    private readonly ulong[] _masks;

    private ParitySum(int observable, ulong[] masks, ImmutableArray<double> coefficients)
    {
        Observable = observable;
        _masks = masks;
        Coefficients = coefficients;
        Typical = coefficients.Aggregate(0.0, double.Hypot);
        Largest = coefficients.Sum(Math.Abs);
    }

    /// <summary>What an overlap reads in place of parities: 1 if no bit is set, and else 0.</summary>
    public static ParitySum AllZeros { get; } =
        new(0, [], [])
        {
            IsAllZeros = true,
            Typical = 0.5,
            Largest = 0.5,
        };

    /// <summary>Its observable's position among those of the evaluation.</summary>
    public int Observable { get; }

    public ImmutableArray<double> Coefficients { get; }

    public bool IsAllZeros { get; private init; }

    /// <summary>√Σc²: the standard deviation of a shot if the parities are independent and fair.</summary>
    public double Typical { get; private init; }

    /// <summary>Σ|c|: the most that the standard deviation of a shot can be.</summary>
    public double Largest { get; private init; }

    public static ParitySum Of(
        int observable,
        int width,
        IReadOnlyList<(double Coefficient, IEnumerable<int> Bits)> terms
    )
    {
        var stride = Counts.StrideOf(width);
        var masks = new ulong[terms.Count * stride];
        foreach (var (t, term) in terms.Index())
        {
            foreach (var bit in term.Bits)
            {
                masks[(t * stride) + (bit / 64)] |= 1UL << (bit % 64);
            }
        }

        return new(observable, masks, [.. terms.Select(term => term.Coefficient)]);
    }

    /// <summary>The bits of one term's parity, ascending.</summary>
    public IEnumerable<int> BitsOf(int term)
    {
        var stride = _masks.Length / Coefficients.Length;
        for (var word = 0; word < stride; word++)
        {
            for (var rest = _masks[(term * stride) + word]; rest != 0; rest &= rest - 1)
            {
                yield return (64 * word) + BitOperations.TrailingZeroCount(rest);
            }
        }
    }

    /// <summary>The value of each row of the counts.</summary>
    public double[] Values(Counts counts)
    {
        var parities = (long)counts.Rows * Coefficients.Length;
        var isTableQuicker = counts.Bits is > 0 and <= MostTabulatedBits && parities > 8L << counts.Bits;
        return isTableQuicker ? ValuesFromTable(counts) : ValuesRowByRow(counts);
    }

    /// <summary>The values of all 2ⁿ bit strings are the Walsh transform of the coefficients, placed by mask.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double[] ValuesFromTable(Counts counts)
    {
        var table = new double[1 << counts.Bits];
        for (var t = 0; t < Coefficients.Length; t++)
        {
            table[_masks[t]] += Coefficients[t];
        }

        Walsh.Transform(table);
        var bitStrings = counts.BitStrings;
        var values = new double[counts.Rows];
        for (var row = 0; row < values.Length; row++)
        {
            values[row] = table[bitStrings[row]];
        }

        return values;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double[] ValuesRowByRow(Counts counts)
    {
        var stride = counts.Stride;
        var (maskWords, firstWords) = WordsWithBits();
        var values = new double[counts.Rows];
        for (var row = 0; row < values.Length; row++)
        {
            var bits = counts.BitStrings.Slice(row * stride, stride);
            var value = IsAllZeros && !bits.ContainsAnyExcept(0UL) ? 1.0 : 0.0;
            for (var t = 0; t < Coefficients.Length; t++)
            {
                var picked = 0UL;
                for (var k = firstWords[t]; k < firstWords[t + 1]; k++)
                {
                    picked ^= bits[maskWords[k].Word] & maskWords[k].Mask;
                }

                // The parity goes straight into the sign bit, since a branch on it could not be predicted.
                var sign = (ulong)BitOperations.PopCount(picked) << 63;
                value += BitConverter.UInt64BitsToDouble(BitConverter.DoubleToUInt64Bits(Coefficients[t]) ^ sign);
            }

            values[row] = value;
        }

        return values;
    }

    /// <summary>
    /// The words of the masks that are not zero, term after term, and where each term's begin. In a wide circuit a term
    /// has bits in only one or two.
    /// </summary>
    private ((int Word, ulong Mask)[] MaskWords, int[] FirstWords) WordsWithBits()
    {
        var maskWords = new List<(int Word, ulong Mask)>(Coefficients.Length);
        var firstWords = new int[Coefficients.Length + 1];
        for (var t = 0; t < Coefficients.Length; t++)
        {
            var stride = _masks.Length / Coefficients.Length;
            for (var word = 0; word < stride; word++)
            {
                if (_masks[(t * stride) + word] != 0)
                {
                    maskWords.Add((word, _masks[(t * stride) + word]));
                }
            }

            firstWords[t + 1] = maskWords.Count;
        }

        return ([.. maskWords], firstWords);
    }
}
