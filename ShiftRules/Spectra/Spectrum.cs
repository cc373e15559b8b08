namespace ShiftRules.Spectra;

/// <summary>
/// The frequencies that a function of one variable may contain: a sorted list of positive numbers, or only a bound on
/// the largest. It may name frequencies that are absent, and never leaves one out. Immutable.
/// </summary>
public sealed class Spectrum
{
    /// <summary>Frequencies closer than this fraction of the largest are one frequency, up to rounding.</summary>
    internal const double Resolution = 1e-13;

    private Spectrum(ImmutableArray<double> frequencies, double bandwidth, bool isListed) =>
        (Frequencies, Bandwidth, IsListed) = (frequencies, bandwidth, isListed);

    /// <summary>The distinct positive frequencies, ascending. Empty unless <see cref="IsListed"/>.</summary>
    public ImmutableArray<double> Frequencies { get; }

    /// <summary>The largest frequency, or a bound on it. Zero for a constant function.</summary>
    public double Bandwidth { get; }

    /// <summary>False where any frequency up to <see cref="Bandwidth"/> may appear.</summary>
    public bool IsListed { get; }

    /// <summary>The spectrum of a constant.</summary>
    internal static Spectrum Empty { get; } = new([], 0, true);

    internal bool IsEmpty => Bandwidth == 0;

    /// <summary>These frequencies. Signs, zeros and repeats are ignored.</summary>
    public static Spectrum Of(params IEnumerable<double> frequencies)
    {
        var sorted = frequencies.Select(Math.Abs).ToArray();
        if (!sorted.All(double.IsFinite))
        {
            throw new InputException("a frequency is NaN or infinite, expected finite numbers");
        }

        Array.Sort(sorted);
        var distinct = new List<double>();
        foreach (var frequency in sorted)
        {
            if (frequency - (distinct.Count == 0 ? 0 : distinct[^1]) > Resolution * sorted[^1])
            {
                distinct.Add(frequency);
            }
        }

        return distinct.Count == 0 ? Empty : new([.. distinct], distinct[^1], true);
    }

    /// <summary>Any frequencies up to <paramref name="bandwidth"/>.</summary>
    public static Spectrum UpTo(double bandwidth) => bandwidth == 0 ? Empty
        : bandwidth > 0 && double.IsFinite(bandwidth) ? new([], bandwidth, false)
        : throw new InputException(Invariant($"found the bandwidth {bandwidth}, expected a finite number that is not negative"));

    /// <summary>Such as <c>1, 2, 4.5</c> or <c>up to 12</c>.</summary>
    public override string ToString() => IsListed ? string.Join(", ", Frequencies.Select(f => Invariant($"{f:G12}"))) : Invariant($"up to {Bandwidth:G12}");

    /// <summary>W, 2W, ..., RW.</summary>
    internal static Spectrum Equidistant(int count, double step) => Of(Enumerable.Range(1, count).Select(l => l * step));

    /// <summary>The spectrum of x ↦ f(factor × x).</summary>
    internal Spectrum Scaled(double factor) => Math.Abs(factor) == 1 ? this
        : IsListed ? Of(Frequencies.Select(f => f * factor))
        : UpTo(Bandwidth * Math.Abs(factor));

    /// <summary>The largest W of which every frequency is a whole multiple, at most <paramref name="maxMultiple"/>; or null.</summary>
    internal double? Base(int maxMultiple)
    {
        if (Frequencies.IsEmpty)
        {
            return null;
        }

        // The base divides the smallest frequency.
        for (var parts = 1; parts * Bandwidth / Frequencies[0] < maxMultiple + 0.5; parts++)
        {
            var step = Bandwidth / Math.Round(parts * Bandwidth / Frequencies[0]);
            if (Frequencies.All(f => Math.Abs(f - (step * Math.Round(f / step))) <= Resolution * Bandwidth && f > step / 2))
            {
                return step;
            }
        }

        return null;
    }
}
