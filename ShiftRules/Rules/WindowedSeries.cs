namespace ShiftRules.Rules;

/// <summary>
/// The exact derivative series for bandwidth 1, applied to h = f g and cut short. The window
/// g(x) = cosh(a √(T² - x²)) / cosh(aT) has bandwidth a, so f may have bandwidth 1 - a; past T it is at most 1 /
/// cosh(aT). By Leibniz, f⁽ᵈ⁾(0) = Σ_j C(d, j) (1/g)⁽ᵈ⁻ʲ⁾(0) h⁽ʲ⁾(0), and all those j have series on the same shifts.
/// </summary>
internal sealed class WindowedSeries
{
    private readonly int _order;
    private readonly double _rate;
    private readonly double _edge;

    // The factor of each h⁽ᵈ⁻²ᵖ⁾(0), with the sign of its power of i relative to iᵈ.
    private readonly double[] _leibniz;
    private readonly double[] _shifts;
    private readonly double[] _weights;

    /// <summary>The series cut to <paramref name="pairs"/> pairs of shifts.</summary>
    /// <param name="order">Which derivative.</param>
    /// <param name="pairs">How many pairs are kept.</param>
    /// <param name="rate">The window's bandwidth a, from 0 to below 1.</param>
    /// <param name="inset">How far T lies before the first dropped shift, in steps of the grid.</param>
    public WindowedSeries(int order, int pairs, double rate, double inset)
    {
        (_order, _rate) = (order, rate);
        _edge = Shift(pairs) - (inset * Math.PI);
        _leibniz = Leibniz();
        (_shifts, _weights) = (new double[pairs], new double[pairs]);
        var (sizes, sum) = (0.0, 0.0);
        for (var k = 0; k < pairs; k++)
        {
            (_shifts[k], _weights[k]) = (Shift(k), Weight(k));
            (sizes, sum) = (sizes + Math.Abs(_weights[k]), sum + _weights[k]);
        }

        Norm = 2 * (sizes + (order % 2 == 0 ? Math.Abs(sum) : 0)) / Math.Pow(1 - rate, order);
    }

    /// <summary>The rule's norm, as a multiple of Wᵈ.</summary>
    public double Norm { get; }

    /// <summary>A bound on the bias, as a multiple of Wᵈ |B|: the dropped weights, summed.</summary>
    public double Bias()
    {
        var (last, sizes, sum) = ((8 * _shifts.Length) + 32, 0.0, 0.0);
        for (var k = _shifts.Length; k < last; k++)
        {
            var weight = Weight(k);
            (sizes, sum) = (sizes + Math.Abs(weight), sum + weight);
        }

        // The rest: a moment of order j is at most j / s², and by convexity Σ 1/s² ≤ 1 / (π (s_first - π/2)).
        var rest = 0.0;
        for (var p = 0; p < _leibniz.Length; p++)
        {
            rest +=
                Math.Abs(_leibniz[p])
                * (_order - (2 * p))
                / (Math.Cosh(_rate * _edge) * Math.PI * (Shift(last) - (Math.PI / 2)));
        }

        // An even rule's weight at 0 takes up the dropped weights, so that constants give exactly zero.
        return 2 * (sizes + rest + (_order % 2 == 0 ? Math.Abs(sum) + rest : 0)) / Math.Pow(1 - _rate, _order);
    }

    /// <summary>The rule for a function of bandwidth 1.</summary>
    public ShiftRule ToRule() =>
        ShiftRule.Mirrored(_order, _shifts, _weights, Bias() * Math.Pow(1 - _rate, _order)).Scaled(1 / (1 - _rate));

    /// <summary>
    /// ∫₀¹ (1 - t)ʲ cos(st) dt at a positive shift of j's grid: the size of its weight in the series of order j.
    /// </summary>
    private static double Moment(int j, double s)
    {
        if (j < 2)
        {
            return j / (s * s);
        }

        if (s > j)
        {
            return j * (1 - ((j - 1) * Moment(j - 2, s))) / (s * s);
        }

        // The recurrence is unstable for s < j, where the Taylor series has falling terms.
        var sum = 0.0;
        for (var (term, n) = (1.0 / (j + 1), j + 2); Math.Abs(term) > 1e-20; term *= -s * s / (n * (n + 1.0)), n += 2)
        {
            sum += term;
        }

        return sum;
    }

    private double Shift(int k) => ShiftGrid.Shift(k + 1 - (_order % 2), _order);

    private double Weight(int k)
    {
        var (s, sum) = (Shift(k), 0.0);
        for (var p = 0; p < _leibniz.Length; p++)
        {
            sum += _leibniz[p] * Moment(_order - (2 * p), s);
        }

        var root = _rate * Math.Sqrt(Math.Abs((_edge - s) * (_edge + s)));
        return ((k + _order) % 2 == 1 ? sum : -sum)
            * (s < _edge ? Math.Cosh(root) : Math.Cos(root))
            / Math.Cosh(_rate * _edge);
    }

    private double[] Leibniz()
    {
        // g(ix) = Σ_p x²ᵖ T⁻²ᵖ Σ_m C(m, p) z²ᵐ / ((2m)! cosh z) with z = aT. The j = 0 term sits at shift 0 alone and
        // is not needed.
        var (z, count) = (_rate * _edge, (_order + 1) / 2);
        var (taylor, inverse) = (new double[count], new double[count]);
        for (
            var (term, m) = (1 / Math.Cosh(z), 0);
            count > 1 && m < z + 40 + count;
            term *= z * z / (((2 * m) + 1.0) * ((2 * m) + 2)), m++
        )
        {
            for (var (part, p) = (term, 0); p < count; part *= (m - p) / ((p + 1) * _edge * _edge), p++)
            {
                taylor[p] += part;
            }
        }

        inverse[0] = 1;
        for (var p = 1; p < count; p++)
        {
            for (var q = 1; q <= p; q++)
            {
                inverse[p] -= taylor[q] * inverse[p - q];
            }
        }

        for (var (factor, p) = (1.0, 0); p < count; factor *= (_order - (2 * p)) * (_order - (2 * p) - 1), p++)
        {
            inverse[p] *= factor;
        }

        return inverse;
    }
}
