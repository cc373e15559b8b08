namespace ShiftRules.Derivatives;

/// <summary>Functions of the shift t whose combinations hold a landscape.</summary>
internal abstract class Basis
{
    public abstract int Size { get; }

    /// <summary>The largest |t| at which a combination means anything.</summary>
    public virtual double Domain => double.PositiveInfinity;

    /// <summary>The derivative of each function at <paramref name="t"/>.</summary>
    public abstract double[] At(double t, int order = 0);

    /// <summary>A bound on the size of a function's second derivative.</summary>
    public abstract double Curvature(int index);

    public abstract bool IsOdd(int index);

    /// <summary>The global minimum of a combination for |t| ≤ window. Of minima equal up to rounding, the one nearest 0.</summary>
    public (double At, double Value) Minimum(double[] coefficients, double window)
    {
        var points = LowPoints(coefficients, window).Append(0).Select(t => (At: t, Value: Dot(coefficients, At(t)))).ToArray();
        var level = points.Min(point => point.Value) + (2e-14 * coefficients.Sum(Math.Abs));
        return points.Where(point => point.Value <= level).MinBy(point => Math.Abs(point.At));
    }

    public static double Dot(double[] coefficients, double[] values)
    {
        var sum = 0.0;
        for (var i = 0; i < values.Length; i++)
        {
            sum += coefficients[i] * values[i];
        }

        return sum;
    }

    /// <summary>Points among which every global minimum lies.</summary>
    protected abstract IEnumerable<double> LowPoints(double[] coefficients, double window);
}

/// <summary>1, then cos ωt for each frequency, then sin ωt for each.</summary>
internal sealed class FourierBasis(ImmutableArray<double> frequencies) : Basis
{
    public ImmutableArray<double> Frequencies => frequencies;

    public override int Size => (2 * frequencies.Length) + 1;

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

    public override double Curvature(int index) => index == 0 ? 0 : Math.Pow(frequencies[(index - 1) % frequencies.Length], 2);

    public override bool IsOdd(int index) => index > frequencies.Length;

    protected override IEnumerable<double> LowPoints(double[] coefficients, double window) =>
        new WaveSum([.. frequencies], coefficients[1..(1 + frequencies.Length)], coefficients[(1 + frequencies.Length)..]).LowPoints(-window, window);
}

/// <summary>The Chebyshev polynomials T_k(t / halfWidth) = cos kθ, where t = halfWidth × cos θ, up to a degree.</summary>
internal sealed class ChebyshevBasis(int degree, double halfWidth) : Basis
{
    public override int Size => degree + 1;

    public override double Domain => halfWidth;

    public override double[] At(double t, int order = 0)
    {
        // T_(k+1) = 2u T_k - T_(k-1), differentiated d times.
        var (u, values) = (t / halfWidth, new double[Size]);
        for (var d = 0; d <= order; d++)
        {
            var lower = values;
            values = new double[Size];
            values[0] = d == 0 ? 1 : 0;
            for (var k = 0; k < degree; k++)
            {
                var product = (u * values[k]) + (d * lower[k] / halfWidth);
                values[k + 1] = k == 0 ? product : (2 * product) - values[k - 1];
            }
        }

        return values;
    }

    // Markov's inequality.
    public override double Curvature(int index) => Math.Pow(index / halfWidth, 2) * ((index * index) - 1) / 3;

    public override bool IsOdd(int index) => index % 2 == 1;

    protected override IEnumerable<double> LowPoints(double[] coefficients, double window) =>
        new WaveSum([.. Enumerable.Range(1, degree).Select(k => (double)k)], coefficients[1..], new double[degree])
            .LowPoints(Math.Acos(window / halfWidth), Math.Acos(-window / halfWidth)).Select(angle => halfWidth * Math.Cos(angle));
}
