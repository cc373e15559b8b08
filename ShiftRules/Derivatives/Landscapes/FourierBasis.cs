namespace ShiftRules.Derivatives;

/// <summary>
/// The functions of the series a₀ + Σ_l a_l cos ω_l t + b_l sin ω_l t, the paper's Eq. (15). The constant comes first,
/// then the R cosines, then the R sines.
/// </summary>
internal sealed class FourierBasis(ImmutableArray<double> frequencies) : FunctionBasis
{
    public ImmutableArray<double> Frequencies => frequencies;

    public override int Size => (2 * frequencies.Length) + 1;

    public override double Bandwidth => frequencies.LastOrDefault();

    /// <summary>The position of cos ω_l t, with l counted from 0.</summary>
    public static int CosineIndex(int l) => 1 + l;

    /// <summary>The position of sin ω_l t, with l counted from 0.</summary>
    public int SineIndex(int l) => 1 + frequencies.Length + l;

    /// <summary>Each derivative multiplies a wave by ω and advances it by a quarter of a period.</summary>
    public override double[] At(double t, int order = 0)
    {
        var values = new double[Size];
        values[0] = order == 0 ? 1 : 0;
        for (var l = 0; l < frequencies.Length; l++)
        {
            var (sin, cos) = Math.SinCos(frequencies[l] * t);
            var (advancedCos, advancedSin) = (order % 4) switch
            {
                0 => (cos, sin),
                1 => (-sin, cos),
                2 => (-cos, -sin),
                _ => (sin, -cos),
            };
            var scale = order == 0 ? 1 : Math.Pow(frequencies[l], order);
            values[CosineIndex(l)] = scale * advancedCos;
            values[SineIndex(l)] = scale * advancedSin;
        }

        return values;
    }

    public override double CurvatureBound(int index) =>
        index == 0 ? 0 : Math.Pow(frequencies[(index - 1) % frequencies.Length], 2);

    public override bool IsOdd(int index) => index >= SineIndex(0);

    protected override IEnumerable<double> MinimumCandidates(double[] coefficients, double window)
    {
        var cosines = coefficients[CosineIndex(0)..SineIndex(0)];
        var sines = coefficients[SineIndex(0)..];
        return new WaveSum([.. frequencies], cosines, sines).MinimumCandidates(-window, window);
    }
}
