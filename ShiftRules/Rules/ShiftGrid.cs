using ShiftRules.Spectra;

namespace ShiftRules.Rules;

/// <summary>
/// The shifts from which solved rules are picked, for the bandwidth 1. They are the extrema of the fastest wave:
/// (k + ½)π for odd orders, and kπ for even ones. Only there can a rule have the least norm.
/// </summary>
internal static class ShiftGrid
{
    /// <summary>
    /// The bound on k. Two frequencies δ apart at the top take shifts near 1/δ. Their weights are near δ, which keeps
    /// their rounding harmless.
    /// </summary>
    public const int MaxLength = 1 << 30;

    public static double Shift(int k, int order) => (order % 2 == 1 ? k + 0.5 : k) * Math.PI;

    /// <summary>The first k whose shift is not zero.</summary>
    public static int FirstPositive(int order) => order % 2 == 1 ? 0 : 1;

    /// <summary>The positive shifts, counted from 0.</summary>
    public static double PositiveShift(int position, int order) => Shift(position + FirstPositive(order), order);

    /// <summary>
    /// Every k up to <paramref name="dense"/>, then about <paramref name="sparse"/> more in geometric steps, all below
    /// <paramref name="length"/>.
    /// </summary>
    public static int[] Indices(int dense, int sparse, int length)
    {
        var indices = new List<int>();
        var growth = Math.Pow((double)length / dense, 1.0 / sparse);
        var k = 0;
        while (k < length)
        {
            indices.Add(k);
            k = k < dense ? k + 1 : (int)Math.Clamp(Math.Round(k * growth), k + 1, length);
        }

        return [.. indices];
    }

    /// <summary>The frequencies as fractions of the bandwidth.</summary>
    public static double[] Normalized(Spectrum spectrum)
    {
        var fractions = new double[spectrum.Frequencies.Length];
        for (var l = 0; l < fractions.Length; l++)
        {
            fractions[l] = spectrum.Frequencies[l] / spectrum.Bandwidth;
        }

        return fractions;
    }

    /// <summary>
    /// What the pair ±s adds to the equation of each frequency ω in <see cref="ShiftRule.Mirrored"/>, times a scale:
    /// 2 sin ωs for an odd order, and 2 (cos ωs - 1) = -4 sin²(ωs/2) for an even one.
    /// </summary>
    public static double[] Column(double[] frequencies, double shift, int order, double scale = 1)
    {
        var isOdd = order % 2 == 1;
        var column = new double[frequencies.Length];
        for (var l = 0; l < column.Length; l++)
        {
            var phase = frequencies[l] * shift;
            var sin = Math.Sin(isOdd ? phase : phase / 2);
            column[l] = scale * (isOdd ? 2 * sin : -4 * sin * sin);
        }

        return column;
    }

    /// <summary>The right-hand side of those equations, ωᵈ.</summary>
    public static double[] Target(double[] frequencies, int order) =>
        Array.ConvertAll(frequencies, frequency => Math.Pow(frequency, order));
}
