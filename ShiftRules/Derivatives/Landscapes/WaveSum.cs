namespace ShiftRules.Derivatives;

/// <summary>
/// The global minima of Σ a cos ωt + b sin ωt on an interval. The interval is cut into cells so short that a Taylor
/// polynomial equals the sum up to rounding, and all the stationary points of each polynomial are found.
/// </summary>
internal sealed class WaveSum(double[] frequencies, double[] cosines, double[] sines)
{
    /// <summary>Within a cell ωt moves by at most 1/2 from the middle, and 2⁻¹⁶ / 16! is below rounding.</summary>
    private const int Degree = 15;

    /// <summary>The ends, and the stationary points of every cell that could hold a global minimum.</summary>
    public List<double> LowPoints(double from, double to)
    {
        List<double> points = [from, to];
        var cells = (int)Math.Ceiling((to - from) * frequencies.DefaultIfEmpty().Max());
        if (cells == 0)
        {
            return points;
        }

        // Between two samples h apart, a function dips below the lower one by at most h² max|f''| / 8.
        var width = (to - from) / cells;
        var dip = frequencies
            .Select((frequency, l) => Math.Pow(frequency * width, 2) * double.Hypot(cosines[l], sines[l]) / 8)
            .Sum();
        double[] values = [.. Enumerable.Range(0, cells + 1).Select(cell => Taylor(from + (cell * width), 0, 0)[0])];
        var lowest = values.Min();
        for (var cell = 0; cell < cells; cell++)
        {
            if (Math.Min(values[cell], values[cell + 1]) - dip <= lowest)
            {
                // Cells overlap a little, so that a root on a border is inside one of them.
                var (middle, radius) = (from + ((cell + 0.5) * width), 0.505 * width);
                points.AddRange(
                    Roots(Derivative(Taylor(middle, radius, Degree)))
                        .Select(u => Math.Clamp(middle + (u * radius), from, to))
                );
            }
        }

        return points;
    }

    /// <summary>Where a polynomial changes sign in [-1, 1], ascending. Between the roots of its derivative it is monotonic.</summary>
    private static List<double> Roots(double[] polynomial)
    {
        var roots = new List<double>();
        if (Math.Abs(polynomial[0]) >= polynomial.Skip(1).Sum(Math.Abs))
        {
            return roots;
        }

        List<double> knots = [-1, .. Roots(Derivative(polynomial)), 1];
        for (var i = 1; i < knots.Count; i++)
        {
            var (low, high, negative) = (knots[i - 1], knots[i], Horner(polynomial, knots[i - 1]) < 0);
            if (negative != (Horner(polynomial, high) < 0))
            {
                for (var step = 0; step < 54; step++)
                {
                    var middle = (low + high) / 2;
                    (low, high) = (Horner(polynomial, middle) < 0) == negative ? (middle, high) : (low, middle);
                }

                roots.Add(high);
            }
        }

        return roots;
    }

    private static double[] Derivative(double[] polynomial) =>
        [.. polynomial.Skip(1).Select((coefficient, n) => (n + 1) * coefficient)];

    private static double Horner(double[] polynomial, double u)
    {
        var sum = 0.0;
        for (var n = polynomial.Length - 1; n >= 0; n--)
        {
            sum = (sum * u) + polynomial[n];
        }

        return sum;
    }

    /// <summary>The coefficients of the sum at middle + radius × u, in powers of u.</summary>
    private double[] Taylor(double middle, double radius, int degree)
    {
        var polynomial = new double[degree + 1];
        for (var l = 0; l < frequencies.Length; l++)
        {
            var (sin, cos) = Math.SinCos(frequencies[l] * middle);
            var (value, slope) = ((cosines[l] * cos) + (sines[l] * sin), (sines[l] * cos) - (cosines[l] * sin));
            for (var n = 0; n <= degree; n++)
            {
                polynomial[n] += value;
                var factor = frequencies[l] * radius / (n + 1);
                (value, slope) = (factor * slope, -factor * value);
            }
        }

        return polynomial;
    }
}
