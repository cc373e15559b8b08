using ShiftRules.Spectra;

namespace ShiftRules.Rules;

/// <summary>
/// The shifts from which solved rules are picked, for a largest frequency of 1: the extrema of sin x for odd orders,
/// (k + 1/2)π, and of cos x for even ones, kπ. Only there can a rule have the least norm.
/// </summary>
internal static class ShiftGrid
{
    /// <summary>The last k. Two frequencies δ apart at the top take shifts near 1/δ, whose weights near δ keep their rounding harmless.</summary>
    public const int MaxReach = 1 << 30;

    public static double Shift(int k, int order) => (k + (order % 2 * 0.5)) * Math.PI;

    /// <summary>
    /// Every k below <paramref name="dense"/>, then about <paramref name="sparse"/> more in geometric steps, all below <paramref name="reach"/>.
    /// </summary>
    public static int[] Indices(int dense, int sparse, int reach)
    {
        var indices = new List<int>();
        var growth = Math.Pow((double)reach / dense, 1.0 / sparse);
        for (var k = 0; k < reach; k = k < dense ? k + 1 : (int)Math.Clamp(Math.Round(k * growth), k + 1, reach))
        {
            indices.Add(k);
        }

        return [.. indices];
    }

    /// <summary>The frequencies as fractions of the largest.</summary>
    public static double[] Normalized(Spectrum spectrum)
    {
        var result = new double[spectrum.Frequencies.Length];
        for (var l = 0; l < result.Length; l++)
        {
            result[l] = spectrum.Frequencies[l] / spectrum.Bandwidth;
        }

        return result;
    }

    /// <summary>What the pair ±shift adds to each frequency's equation in <see cref="ShiftRule.Mirrored"/>, times a scale.</summary>
    public static double[] Column(double[] frequencies, double shift, int order, double scale = 1)
    {
        var column = new double[frequencies.Length];
        for (var l = 0; l < column.Length; l++)
        {
            var sin = Math.Sin(frequencies[l] * shift / (2 - (order % 2)));
            column[l] = scale * (order % 2 == 1 ? 2 * sin : -4 * sin * sin);
        }

        return column;
    }

    /// <summary>The right-hand side of those equations.</summary>
    public static double[] Target(double[] frequencies, int order) =>
        Array.ConvertAll(frequencies, frequency => Math.Pow(frequency, order));
}
