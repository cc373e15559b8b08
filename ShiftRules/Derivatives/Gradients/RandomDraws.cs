using ShiftRules.Plans;

namespace ShiftRules.Derivatives;

/// <summary>The random numbers of one plan's stochastic and series rules, and the cap on their draws.</summary>
/// <param name="seed">The plan's seed.</param>
/// <param name="cap">The most draws for one rule, at least <see cref="Fewest"/>.</param>
internal sealed class RandomDraws(long seed, int cap)
{
    /// <summary>It takes two draws to estimate their variance.</summary>
    public const int Fewest = 2;

    /// <summary>About the factor by which the draws raise the standard error.</summary>
    public const double NormPenalty = 1.05;

    // The seed's first two streams belong to the rounds of shots.
    private long _nextStream = 2;

    public int Cap => cap;

    /// <summary>The most draws of any rule that has been written, or zero if there is none.</summary>
    public int MostTaken { get; private set; }

    /// <summary>
    /// How many draws a rule gets: what it wants, but at least <paramref name="usual"/>, if the cap allows.
    /// </summary>
    public int Allow(double wanted, int usual) => (int)Math.Min(Math.Max(Math.Ceiling(wanted), usual), cap);

    /// <summary>Independent random numbers for a rule that is about to take this many draws.</summary>
    public SeededRandom Take(int draws)
    {
        MostTaken = Math.Max(MostTaken, draws);
        var stream = _nextStream++;
        return new(SeededRandom.Derive((ulong)seed, stream));
    }
}
