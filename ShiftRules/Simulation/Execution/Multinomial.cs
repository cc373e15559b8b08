using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using ShiftRules.Plans;

namespace ShiftRules.Simulation.Execution;

/// <summary>
/// Exact multinomial draws, in a time that grows no faster than the shots or the outcomes, whichever are fewer.
/// </summary>
internal static class Multinomial
{
    /// <summary>About this many shots can be placed one by one in the time of a binomial draw.</summary>
    private const int ShotsPerDraw = 32;

    /// <summary>Shots are placed one by one among at most this many outcomes: three levels of eight.</summary>
    private const int MostPlacedOutcomes = 512;

    /// <summary>Draws how often each of a power of two of outcomes occurs.</summary>
    /// <param name="random">The source of chance.</param>
    /// <param name="shots">The total of the tallies.</param>
    /// <param name="masses">
    /// A free entry and then each outcome's weight. They are overwritten by their running sums.
    /// </param>
    /// <param name="tallies">Receives the counts.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Draw(SeededRandom random, long shots, Span<double> masses, Span<long> tallies)
    {
        masses[0] = 0;
        var sum = 0.0;
        for (var i = 1; i < masses.Length; i++)
        {
            sum += masses[i];
            masses[i] = sum;
        }

        if (!double.IsFinite(sum))
        {
            throw new RunException(
                "an amplitude is NaN or infinite: the circuit's angles are too large for double precision"
            );
        }

        tallies.Clear();
        Split(random, shots, masses, tallies);
    }

    /// <summary>
    /// Divides the shots between the two halves of the outcomes by a binomial draw, and so on in each.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Split(SeededRandom random, long shots, ReadOnlySpan<double> sums, Span<long> tallies)
    {
        var size = tallies.Length;
        if (size == 1 || shots == 0)
        {
            tallies[0] = shots;
        }
        else if (size is >= 8 and <= MostPlacedOutcomes && shots <= ShotsPerDraw * size)
        {
            Place(random, (int)shots, sums, tallies);
        }
        else
        {
            var half = size / 2;
            var below = Binomial.Draw(random, shots, (sums[half] - sums[0]) / (sums[size] - sums[0]));
            Split(random, below, sums[..(half + 1)], tallies[..half]);
            Split(random, shots - below, sums[half..], tallies[half..]);
        }
    }

    /// <summary>
    /// Finds each shot's outcome by counting the running sums that are not above a uniform point, which takes no
    /// branch.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Place(SeededRandom random, int shots, ReadOnlySpan<double> sums, Span<long> tallies)
    {
        // The search narrows by a factor of eight at each level: every 64th sum, every 8th, and then all.
        Span<double> coarse = stackalloc double[8];
        Span<double> middle = stackalloc double[64];
        for (var k = 0; k < middle.Length; k++)
        {
            middle[k] = 8 * k < tallies.Length ? sums[8 * k] : double.PositiveInfinity;
            coarse[k / 8] = middle[k & ~7];
        }

        var low = sums[0];
        var mass = sums[^1] - low;
        for (var shot = 0; shot < shots; shot++)
        {
            var point = Vector512.Create(low + (mass * random.NextDouble()));
            var inMiddle = 8 * LastNotAbove(coarse, point);
            var inSums = 8 * (inMiddle + LastNotAbove(middle[inMiddle..], point));
            tallies[inSums + LastNotAbove(sums[inSums..], point)]++;
        }
    }

    /// <summary>The last of the first eight sums that is not above the point.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int LastNotAbove(ReadOnlySpan<double> sums, Vector512<double> point) =>
        BitOperations.PopCount(Vector512.LessThanOrEqual(Vector512.Create(sums), point).ExtractMostSignificantBits())
        - 1;
}
