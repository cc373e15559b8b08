namespace ShiftRules.Derivatives;

/// <summary>1, then cos ωt for each frequency, then sin ωt for each.</summary>
internal sealed class FourierBasis(ImmutableArray<double> frequencies) : Basis
{
    public ImmutableArray<double> Frequencies => frequencies;

    public override int Size => (2 * frequencies.Length) + 1;

    public override double Bandwidth => frequencies.LastOrDefault();

    public override double[] At(double t, int order = 0)
    {
        var values = new double[Size];
        values[0] = order == 0 ? 1 : 0;
        for (var l = 0; l < frequencies.Length; l++)
        {
            var (sin, cos) = Math.SinCos(frequencies[l] * t);
            (cos, sin) = order % 2 == 0 ? (cos, sin) : (-sin, cos);
            var scale = order == 0 ? 1 : (order % 4 < 2 ? 1 : -1) * Math.Pow(frequencies[l], order);
            (values[1 + l], values[1 + frequencies.Length + l]) = (scale * cos, scale * sin);
        }

        return values;
    }

    public override double Curvature(int index) =>
        index == 0 ? 0 : Math.Pow(frequencies[(index - 1) % frequencies.Length], 2);

    public override bool IsOdd(int index) => index > frequencies.Length;

    protected override IEnumerable<double> LowPoints(double[] coefficients, double window) =>
        new WaveSum(
            [.. frequencies],
            coefficients[1..(1 + frequencies.Length)],
            coefficients[(1 + frequencies.Length)..]
        ).LowPoints(-window, window);
}
