using ShiftRules.Spectra;

namespace ShiftRules.Rules;

/// <summary>The choice between an exact rule and a bandwidth rule.</summary>
internal static class ShortestRule
{
    /// <summary>Up to this many frequencies a bias is never worth the shifts that it saves.</summary>
    private const int Few = 2;

    /// <summary>The largest W |s| of a shift. A gate whose terms do not commute takes longer the further it is shifted.</summary>
    private const double MaxPhase = 1000;

    /// <summary>The exact rule, unless a bandwidth rule has fewer or far shorter shifts.</summary>
    /// <param name="spectrum">The frequencies.</param>
    /// <param name="order">Which derivative.</param>
    /// <param name="relativeTolerance">The bias allowed, as a fraction of Wᵈ.</param>
    /// <param name="savesShots">Whether the norm must stay within (1.1 W)ᵈ, in place of (2W)ᵈ.</param>
    public static ShiftRule For(Spectrum spectrum, int order, double relativeTolerance, bool savesShots = false)
    {
        ShiftRule Windowed() =>
            BandwidthRules.Create(
                spectrum.Bandwidth,
                relativeTolerance * Math.Pow(spectrum.Bandwidth, order),
                order,
                savesShots ? 1.1 : 2
            );
        var count = spectrum.Frequencies.Length;
        var exact =
            spectrum.IsListed && (count <= Few || count <= Windowed().Evaluations / 2)
                ? ShiftRule.For(spectrum, order)
                : null;
        return exact is not null && exact.Reach * spectrum.Bandwidth <= MaxPhase ? exact : Windowed();
    }
}
