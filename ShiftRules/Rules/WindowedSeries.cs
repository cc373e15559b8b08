namespace ShiftRules.Rules;

/// <summary>
/// A finite rule, cut from the infinite series for derivatives of functions with bandwidth 1.
/// <para>
/// The series of order j has its shifts s on <see cref="ShiftGrid"/>, with alternating signs and weights that fall only
/// as 1/s². So it is applied to h = f g, with the window g(x) = cosh(a √(T² - x²)) / cosh(aT). The window is 1 at 0,
/// and at most 1 / cosh(aT) past its edge T, where the series is cut. It has the bandwidth a, which leaves 1 - a for f.
/// </para>
/// <para>
/// By Leibniz's rule, f⁽ᵈ⁾(0) = Σ_j C(d, j) (1/g)⁽ᵈ⁻ʲ⁾(0) h⁽ʲ⁾(0). Since g is even, only j = d, d - 2, ... count, and
/// their series all have the same shifts.
/// </para>
/// </summary>
internal sealed class WindowedSeries
{
    private readonly int _order;

    // The window's a and T.
    private readonly double _rate;
    private readonly double _edge;

    // Entry p is the factor of h⁽ᵈ⁻²ᵖ⁾(0), with the sign of its power of i relative to iᵈ.
    private readonly double[] _leibnizFactors;
    private readonly double[] _shifts;
    private readonly double[] _weights;

    /// <param name="order">Which derivative, d.</param>
    /// <param name="pairs">How many pairs of shifts are kept.</param>
    /// <param name="rate">The window's bandwidth a, from 0 to below 1.</param>
    /// <param name="inset">How far T lies before the first dropped shift, in steps of the grid.</param>
    public WindowedSeries(int order, int pairs, double rate, double inset)
    {
        _order = order;
        _rate = rate;
        _edge = Shift(pairs) - (inset * Math.PI);
        _leibnizFactors = LeibnizFactors();
        _shifts = new double[pairs];
        _weights = new double[pairs];
        var sizes = 0.0;
        var sum = 0.0;
        for (var k = 0; k < pairs; k++)
        {
            _shifts[k] = Shift(k);
            _weights[k] = Weight(k);
            sizes += Math.Abs(_weights[k]);
            sum += _weights[k];
        }

        // An even rule also has the shift 0, whose weight cancels the sum of the others.
        var centre = IsEven ? Math.Abs(sum) : 0;
        Norm = 2 * (sizes + centre) / LeastNorm;
    }

    /// <summary>The rule's norm, as a multiple of Ωᵈ.</summary>
    public double Norm { get; }

    private bool IsEven => _order % 2 == 0;

    /// <summary>Ωᵈ for the bandwidth that is left for f.</summary>
    private double LeastNorm => Math.Pow(1 - _rate, _order);

    /// <summary>A bound on the bias, as a multiple of Ωᵈ |B|: the sizes of the dropped weights, summed.</summary>
    public double Bias()
    {
        // The nearer ones are added one by one.
        var far = (8 * _shifts.Length) + 32;
        var sizes = 0.0;
        var sum = 0.0;
        for (var k = _shifts.Length; k < far; k++)
        {
            var weight = Weight(k);
            sizes += Math.Abs(weight);
            sum += weight;
        }

        // For the rest, a weight of order j is at most j / s², and by convexity Σ 1/s² ≤ 1 / (π (s_far - π/2)).
        var divisor = Math.Cosh(_rate * _edge) * Math.PI * (Shift(far) - (Math.PI / 2));
        var rest = 0.0;
        for (var p = 0; p < _leibnizFactors.Length; p++)
        {
            rest += Math.Abs(_leibnizFactors[p]) * (_order - (2 * p)) / divisor;
        }

        // An even rule's weight at 0 takes up the dropped weights, so that constants give exactly zero.
        var centre = IsEven ? Math.Abs(sum) + rest : 0;
        return 2 * (sizes + rest + centre) / LeastNorm;
    }

    /// <summary>The rule, scaled for a function f of bandwidth 1.</summary>
    public ShiftRule ToRule() =>
        ShiftRule.Mirrored(_order, _shifts, _weights, Bias() * LeastNorm).Scaled(1 / (1 - _rate));

    /// <summary>
    /// The size of the weight of a positive shift s in the series of order j, without a window. It is
    /// m_j = ∫₀¹ (1 - t)ʲ cos(st) dt.
    /// </summary>
    private static double PlainWeight(int j, double s)
    {
        if (j < 2)
        {
            return j / (s * s);
        }

        // Integrating by parts twice gives m_j = j (1 - (j - 1) m_(j-2)) / s².
        if (s > j)
        {
            return j * (1 - ((j - 1) * PlainWeight(j - 2, s))) / (s * s);
        }

        // For s < j that is unstable, but the terms of m_j = Σ_n (-s²)ⁿ j! / (j + 2n + 1)! fall.
        var sum = 0.0;
        var term = 1.0 / (j + 1);
        for (var next = j + 2; Math.Abs(term) > 1e-20; next += 2)
        {
            sum += term;
            term *= -s * s / (next * (next + 1.0));
        }

        return sum;
    }

    private double Shift(int k) => ShiftGrid.PositiveShift(k, _order);

    /// <summary>The weight of the pair of shifts at this position: that of the series, times the window.</summary>
    private double Weight(int k)
    {
        var s = Shift(k);
        var size = 0.0;
        for (var p = 0; p < _leibnizFactors.Length; p++)
        {
            size += _leibnizFactors[p] * PlainWeight(_order - (2 * p), s);
        }

        // Past the edge the root is imaginary, and the cosh becomes a cosine.
        var root = _rate * Math.Sqrt(Math.Abs((_edge - s) * (_edge + s)));
        var wave = s < _edge ? Math.Cosh(root) : Math.Cos(root);
        var sign = (k + _order) % 2 == 1 ? 1 : -1;
        return sign * size * wave / Math.Cosh(_rate * _edge);
    }

    /// <summary>d! / (d - 2p)! times the coefficient of x²ᵖ in 1 / g(ix).</summary>
    private double[] LeibnizFactors()
    {
        // The term for j = 0 sits at the shift 0 alone, and is not needed.
        var count = (_order + 1) / 2;
        var window = WindowCoefficients(count);

        // The reciprocal of a power series that starts with 1.
        var factors = new double[count];
        factors[0] = 1;
        for (var p = 1; p < count; p++)
        {
            for (var q = 1; q <= p; q++)
            {
                factors[p] -= window[q] * factors[p - q];
            }
        }

        var fallingFactorial = 1.0;
        for (var p = 0; p < count; p++)
        {
            factors[p] *= fallingFactorial;
            fallingFactorial *= (_order - (2 * p)) * (_order - (2 * p) - 1);
        }

        return factors;
    }

    /// <summary>
    /// The first coefficients in g(ix) = Σ_p x²ᵖ T⁻²ᵖ Σ_m C(m, p) z²ᵐ / ((2m)! cosh z), where z = aT.
    /// </summary>
    private double[] WindowCoefficients(int count)
    {
        if (count == 1)
        {
            return [1];
        }

        var z = _rate * _edge;
        var coefficients = new double[count];
        var term = 1 / Math.Cosh(z);
        for (var m = 0; m < z + 40 + count; m++)
        {
            var part = term;
            for (var p = 0; p < count; p++)
            {
                coefficients[p] += part;
                part *= (m - p) / ((p + 1) * _edge * _edge);
            }

            term *= z * z / (((2 * m) + 1.0) * ((2 * m) + 2));
        }

        return coefficients;
    }
}
