using System.Runtime.CompilerServices;
using ShiftRules.Plans;

namespace ShiftRules.Simulation.Execution;

/// <summary>Exact multinomial draws, in a time that grows no faster than the shots or the outcomes, whichever are fewer.</summary>
internal static class Multinomial
{
    /// <summary>About this many shots can be placed one by one in the time of a binomial draw.</summary>
    private const int ShotsPerDraw = 16;

    /// <summary>Shots are placed one by one among at most this many outcomes, which keeps the search short.</summary>
    private const int Leaf = 256;

    /// <summary>Draws how often each of a power of two of outcomes occurs.</summary>
    /// <param name="random">The source of chance.</param>
    /// <param name="shots">The total of the tallies.</param>
    /// <param name="masses">A free entry and then each outcome's weight. They are overwritten by their running sums.</param>
    /// <param name="tallies">Receives the counts.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Draw(SeededRandom random, long shots, Span<double> masses, Span<long> tallies)
    {
        var sum = masses[0] = 0;
        for (var i = 1; i < masses.Length; i++)
        {
            masses[i] = sum += masses[i];
        }

        if (!double.IsFinite(sum))
        {
            throw new RunException("an amplitude is NaN or infinite: the circuit's angles are too large for double precision");
        }

        tallies.Clear();
        Split(random, shots, masses, tallies);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Split(SeededRandom random, long shots, ReadOnlySpan<double> sums, Span<long> tallies)
    {
        var (size, low, mass) = (tallies.Length, sums[0], sums[^1] - sums[0]);
        if (size == 1)
        {
            tallies[0] = shots;
        }
        else if (shots <= ShotsPerDraw * (size <= Leaf ? size : 1))
        {
            for (; shots > 0; shots--)
            {
                var (point, at) = (BitConverter.DoubleToInt64Bits(low + (mass * random.NextDouble())), 0);
                for (var step = size >> 1; step > 0; step >>= 1)
                {
                    // Doubles that are not negative order as their bits do, so the search needs no branch.
                    at += step & ~(int)((point - BitConverter.DoubleToInt64Bits(sums[at + step])) >> 63);
                }

                tallies[at]++;
            }
        }
        else
        {
            var half = size / 2;
            var below = Binomial.Draw(random, shots, (sums[half] - low) / mass);
            Split(random, below, sums[..(half + 1)], tallies[..half]);
            Split(random, shots - below, sums[half..], tallies[half..]);
        }
    }
}
