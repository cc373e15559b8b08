namespace ShiftRules.Derivatives;

/// <summary>
/// The Chebyshev polynomials T_k(t / halfWidth) = cos kθ, where t = halfWidth × cos θ, up to a degree, for a function
/// of a given bandwidth.
/// </summary>
internal sealed class ChebyshevBasis(int degree, double halfWidth, double bandwidth) : Basis
{
    public override int Size => degree + 1;

    public double HalfWidth => halfWidth;

    public override double Bandwidth => bandwidth;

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

    public override double Curvature(int index) => Markov(index, 2);

    /// <summary>
    /// As |f(z)| ≤ exp(W |Im z|), coefficient k is at most 2 exp(WL (ρ - 1/ρ) / 2) ρ⁻ᵏ for every ρ > 1. Each one past
    /// the degree, which must exceed WL, counts twice: it is left out, and it aliases to a lower one.
    /// </summary>
    public override double FitError(double t, int order)
    {
        var (phase, sum, term) = (Math.Max(bandwidth * halfWidth, 1e-100), 0.0, 1.0);
        for (var k = degree + 1; k <= degree + order + 1 || term > 1e-6 * sum; k++)
        {
            var rho = (k + Math.Sqrt(((double)k * k) - (phase * phase))) / phase;
            sum += term =
                4
                * Math.Exp((phase * (rho - (1 / rho)) / 2) - (k * Math.Log(rho)))
                * (t == 0 ? Math.Pow(k / halfWidth, order) : Markov(k, order));
        }

        // The rest falls faster than a geometric series.
        return 1.001 * sum;
    }

    public override bool IsOdd(int index) => index % 2 == 1;

    protected override IEnumerable<double> LowPoints(double[] coefficients, double window) =>
        new WaveSum([.. Enumerable.Range(1, degree).Select(k => (double)k)], coefficients[1..], new double[degree])
            .LowPoints(Math.Acos(window / halfWidth), Math.Acos(-window / halfWidth))
            .Select(angle => halfWidth * Math.Cos(angle));

    /// <summary>The largest size of a derivative of T_k, which it takes at the ends.</summary>
    private double Markov(double k, int order) =>
        Enumerable
            .Range(0, order)
            .Aggregate(1.0, (product, j) => product * ((k * k) - (j * j)) / ((2 * j) + 1) / halfWidth);
}
