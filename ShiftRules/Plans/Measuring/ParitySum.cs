using System.Numerics;
using System.Runtime.CompilerServices;
using ShiftRules.Spectra;

namespace ShiftRules.Plans.Measuring;

/// <summary>One observable's share of one circuit: a weighted sum of parities of the measured bits.</summary>
/// <param name="Observable">Its position among the evaluation's observables.</param>
/// <param name="Masks">The bits of each parity, in the layout of <see cref="Counts"/>. Null for an overlap: 1 if no bit is set.</param>
/// <param name="Coefficients">The weight of each parity.</param>
/// <param name="Typical">The standard deviation of a shot if the parities are independent and fair.</param>
/// <param name="Largest">The most that the standard deviation of a shot can be.</param>
internal sealed record ParitySum(int Observable, ulong[]? Masks, double[] Coefficients, double Typical, double Largest)
{
    /// <summary>The value of each row of the counts.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double[] Values(Counts counts)
    {
        var outcomes = counts.Outcomes;
        var (values, stride) = (new double[counts.Tallies.Length], counts.Stride);
        if (counts.Bits <= 22 && (long)values.Length * Coefficients.Length > 8L << counts.Bits && stride == 1)
        {
            // With many rows it is quicker to tabulate every outcome.
            var table = new double[1 << counts.Bits];
            for (var t = 0; t < Coefficients.Length; t++)
            {
                table[Masks![t]] += Coefficients[t];
            }

            Walsh.Transform(table);
            for (var row = 0; row < values.Length; row++)
            {
                values[row] = table[outcomes[row]];
            }

            return values;
        }

        for (var row = 0; row < values.Length; row++)
        {
            var bits = outcomes.Slice(row * stride, stride);
            var value = Masks is null && !bits.ContainsAnyExcept(0UL) ? 1.0 : 0.0;
            for (var t = 0; t < Coefficients.Length; t++)
            {
                var set = bits[0] & Masks![t * stride];
                for (var i = 1; i < stride; i++)
                {
                    set ^= bits[i] & Masks[(t * stride) + i];
                }

                value += BitConverter.UInt64BitsToDouble(
                    BitConverter.DoubleToUInt64Bits(Coefficients[t]) ^ ((ulong)BitOperations.PopCount(set) << 63)
                );
            }

            values[row] = value;
        }

        return values;
    }
}

/// <summary>One circuit of an evaluation: how it ends, and what is read from its bits, by ascending observable.</summary>
internal sealed record MeasurementCircuit(Measurement Measurement, ParitySum[] Readings)
{
    /// <summary>The position in <see cref="Readings"/> of an observable, or a negative number if it has no share here.</summary>
    public int Find(int observable)
    {
        var (low, high) = (0, Readings.Length - 1);
        while (low < high)
        {
            var middle = (low + high) / 2;
            (low, high) = Readings[middle].Observable < observable ? (middle + 1, high) : (low, middle);
        }

        return Readings[low].Observable == observable ? low : -1;
    }
}
