using ShiftRules.Plans;
using ShiftRules.Spectra;

namespace ShiftRules.Derivatives;

/// <summary>A multiple of a variable.</summary>
internal readonly record struct ScaledVariable(HessianVariable Variable, double Factor);

/// <summary>A direction that second derivatives are taken along. Equal by reference.</summary>
/// <param name="number">Its position among the plan's variables.</param>
/// <param name="direction">What a unit of it adds to the gates.</param>
/// <param name="spectrum">Its frequencies: never empty, and one instance for all variables that have the same.</param>
/// <param name="terms">The observable's terms that it can change, or null to read them all.</param>
/// <param name="wordsCommute">Whether the words of each of its gates commute.</param>
internal sealed class HessianVariable(
    int number,
    Direction direction,
    Spectrum spectrum,
    BitSet? terms,
    bool wordsCommute
)
{
    // 2π/W, or null if there is no base frequency W.
    private readonly double? _period = 2 * Math.PI / spectrum.Base(Spectrum.MaxListed);

    public int Number => number;

    public Direction Direction => direction;

    public Spectrum Spectrum => spectrum;

    public BitSet? Terms => terms;

    public bool WordsCommute => wordsCommute;

    /// <summary>The equivalent shift in (-period/2, period/2], so that shifts a whole period apart merge.</summary>
    public double Folded(double shift)
    {
        if (_period is not { } period || Math.Abs(shift) < 0.499 * period)
        {
            return shift;
        }

        var folded = Math.IEEERemainder(shift, period);
        var rounding = 4e-15 * Math.Abs(shift);
        if (Math.Abs(folded) < rounding)
        {
            return 0;
        }

        var isAtEitherEnd = (period / 2) - Math.Abs(folded) < rounding;
        return isAtEitherEnd ? period / 2 : folded;
    }
}
