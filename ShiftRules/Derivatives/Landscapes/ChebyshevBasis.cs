namespace ShiftRules.Derivatives;

/// <summary>
/// The Chebyshev polynomials T_k(t / L) for k = 0 to the degree, on |t| ≤ L, where L is the half-width. They fit a
/// function of which only the bandwidth Ω is known. With t = L cos θ, T_k is cos kθ.
/// </summary>
internal sealed class ChebyshevBasis(int degree, double halfWidth, double bandwidth) : FunctionBasis
{
    public override int Size => degree + 1;

    public double HalfWidth => halfWidth;

    public override double Bandwidth => bandwidth;

    /// <summary>
    /// With u = t / L, T_1 = u T_0 and T_(k+1) = 2u T_k - T_(k-1). Derivatives follow the same recurrence, because
    /// (u T_k)⁽ᵈ⁾ = u T_k⁽ᵈ⁾ + d T_k⁽ᵈ⁻¹⁾ / L.
    /// </summary>
    public override double[] At(double t, int order = 0)
    {
        var u = t / halfWidth;
        var values = new double[Size];
        for (var d = 0; d <= order; d++)
        {
            var previousOrder = values;
            values = new double[Size];
            values[0] = d == 0 ? 1 : 0;
            for (var k = 0; k < degree; k++)
            {
                var product = (u * values[k]) + (d * previousOrder[k] / halfWidth);
                values[k + 1] = k == 0 ? product : (2 * product) - values[k - 1];
            }
        }

        return values;
    }

    public override double CurvatureBound(int index) => DerivativeBound(index, 2);

    /// <summary>
    /// The sum of 2 |c_k| |T_k⁽ᵈ⁾| over every k past the degree, which must exceed ΩL. Each counts twice, because it is
    /// left out and also aliases to a lower k. As |f(z)| ≤ exp(Ω |Im z|), |c_k| ≤ 2 exp(ΩL (ρ - 1/ρ) / 2) ρ⁻ᵏ for every
    /// ρ > 1, and ρ = (k + √(k² - Ω²L²)) / ΩL makes that least.
    /// </summary>
    public override double FitError(double t, int order)
    {
        var phase = Math.Max(bandwidth * halfWidth, 1e-100);
        var sum = 0.0;
        var term = 1.0;
        for (var k = degree + 1; k <= degree + order + 1 || term > 1e-6 * sum; k++)
        {
            var rho = (k + Math.Sqrt(((double)k * k) - (phase * phase))) / phase;
            var coefficientBound = 2 * Math.Exp((phase * (rho - (1 / rho)) / 2) - (k * Math.Log(rho)));

            // At the centre |T_k⁽ᵈ⁾| ≤ (k / L)ᵈ, which is far less than at the ends.
            var derivativeBound = t == 0 ? Math.Pow(k / halfWidth, order) : DerivativeBound(k, order);
            term = 2 * coefficientBound * derivativeBound;
            sum += term;
        }

        // The remaining terms fall faster than a geometric series, so a thousandth covers them.
        return 1.001 * sum;
    }

    public override bool IsOdd(int index) => index % 2 == 1;

    /// <summary>In θ the polynomial is the sum of waves Σ c_k cos kθ.</summary>
    protected override IEnumerable<double> MinimumCandidates(double[] coefficients, double window)
    {
        double[] frequencies = [.. Enumerable.Range(1, degree).Select(k => (double)k)];
        var waves = new WaveSum(frequencies, cosines: coefficients[1..], sines: new double[degree]);
        var angles = waves.MinimumCandidates(Math.Acos(window / halfWidth), Math.Acos(-window / halfWidth));
        return angles.Select(angle => halfWidth * Math.Cos(angle));
    }

    /// <summary>
    /// Markov's bound, which T_k reaches at the ends: |T_k⁽ᵈ⁾| ≤ Π (k² - j²) / ((2j + 1) L) over j = 0 to d - 1.
    /// </summary>
    private double DerivativeBound(double k, int order)
    {
        var product = 1.0;
        for (var j = 0; j < order; j++)
        {
            product = product * ((k * k) - (j * j)) / ((2 * j) + 1) / halfWidth;
        }

        return product;
    }
}
