namespace ShiftRules.Derivatives;

/// <summary>Functions of the shift t whose combinations hold a landscape.</summary>
internal abstract class Basis
{
    public abstract int Size { get; }

    /// <summary>The largest frequency of the landscape.</summary>
    public abstract double Bandwidth { get; }

    /// <summary>The derivative of each function at <paramref name="t"/>.</summary>
    public abstract double[] At(double t, int order = 0);

    /// <summary>A bound on the size of a function's second derivative.</summary>
    public abstract double Curvature(int index);

    public abstract bool IsOdd(int index);

    /// <summary>A proven bound on the error of an interpolant's derivative, for a function that stays within 1 of a constant.</summary>
    public virtual double FitError(double t, int order) => 0;

    /// <summary>The global minimum of a combination for |t| ≤ window. Of minima equal up to rounding, the one nearest 0.</summary>
    public (double At, double Value) Minimum(double[] coefficients, double window)
    {
        var points = LowPoints(coefficients, window)
            .Append(0)
            .Select(t => (At: t, Value: Dot(coefficients, At(t))))
            .ToArray();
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
