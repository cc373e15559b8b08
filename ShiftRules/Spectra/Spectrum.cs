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

    private Spectrum(ImmutableArray<double> frequencies, double bandwidth, bool isListed)
    {
        Frequencies = frequencies;
        Bandwidth = bandwidth;
        IsListed = isListed;
    }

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
            var previous = distinct.Count == 0 ? 0 : distinct[^1];
            if (frequency - previous > Resolution * sorted[^1])
            {
                distinct.Add(frequency);
            }
        }

        return distinct.Count == 0 ? Empty : new([.. distinct], distinct[^1], true);
    }

    /// <summary>Any frequencies up to <paramref name="bandwidth"/>.</summary>
    public static Spectrum UpTo(double bandwidth)
    {
        if (!double.IsFinite(bandwidth) || bandwidth < 0)
        {
            throw new InputException(
                Invariant($"found the bandwidth {bandwidth}, expected a finite number that is not negative")
            );
        }

        return bandwidth == 0 ? Empty : new([], bandwidth, isListed: false);
    }

    /// <summary>Such as <c>1, 2, 4.5</c> or <c>up to 12</c>.</summary>
    public override string ToString() =>
        IsListed
            ? string.Join(", ", Frequencies.Select(f => Invariant($"{f:G12}")))
            : Invariant($"up to {Bandwidth:G12}");

    /// <summary>W, 2W, ..., RW.</summary>
    internal static Spectrum Equidistant(int count, double step) =>
        Of(Enumerable.Range(1, count).Select(l => l * step));

    /// <summary>The spectrum of x ↦ f(factor × x).</summary>
    internal Spectrum Scaled(double factor)
    {
        if (Math.Abs(factor) == 1)
        {
            return this;
        }

        return IsListed ? Of(Frequencies.Select(frequency => frequency * factor)) : UpTo(Bandwidth * Math.Abs(factor));
    }

    /// <summary>
    /// Every multiple of the step up to the bandwidth, or the bare bandwidth if there is no step or they are too many.
    /// </summary>
    internal static Spectrum Lattice(double bandwidth, double? step) =>
        step is { } unit && bandwidth / unit <= MaxListed
            ? Equidistant((int)((bandwidth / unit) + 1e-6), unit)
            : UpTo(bandwidth);

    /// <summary>The spectrum of a sum of functions.</summary>
    internal static Spectrum Union(IReadOnlyCollection<Spectrum> spectra)
    {
        if (spectra.Count == 1)
        {
            return spectra.First();
        }

        var count = spectra.Sum(spectrum => (long)spectrum.Frequencies.Length);
        return spectra.All(spectrum => spectrum.IsListed) && count <= 16 * MaxListed
            ? Of(spectra.SelectMany(spectrum => spectrum.Frequencies)).Capped()
            : Lattice(spectra.Max(spectrum => spectrum.Bandwidth), CommonBase(spectra));
    }

    /// <summary>The spectrum of x ↦ f(x, x, ...), given those of f in each of its variables.</summary>
    internal static Spectrum Sum(ReadOnlySpan<Spectrum> spectra) =>
        spectra.Length switch
        {
            0 => Empty,
            1 => spectra[0],
            _ => Sum(spectra[..(spectra.Length / 2)]).Plus(Sum(spectra[(spectra.Length / 2)..])),
        };

    /// <summary>
    /// The spectrum of x ↦ f(x, ±x): the frequencies of both variables, their sums and their differences.
    /// </summary>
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
    internal Spectrum Within(Spectrum other)
    {
        if (!IsListed && !other.IsListed)
        {
            return UpTo(Math.Min(Bandwidth, other.Bandwidth));
        }

        // The shorter list is cut at the other's bandwidth.
        var isShorterList = IsListed && (!other.IsListed || Frequencies.Length <= other.Frequencies.Length);
        return isShorterList
            ? Of(Frequencies.Where(frequency => frequency <= other.Bandwidth * (1 + 1e-9)))
            : other.Within(this);
    }

    /// <summary>
    /// The spectrum that the paper's rule takes. Where the frequencies are small multiples of a base frequency W, it is
    /// W, 2W, ..., Ω with no gaps.
    /// </summary>
    internal Spectrum WithGapsFilled() =>
        Base(Math.Max(32, 8 * Frequencies.Length)) is { } step ? Lattice(Bandwidth, step) : this;

    /// <summary>
    /// The base frequency W: the largest number of which every frequency is a whole multiple. It is null if there is
    /// none with Ω/W at most <paramref name="maxMultiple"/>.
    /// </summary>
    internal double? Base(int maxMultiple)
    {
        if (Frequencies.IsEmpty)
        {
            return null;
        }

        bool IsMultiple(double frequency, double step) =>
            frequency > step / 2
            && Math.Abs(frequency - (step * Math.Round(frequency / step))) <= Resolution * Bandwidth;

        // W is the smallest frequency, cut into some number of parts. The bandwidth gives it more accurately.
        for (var parts = 1; parts * Bandwidth / Frequencies[0] < maxMultiple + 0.5; parts++)
        {
            var step = Bandwidth / Math.Round(parts * Bandwidth / Frequencies[0]);
            if (Frequencies.All(frequency => IsMultiple(frequency, step)))
            {
                return step;
            }
        }

        return null;
    }

    /// <summary>A base frequency of all these spectra at once, or null.</summary>
    private static double? CommonBase(IEnumerable<Spectrum> spectra)
    {
        var bases = spectra.Where(spectrum => !spectrum.IsEmpty).Select(spectrum => spectrum.Base(MaxListed)).ToList();
        return bases.Contains(null) ? null : Of(bases.Select(step => step!.Value)).Base(64);
    }

    private Spectrum Capped() => Frequencies.Length <= MaxListed ? this : UpTo(Bandwidth);
}
