using ShiftRules.Rules;
using ShiftRules.Spectra;

namespace ShiftRules.Derivatives;

/// <summary>
/// Chooses the points and the basis in which a function with a known spectrum is reconstructed. The frequencies W, 2W,
/// ..., RW get evenly spaced points, any other short list gets a least-squares fit, and the rest get a polynomial.
/// </summary>
internal static class Interpolations
{
    /// <summary>The most frequencies for evenly spaced points.</summary>
    private const int MaxEquidistant = 1024;

    /// <summary>The most frequencies for a least-squares fit.</summary>
    private const int MaxSolved = 256;

    private const int MaxChosenShifts = 1024;

    /// <summary>The largest Ω / W for which the function counts as periodic.</summary>
    private const int MaxWavesInPeriod = 4096;

    /// <summary>
    /// The largest phase Ω |t| at which a point is sampled or sought. Its rounding is then about 1e-11.
    /// </summary>
    private const double MaxPhase = 1e5;

    /// <summary>
    /// The interpolation for a spectrum. The tolerance is that of a function that stays within 1 of a constant, and
    /// matters only for a polynomial.
    /// </summary>
    public static Interpolation For(Spectrum spectrum, LandscapeOptions options, double tolerance)
    {
        // Filling the gaps of a long list makes it equidistant, so that nothing has to be solved.
        if (spectrum.Frequencies.Length > MaxSolved && spectrum.Base(MaxEquidistant) is { } commonBase)
        {
            spectrum = Spectrum.Lattice(spectrum.Bandwidth, commonBase);
        }

        CheckWindow(options.Window, spectrum.Bandwidth);
        var equidistantBase = spectrum.IsEmpty ? 1 : EquidistantRules.StepOf(spectrum);
        var needsSolving = equidistantBase is null || options.Shifts is not null;
        var mostFrequencies = needsSolving ? MaxSolved : MaxEquidistant;
        return spectrum.IsListed && spectrum.Frequencies.Length <= mostFrequencies
            ? Series(spectrum, equidistantBase, options)
            : Polynomial(spectrum.Bandwidth, options, tolerance);
    }

    /// <summary>Whether an interpolation from a file is one that <see cref="For"/> might have made.</summary>
    public static bool IsSound(Interpolation interpolation)
    {
        var (basis, shifts, factors) = interpolation;
        var isSoundBasis = basis switch
        {
            FourierBasis fourier => fourier.Frequencies.Length <= MaxEquidistant
                && fourier.Frequencies.Zip(fourier.Frequencies.Prepend(0)).All(pair => pair.First > pair.Second),
            ChebyshevBasis chebyshev => chebyshev.Size is > 1 and <= OrthogonalInterpolations.MaxDegree + 1
                && chebyshev.HalfWidth >= interpolation.Window
                && chebyshev.Bandwidth >= 0
                && chebyshev.Bandwidth * chebyshev.HalfWidth < chebyshev.Size - 1,
            _ => false,
        };

        // Each matrix takes what the one before it gives, from the values at the shifts to the coefficients.
        var taken = factors.Select(factor => factor.ColumnCount).Append(basis.Size);
        var given = factors.Select(factor => factor.RowCount).Prepend(shifts.Length);
        var isSoundWindow = interpolation.Window > 0 && interpolation.Window <= interpolation.Domain;
        return isSoundBasis && taken.SequenceEqual(given) && isSoundWindow && interpolation.WavesInWindow <= MaxPhase;
    }

    private static Interpolation Series(Spectrum spectrum, double? equidistantBase, LandscapeOptions options)
    {
        var basis = new FourierBasis(spectrum.Frequencies);
        var period = Math.Tau / spectrum.Base(MaxWavesInPeriod);
        var halfPeriod = period / 2;
        var window = options.Window ?? halfPeriod ?? AperiodicWindow(spectrum);
        Interpolation interpolation;
        if (options.Shifts is { } chosen)
        {
            CheckShifts(chosen, spectrum.Bandwidth);
            interpolation = LeastSquaresInterpolations.AtChosenShifts(basis, chosen, options.Part);
        }
        else if (equidistantBase is { } baseFrequency)
        {
            interpolation = OrthogonalInterpolations.Equidistant(basis, baseFrequency, options.Part);
        }
        else
        {
            var largestShift = halfPeriod ?? Math.Max(window, ResolvingDistance(spectrum));
            interpolation = LeastSquaresInterpolations.AtPivotedShifts(basis, largestShift, options.Part);
        }

        return interpolation with
        {
            Window = window,
            Period = period,
            Domain = interpolation.IsBlurred ? window : double.PositiveInfinity,
        };
    }

    private static Interpolation Polynomial(double bandwidth, LandscapeOptions options, double tolerance)
    {
        if (options.Shifts is not null)
        {
            throw new InputException(
                Invariant($"chosen shifts need a list of at most {MaxSolved} frequencies, ")
                    + "and this parameter has none: give a window in their place"
            );
        }

        // By default the window is π, kept between 1 and 32 periods of the fastest wave.
        var window = options.Window ?? Math.Clamp(Math.PI, Math.Tau / bandwidth, 64 * Math.PI / bandwidth);
        return OrthogonalInterpolations.Chebyshev(bandwidth, window, options.Part, tolerance);
    }

    /// <summary>
    /// Half a period of the slowest wave that can be drawn beside the fastest, and at least π if that is not too many
    /// waves.
    /// </summary>
    private static double AperiodicWindow(Spectrum spectrum)
    {
        var slowest = spectrum.Frequencies.FirstOrDefault(frequency => 64 * frequency >= spectrum.Bandwidth, 1);
        var leastWindow = Math.Min(Math.PI, MaxWavesInPeriod * Math.PI / spectrum.Bandwidth);
        return Math.Max(Math.PI / slowest, leastWindow);
    }

    /// <summary>
    /// How far out points must lie to tell the closest frequencies apart: 2π over the smallest gap, with 0 counted as a
    /// frequency.
    /// </summary>
    private static double ResolvingDistance(Spectrum spectrum)
    {
        var frequencies = spectrum.Frequencies;
        var smallestGap = frequencies.Zip(frequencies.Prepend(0), (higher, lower) => higher - lower).Min();
        return Math.Min(Math.Tau / smallestGap, MaxPhase / spectrum.Bandwidth);
    }

    private static void CheckWindow(double? window, double bandwidth)
    {
        if (window is { } chosen && !(chosen > 0 && IsWithinMaxPhase(chosen, bandwidth)))
        {
            throw new InputException(
                Invariant($"found the window {chosen}, expected a positive number up to {LargestShift(bandwidth):G3}")
            );
        }
    }

    private static void CheckShifts(IReadOnlyList<double> shifts, double bandwidth)
    {
        Limits.Check(shifts.Count, MaxChosenShifts, "chosen shifts");
        if (!shifts.All(shift => IsWithinMaxPhase(shift, bandwidth)))
        {
            throw new InputException(
                Invariant($"a shift is NaN or too large, expected sizes up to {LargestShift(bandwidth):G3}")
            );
        }
    }

    private static bool IsWithinMaxPhase(double shift, double bandwidth) =>
        double.IsFinite(shift) && Math.Abs(shift) * bandwidth <= MaxPhase;

    private static double LargestShift(double bandwidth) => Math.Min(MaxPhase / bandwidth, 1e300);
}
