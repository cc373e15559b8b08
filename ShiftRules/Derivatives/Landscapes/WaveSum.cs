namespace ShiftRules.Derivatives;

/// <summary>
/// Finds the global minima of f(t) = Σ a cos ωt + b sin ωt on an interval. The interval is cut into cells so short that
/// a Taylor polynomial equals f up to rounding, and all the stationary points of each polynomial are found.
/// </summary>
internal sealed class WaveSum(double[] frequencies, double[] cosines, double[] sines)
{
    /// <summary>Within a cell ωt moves by at most 1/2 from the middle, and 2⁻¹⁶ / 16! is below rounding.</summary>
    private const int TaylorDegree = 15;

    /// <summary>So many halvings narrow [-1, 1] to the precision of a double.</summary>
    private const int Bisections = 54;

    /// <summary>The ends, and the stationary points of every cell that could hold a global minimum.</summary>
    public List<double> MinimumCandidates(double from, double to)
    {
        List<double> points = [from, to];
        var bandwidth = frequencies.DefaultIfEmpty().Max();
        var cells = (int)Math.Ceiling((to - from) * bandwidth);
        if (cells == 0)
        {
            return points;
        }

        // Between two samples h apart, a function dips below the lower one by at most h² max|f''| / 8.
        var width = (to - from) / cells;
        var largestDip = frequencies
            .Select((frequency, l) => Math.Pow(frequency * width, 2) * double.Hypot(cosines[l], sines[l]) / 8)
            .Sum();
        double[] borderValues = [.. Enumerable.Range(0, cells + 1).Select(cell => ValueAt(from + (cell * width)))];
        var lowest = borderValues.Min();
        for (var cell = 0; cell < cells; cell++)
        {
            if (Math.Min(borderValues[cell], borderValues[cell + 1]) - largestDip <= lowest)
            {
                // Cells overlap a little, so that a root on a border is inside one of them.
                var middle = from + ((cell + 0.5) * width);
                var radius = 0.505 * width;
                var stationaryPoints = Roots(Derivative(Taylor(middle, radius, TaylorDegree)));
                points.AddRange(stationaryPoints.Select(u => Math.Clamp(middle + (u * radius), from, to)));
            }
        }

        return points;
    }

    /// <summary>Where the polynomial Σ p_n uⁿ changes sign in [-1, 1], ascending.</summary>
    private static List<double> Roots(double[] polynomial)
    {
        // There is no root if the constant outweighs all the other terms. This also ends the recursion.
        var roots = new List<double>();
        if (Math.Abs(polynomial[0]) >= polynomial.Skip(1).Sum(Math.Abs))
        {
            return roots;
        }

        // Between two roots of its derivative the polynomial is monotonic, so it has at most one root there.
        List<double> knots = [-1, .. Roots(Derivative(polynomial)), 1];
        for (var i = 1; i < knots.Count; i++)
        {
            if (IsNegativeAt(polynomial, knots[i - 1]) != IsNegativeAt(polynomial, knots[i]))
            {
                roots.Add(Bisect(polynomial, knots[i - 1], knots[i]));
            }
        }

        return roots;
    }

    /// <summary>The root between two points at which the polynomial has different signs.</summary>
    private static double Bisect(double[] polynomial, double low, double high)
    {
        var startsNegative = IsNegativeAt(polynomial, low);
        for (var step = 0; step < Bisections; step++)
        {
            var middle = (low + high) / 2;
            if (IsNegativeAt(polynomial, middle) == startsNegative)
            {
                low = middle;
            }
            else
            {
                high = middle;
            }
        }

        return high;
    }

    private static double[] Derivative(double[] polynomial) =>
        [.. polynomial.Skip(1).Select((coefficient, n) => (n + 1) * coefficient)];

    private static bool IsNegativeAt(double[] polynomial, double u)
    {
        // Horner's scheme.
        var sum = 0.0;
        for (var n = polynomial.Length - 1; n >= 0; n--)
        {
            sum = (sum * u) + polynomial[n];
        }

        return sum < 0;
    }

    private double ValueAt(double t) => Taylor(t, radius: 0, degree: 0)[0];

    /// <summary>The coefficients p_n = f⁽ⁿ⁾(middle) radiusⁿ / n! of f(middle + radius × u), in powers of u.</summary>
    private double[] Taylor(double middle, double radius, int degree)
    {
        var polynomial = new double[degree + 1];
        for (var l = 0; l < frequencies.Length; l++)
        {
            // The wave is value × cos ωs + slope × sin ωs, where s is the distance from the middle.
            var (sin, cos) = Math.SinCos(frequencies[l] * middle);
            var value = (cosines[l] * cos) + (sines[l] * sin);
            var slope = (sines[l] * cos) - (cosines[l] * sin);
            for (var n = 0; n <= degree; n++)
            {
                polynomial[n] += value;

                // A derivative turns (value, slope) into ω (slope, -value).
                var factor = frequencies[l] * radius / (n + 1);
                var nextValue = factor * slope;
                slope = -factor * value;
                value = nextValue;
            }
        }

        return polynomial;
    }
}
