using System.Collections.Concurrent;
using ShiftRules.Spectra;

namespace ShiftRules.Rules;

/// <summary>
/// The way in to this folder: it gives each kind of rule for a spectrum, and remembers the rules that it had to solve
/// for. What it remembers changes no answer. Safe for concurrent use.
/// </summary>
internal sealed class RuleBook
{
    /// <summary>The most frequencies for which the paper's linear system is solved.</summary>
    public const int MaxPaperFrequencies = 600;

    /// <summary>
    /// Angles that are not affine give new spectra at every point. So past this many frequencies in all, which is some
    /// tens of megabytes, the exact rules are forgotten.
    /// </summary>
    private const long MaxKeptFrequencies = 1 << 20;

    /// <summary>
    /// Tolerances are rounded down to this many steps a decade, so that parameters share their searches.
    /// </summary>
    private const int StepsPerDecade = 8;

    private readonly ConcurrentDictionary<(ExactKind Kind, SpectrumKey Spectrum, int Order), ShiftRule?> _exact = [];
    private readonly ConcurrentDictionary<(int Step, int Order, double Ratio), ShiftRule> _forUnitBandwidth = [];
    private long _keptFrequencies;

    private enum ExactKind
    {
        Optimal,
        Paper,
    }

    /// <summary>The two-term rule for exp(ixP), where P is a word: E' = E(π/4) - E(-π/4). It is Eq. (7).</summary>
    public static ShiftRule Word { get; } = EquidistantRules.Create(count: 1, step: 2);

    /// <summary>An exact rule of the least norm, Ωᵈ, or null if none is found.</summary>
    public ShiftRule? Optimal(Spectrum spectrum, int order) =>
        Remembered(ExactKind.Optimal, spectrum, order, OptimalRules.TryCreate);

    /// <summary>
    /// The paper's rule on exactly these frequencies: Eqs. (24) and (25) if they are equidistant, and Eqs. (90) and
    /// (91) if not. It is null where they are too many, or too close together.
    /// </summary>
    public ShiftRule? Paper(Spectrum spectrum, int order) => Remembered(ExactKind.Paper, spectrum, order, SolvePaper);

    /// <summary>
    /// The rule of <see cref="ShiftRule.For"/>: as exact as can be, and of the least norm that is found.
    /// </summary>
    public ShiftRule MostExact(Spectrum spectrum, int order)
    {
        if (Optimal(spectrum, order) is { } optimal)
        {
            return optimal;
        }

        if (spectrum.IsListed && spectrum.Frequencies.Length <= Limits.SolvedFrequencies)
        {
            return SolvedRules.Pivoted(spectrum, order);
        }

        return Bandwidth(spectrum.Bandwidth, ShiftRule.RoundingLevel * Math.Pow(spectrum.Bandwidth, order), order);
    }

    /// <summary>The exact rule, unless a bandwidth rule has fewer shifts or far shorter ones.</summary>
    /// <param name="spectrum">The frequencies.</param>
    /// <param name="order">Which derivative, d.</param>
    /// <param name="relativeTolerance">The bias allowed, as a fraction of Ωᵈ.</param>
    /// <param name="savesShots">Whether the norm must stay within (1.1 Ω)ᵈ, in place of (2Ω)ᵈ.</param>
    public ShiftRule Shortest(Spectrum spectrum, int order, double relativeTolerance, bool savesShots = false)
    {
        // Up to this many frequencies a bias is never worth the shifts that it saves.
        const int AlwaysExact = 2;

        // The largest Ω |s| of a shift s. A gate whose words do not commute takes longer the further it is shifted.
        const double MaxPhase = 1000;

        var tolerance = relativeTolerance * Math.Pow(spectrum.Bandwidth, order);
        ShiftRule BandwidthRule() => Bandwidth(spectrum.Bandwidth, tolerance, order, savesShots ? 1.1 : 2);

        // An exact rule takes two shifts for each frequency.
        var count = spectrum.Frequencies.Length;
        if (spectrum.IsListed && (count <= AlwaysExact || count <= BandwidthRule().Evaluations / 2))
        {
            var exact = MostExact(spectrum, order);
            if (exact.LongestShift * spectrum.Bandwidth <= MaxPhase)
            {
                return exact;
            }
        }

        return BandwidthRule();
    }

    /// <summary>The bandwidth rule with the fewest shifts, and then the least norm, that meets both limits.</summary>
    /// <param name="bandwidth">Ω.</param>
    /// <param name="tolerance">
    /// The bias allowed for a function that stays within 1 of a constant. Below 1e-30 Ωᵈ it counts as that.
    /// </param>
    /// <param name="order">Which derivative, d.</param>
    /// <param name="maxNormRatio">The norm is at most (maxNormRatio × Ω)ᵈ.</param>
    public ShiftRule Bandwidth(double bandwidth, double tolerance, int order = 1, double maxNormRatio = 2)
    {
        ShiftRule.CheckOrder(order, Spectrum.UpTo(bandwidth).Bandwidth);
        if (bandwidth == 0)
        {
            return ShiftRule.Empty(order);
        }

        if (!(tolerance > 0))
        {
            throw new InputException(Invariant($"found the tolerance {tolerance}, expected a positive number"));
        }

        if (!(maxNormRatio >= 1))
        {
            throw new InputException(Invariant($"found the norm ratio {maxNormRatio}, expected at least 1"));
        }

        var decades = Math.Clamp(Math.Log10(tolerance / Math.Pow(bandwidth, order)), -30, 0);
        var step = (int)Math.Floor((StepsPerDecade * decades) + 1e-9);
        return _forUnitBandwidth.GetOrAdd((step, order, maxNormRatio), SearchAtUnitBandwidth).Scaled(bandwidth);
    }

    private static ShiftRule SearchAtUnitBandwidth((int Step, int Order, double Ratio) wanted)
    {
        // The margin keeps the bias within the tolerance after rounding.
        var tolerance = (1 - 1e-8) * Math.Pow(10, (double)wanted.Step / StepsPerDecade);
        return BandwidthRules.Search(tolerance, wanted.Order, wanted.Ratio);
    }

    private static ShiftRule? SolvePaper(Spectrum spectrum, int order)
    {
        ShiftRule.CheckOrder(order, spectrum.Bandwidth);
        var count = spectrum.Frequencies.Length;
        try
        {
            if (EquidistantRules.StepOf(spectrum) is { } step)
            {
                return EquidistantRules.Create(count, step, order);
            }

            return spectrum.IsListed && count <= MaxPaperFrequencies ? SolvedRules.General(spectrum, order) : null;
        }
        catch (InputException)
        {
            // Rounding spoils every rule for these frequencies.
            return null;
        }
    }

    private ShiftRule? Remembered(ExactKind kind, Spectrum spectrum, int order, Func<Spectrum, int, ShiftRule?> solve)
    {
        var key = (kind, new SpectrumKey(spectrum), order);
        if (_exact.TryGetValue(key, out var known))
        {
            return known;
        }

        // An entry weighs about as much as ten frequencies.
        if (Interlocked.Add(ref _keptFrequencies, spectrum.Frequencies.Length + 10) > MaxKeptFrequencies)
        {
            _exact.Clear();
            Interlocked.Exchange(ref _keptFrequencies, 0);
        }

        return _exact.GetOrAdd(key, solve(spectrum, order));
    }
}
