namespace ShiftRules.Spectra;

/// <summary>
/// The frequencies that a function of one variable may contain: a sorted list of positive numbers, or only a bound on
/// the largest. It may name frequencies that are absent, and never leaves one out. Immutable.
/// </summary>
public sealed class Spectrum
{
    /// <summary>Frequencies closer than this fraction of the largest are one frequency, up to rounding.</summary>
    internal const double Resolution = 1e-13;

    /// <summary>The most frequencies that analysis lists. Past it, only their bound is kept.</summary>
    internal const int MaxListed = 16_384;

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
    public static Spectrum UpTo(double bandwidth) =>
        bandwidth == 0 ? Empty
        : bandwidth > 0 && double.IsFinite(bandwidth) ? new([], bandwidth, false)
        : throw new InputException(
            Invariant($"found the bandwidth {bandwidth}, expected a finite number that is not negative")
        );

    /// <summary>Such as <c>1, 2, 4.5</c> or <c>up to 12</c>.</summary>
    public override string ToString() =>
        IsListed
            ? string.Join(", ", Frequencies.Select(f => Invariant($"{f:G12}")))
            : Invariant($"up to {Bandwidth:G12}");

    /// <summary>W, 2W, ..., RW.</summary>
    internal static Spectrum Equidistant(int count, double step) =>
        Of(Enumerable.Range(1, count).Select(l => l * step));

    /// <summary>The spectrum of x ↦ f(factor × x).</summary>
    internal Spectrum Scaled(double factor) =>
        Math.Abs(factor) == 1 ? this
        : IsListed ? Of(Frequencies.Select(f => f * factor))
        : UpTo(Bandwidth * Math.Abs(factor));

    /// <summary>Every multiple of the step up to the bandwidth, or only the bandwidth if there is no step or are too many.</summary>
    internal static Spectrum Lattice(double bandwidth, double? step) =>
        step is { } unit && bandwidth / unit <= MaxListed
            ? Equidistant((int)((bandwidth / unit) + 1e-6), unit)
            : UpTo(bandwidth);

    /// <summary>The spectrum of a sum of functions.</summary>
    internal static Spectrum Union(IReadOnlyCollection<Spectrum> spectra) =>
        spectra.Count == 1 ? spectra.First()
        : spectra.All(spectrum => spectrum.IsListed)
        && spectra.Sum(spectrum => (long)spectrum.Frequencies.Length) <= 16 * MaxListed
            ? Of(spectra.SelectMany(spectrum => spectrum.Frequencies)).Capped()
        : Lattice(spectra.Max(spectrum => spectrum.Bandwidth), CommonBase(spectra));

    /// <summary>The spectrum of x ↦ f(x, x, ...), given those of f in each of its variables.</summary>
    internal static Spectrum Sum(ReadOnlySpan<Spectrum> spectra) =>
        spectra.Length <= 1
            ? (spectra.IsEmpty ? Empty : spectra[0])
            : Sum(spectra[..(spectra.Length / 2)]).Plus(Sum(spectra[(spectra.Length / 2)..]));

    /// <summary>The spectrum of x ↦ f(x, ±x): the frequencies of both variables, their sums and their differences.</summary>
    internal Spectrum Plus(Spectrum other)
    {
        if (IsEmpty || other.IsEmpty)
        {
            return IsEmpty ? other : this;
        }

        if (!IsListed || !other.IsListed || (long)Frequencies.Length * other.Frequencies.Length > 4 * MaxListed)
        {
            return Lattice(Bandwidth + other.Bandwidth, CommonBase([this, other]));
        }

        List<double> all = [.. Frequencies, .. other.Frequencies];
        foreach (var a in Frequencies)
        {
            foreach (var b in other.Frequencies)
            {
                all.AddRange(a + b, a - b);
            }
        }

        return Of(all).Capped();
    }

    /// <summary>What is left of this spectrum, given a second bound on the same function's frequencies.</summary>
    internal Spectrum Within(Spectrum other) =>
        IsListed && (!other.IsListed || Frequencies.Length <= other.Frequencies.Length)
            ? Of(Frequencies.Where(frequency => frequency <= other.Bandwidth * (1 + 1e-9)))
        : other.IsListed ? other.Within(this)
        : UpTo(Math.Min(Bandwidth, other.Bandwidth));

    /// <summary>
    /// The spectrum that the paper's rule takes. Where the frequencies are small multiples of a base frequency W, it is
    /// W, 2W, ..., Ω with no gaps.
    /// </summary>
    internal Spectrum WithGapsFilled() =>
        Base(Math.Max(32, 8 * Frequencies.Length)) is { } step ? Lattice(Bandwidth, step) : this;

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
            if (
                Frequencies.All(f =>
                    Math.Abs(f - (step * Math.Round(f / step))) <= Resolution * Bandwidth && f > step / 2
                )
            )
            {
                return step;
            }
        }

        return null;
    }

    private static double? CommonBase(IEnumerable<Spectrum> spectra)
    {
        var bases = spectra.Where(spectrum => !spectrum.IsEmpty).Select(spectrum => spectrum.Base(MaxListed)).ToList();
        return bases.Contains(null) ? null : Of(bases.Select(step => step!.Value)).Base(64);
    }

    private Spectrum Capped() => Frequencies.Length <= MaxListed ? this : UpTo(Bandwidth);
}
