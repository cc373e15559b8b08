using MathNet.Numerics.LinearAlgebra;
using ShiftRules.Plans;
using ShiftRules.Rules;
using ShiftRules.Spectra;

namespace ShiftRules.Derivatives;

/// <summary>Chooses the points and the basis in which a function with a known spectrum is reconstructed.</summary>
internal static class Interpolations
{
    private const int MaxEquidistant = 1024;
    private const int MaxSolved = 256;
    private const int MaxDegree = 2048;
    private const int MaxChosenShifts = 1024;

    /// <summary>
    /// The largest phase W |t| at which a point is sampled or sought. Its rounding is then about 1e-11.
    /// </summary>
    private const double MaxPhase = 1e5;

    /// <summary>
    /// Singular values below this fraction of the largest belong to frequencies that cannot be told apart.
    /// </summary>
    private const double Floor = 1e-11;

    /// <summary>
    /// The interpolation for a spectrum. The tolerance, for a function within 1 of a constant, matters only for a bare
    /// bandwidth.
    /// </summary>
    public static Interpolation For(Spectrum spectrum, LandscapeOptions options, double tolerance)
    {
        if (spectrum.Frequencies.Length > MaxSolved && spectrum.Base(MaxEquidistant) is { } common)
        {
            spectrum = Spectrum.Lattice(spectrum.Bandwidth, common);
        }

        var (count, bandwidth, part) = (spectrum.Frequencies.Length, spectrum.Bandwidth, options.Part);
        if (options.Window is { } chosen && !(chosen > 0 && chosen * bandwidth <= MaxPhase && double.IsFinite(chosen)))
        {
            throw new InputException(
                Invariant(
                    $"found the window {chosen}, expected a positive number up to {Math.Min(MaxPhase / bandwidth, 1e300):G3}"
                )
            );
        }

        var period = Math.Tau / spectrum.Base(4096);
        var step = spectrum.IsEmpty ? 1 : EquidistantRules.StepOf(spectrum);
        if (!spectrum.IsListed || count > (step is null || options.Shifts is not null ? MaxSolved : MaxEquidistant))
        {
            return options.Shifts is null
                ? Chebyshev(
                    bandwidth,
                    options.Window ?? Math.Clamp(Math.PI, Math.Tau / bandwidth, 64 * Math.PI / bandwidth),
                    part,
                    tolerance
                )
                : throw new InputException(
                    Invariant(
                        $"chosen shifts need a list of at most {MaxSolved} frequencies, and this parameter has none: give a window in their place"
                    )
                );
        }

        var basis = new FourierBasis(spectrum.Frequencies);
        var window = options.Window ?? (period / 2) ?? DefaultWindow(spectrum);
        var interpolation =
            options.Shifts is { } shifts ? AtChosenPoints(basis, shifts, part, bandwidth)
            : step is { } even ? Equidistant(basis, even, part)
            : Solve(basis, Pick(basis, part, (period / 2) ?? Math.Max(window, Resolving(spectrum))), part);
        return interpolation with
        {
            Window = window,
            Period = period,
            Domain = interpolation.IsBlurred ? window : double.PositiveInfinity,
        };
    }

    /// <summary>Whether an interpolation from a file is one that <see cref="For"/> might have made.</summary>
    public static bool IsSound(Interpolation interpolation)
    {
        var (basis, shifts, factors) = interpolation;
        var isSoundBasis = basis switch
        {
            FourierBasis { Frequencies: var all } => all.Length <= MaxEquidistant
                && all.Zip(all.Prepend(0)).All(pair => pair.First > pair.Second),
            ChebyshevBasis chebyshev => chebyshev.Size is > 1 and <= MaxDegree + 1
                && chebyshev.HalfWidth >= interpolation.Window
                && chebyshev.Bandwidth >= 0
                && chebyshev.Bandwidth * chebyshev.HalfWidth < chebyshev.Size - 1,
            _ => false,
        };

        // Each matrix takes what the one before it gives, from the values at the shifts to the coefficients.
        var taken = factors.Select(factor => factor.ColumnCount).Append(basis.Size);
        var given = factors.Select(factor => factor.RowCount).Prepend(shifts.Length);
        var isSoundWindow = interpolation.Window > 0 && interpolation.Window <= interpolation.Domain;
        return isSoundBasis && taken.SequenceEqual(given) && isSoundWindow && interpolation.Waves <= MaxPhase;
    }

    /// <summary>
    /// Half a period of the slowest wave that can be drawn beside the fastest, and at least π if that is not too many
    /// waves.
    /// </summary>
    private static double DefaultWindow(Spectrum spectrum) =>
        Math.Max(
            Math.PI / spectrum.Frequencies.FirstOrDefault(frequency => 64 * frequency >= spectrum.Bandwidth, 1),
            Math.Min(Math.PI, 4096 * Math.PI / spectrum.Bandwidth)
        );

    /// <summary>
    /// The discrete Fourier, sine or cosine transform. As sums of sines and cosines, its kernels have no 0/0 at the
    /// nodes.
    /// </summary>
    private static Interpolation Equidistant(FourierBasis basis, double step, LandscapePart part)
    {
        var count = basis.Frequencies.Length;
        var points =
            part == LandscapePart.Full || (part == LandscapePart.Even && count == 0) ? (2 * count) + 1 : 2 * count;
        var first = part == LandscapePart.Odd ? 0.5 - count : count + 1 - points;
        ImmutableArray<double> shifts =
        [
            .. Enumerable.Range(0, points).Select(j => Math.PI * (2 * (first + j) / points) / step),
        ];

        // On 2R points the highest frequency alternates in sign, and so has the mean square of a constant.
        return Transform(basis, shifts, part, (i, _) =>
            (i == 0 || (part != LandscapePart.Full && i % count == 0) ? 1.0 : 2) / points
        );
    }

    /// <summary>
    /// Interpolation at the n + 1 extrema of T_n, for the least even n that meets the tolerance. One of them is the
    /// centre.
    /// </summary>
    private static Interpolation Chebyshev(double bandwidth, double window, LandscapePart part, double tolerance)
    {
        var degree = 2 * ((int)(bandwidth * window / 2) + 1);
        while (
            degree <= MaxDegree
            && new ChebyshevBasis(degree, window, bandwidth).FitError(0, 0) > Math.Max(tolerance, 1e-15)
        )
        {
            degree += 2;
        }

        if (degree > MaxDegree)
        {
            throw new InputException(
                Invariant(
                    $"the window {window} takes more than {MaxDegree + 1} points at frequencies up to {bandwidth:G6}: narrow it"
                )
            );
        }

        var nodes = Enumerable.Range(-degree / 2, degree + 1).Where(j => j != 0 || part != LandscapePart.Odd);
        ImmutableArray<double> shifts = [.. nodes.Select(j => window * Math.Sin(Math.PI * j / degree))];
        double Weight(int k, int j) =>
            (k % degree == 0 ? 1.0 : 2) / (j == 0 || j == shifts.Length - 1 ? 2 : 1) / degree;
        var transform = Transform(new ChebyshevBasis(degree, window, bandwidth), shifts, part, Weight);
        return transform with { Window = window, Domain = window };
    }

    /// <summary>
    /// For points on which the basis is orthogonal: coefficient i is Σ_j weight(i, j) × function i at point j × value
    /// j.
    /// </summary>
    private static Interpolation Transform(
        Basis basis,
        ImmutableArray<double> shifts,
        LandscapePart part,
        Func<int, int, double> weight
    )
    {
        var map = Matrix<double>.Build.Dense(basis.Size, shifts.Length);
        for (var j = 0; j < shifts.Length; j++)
        {
            var values = Row(basis, shifts[j], part);
            for (var i = 0; i < values.Length; i++)
            {
                map[i, j] = weight(i, j) * values[i];
            }
        }

        return new(basis, shifts, map);
    }

    /// <summary>How far out points must lie to tell the closest frequencies apart.</summary>
    private static double Resolving(Spectrum spectrum)
    {
        var gap = spectrum
            .Frequencies.Select((frequency, l) => frequency - (l == 0 ? 0 : spectrum.Frequencies[l - 1]))
            .Min();
        return Math.Min(Math.Tau / gap, MaxPhase / spectrum.Bandwidth);
    }

    /// <summary>
    /// A point for each unknown, by column-pivoted QR of candidates within the reach. The centre comes first.
    /// </summary>
    private static double[] Pick(FourierBasis basis, LandscapePart part, double reach)
    {
        // Random candidates alias no pair of frequencies.
        var random = new SeededRandom(1);
        double Draw() => reach * (part == LandscapePart.Full ? (2 * random.NextDouble()) - 1 : random.NextDouble());
        double[] candidates = [0, .. Enumerable.Range(0, (4 * basis.Size) + 64).Select(_ => Draw())];
        var system = new ColumnBasis(
            Array.ConvertAll(candidates, shift => Row(basis, shift, part)),
            new double[basis.Size]
        );
        int Longest() =>
            Enumerable
                .Range(0, candidates.Length)
                .MaxBy(j => system.Remainder(j) * (1 - (1e-6 * Math.Abs(candidates[j]) / reach)));
        for (
            var next = part == LandscapePart.Odd ? Longest() : 0;
            system.Remainder(next) > Floor * basis.Size;
            next = Longest()
        )
        {
            system.Add(next);
        }

        return [.. system.Chosen.Select(j => candidates[j])];
    }

    private static Interpolation AtChosenPoints(
        FourierBasis basis,
        IReadOnlyList<double> shifts,
        LandscapePart part,
        double bandwidth
    )
    {
        Limits.Check(shifts.Count, MaxChosenShifts, "chosen shifts");
        if (!shifts.All(shift => double.IsFinite(shift) && Math.Abs(shift) * bandwidth <= MaxPhase))
        {
            throw new InputException(
                Invariant(
                    $"a shift is NaN or too large, expected sizes up to {Math.Min(MaxPhase / bandwidth, 1e300):G3}"
                )
            );
        }

        var folded = shifts.Select(shift => part == LandscapePart.Full ? shift + 0.0 : Math.Abs(shift));
        double[] points = [.. folded.Where(shift => shift != 0 || part != LandscapePart.Odd).Distinct()];
        var unknowns = Unknowns(basis, part).Length;
        if (points.Length < unknowns)
        {
            var kind = part switch
            {
                LandscapePart.Full => "shift(s)",
                LandscapePart.Odd => "pair(s) of shifts",
                _ => "pair(s) of shifts, counting 0 as one",
            };
            throw new InputException(
                Invariant(
                    $"found {points.Length} distinct {kind}, expected at least {unknowns} for {basis.Frequencies.Length} frequencies"
                )
            );
        }

        return Solve(basis, points, part) is { IsBlurred: false } solved
            ? solved
            : throw new InputException(
                "these shifts make the system singular, or so nearly that rounding spoils the reconstruction: choose others, or give none"
            );
    }

    /// <summary>The least-squares fit by singular values. For a part, each point stands for the pair ±s.</summary>
    private static Interpolation Solve(FourierBasis basis, double[] points, LandscapePart part)
    {
        var unknowns = Unknowns(basis, part);
        if (unknowns.Length == 0)
        {
            return Transform(basis, [], part, (_, _) => 0);
        }

        var rows = Array.ConvertAll(points, point => basis.At(point));
        var svd = Matrix<double>.Build.Dense(points.Length, unknowns.Length, (j, i) => rows[j][unknowns[i]]).Svd();
        var size = Math.Max(svd.S[0], 1);
        var rank = svd.S.Count(value => value > 1e-3 * Floor * size);
        var mirrorWeight = part == LandscapePart.Odd ? -0.5 : 0.5;
        (double Shift, int Row, double Weight)[] SamplesAt(double point, int row) =>
            part == LandscapePart.Full || point == 0
                ? [(point, row, 1.0)]
                : [(point, row, 0.5), (-point, row, mirrorWeight)];
        var samples = points.SelectMany(SamplesAt).OrderBy(sample => sample.Shift).ToArray();
        var (u, vt, values) = (svd.U, svd.VT, svd.S);
        var project = Matrix<double>.Build.Dense(rank, samples.Length, (r, j) =>
            samples[j].Weight * u[samples[j].Row, r] / values[r]
        );
        var expand = Matrix<double>.Build.Dense(basis.Size, rank, (i, r) =>
            Array.BinarySearch(unknowns, i) is >= 0 and var column ? vt[r, column] : 0
        );
        var isBlurred = rank < unknowns.Length || values[rank - 1] < 1e-6 * size;
        return new(basis, [.. samples.Select(sample => sample.Shift)], project, expand) { IsBlurred = isBlurred };
    }

    private static int[] Unknowns(Basis basis, LandscapePart part) =>
        [.. Enumerable.Range(0, basis.Size).Where(i => Belongs(basis, i, part))];

    /// <summary>The basis functions at a point, with zeros for those outside the part.</summary>
    private static double[] Row(Basis basis, double shift, LandscapePart part) =>
        [.. basis.At(shift).Select((value, i) => Belongs(basis, i, part) ? value : 0)];

    private static bool Belongs(Basis basis, int index, LandscapePart part) =>
        part == LandscapePart.Full || basis.IsOdd(index) == (part == LandscapePart.Odd);
}
