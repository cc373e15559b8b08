namespace ShiftRules.Derivatives;

/// <summary>Functions φ_i of the shift t, in which a landscape is written: E(x₀ + t) = Σ_i c_i φ_i(t).</summary>
internal abstract class FunctionBasis
{
    /// <summary>Two values are equal up to rounding if they differ by less than this times Σ |c_i|.</summary>
    private const double RelativeRounding = 2e-14;

    /// <summary>The number of functions.</summary>
    public abstract int Size { get; }

    /// <summary>Ω, the highest frequency of the landscape.</summary>
    public abstract double Bandwidth { get; }

    /// <summary>Each function's derivative of this order at <paramref name="t"/>. Order 0 gives the values.</summary>
    public abstract double[] At(double t, int order = 0);

    /// <summary>A bound on |φ_i''|.</summary>
    public abstract double CurvatureBound(int index);

    /// <summary>Whether φ_i(-t) = -φ_i(t). Every other function is even.</summary>
    public abstract bool IsOdd(int index);

    /// <summary>
    /// A proven bound on the error of an interpolant's derivative, for a function that stays within 1 of a constant. It
    /// is zero where the basis holds the landscape exactly.
    /// </summary>
    public virtual double FitError(double t, int order) => 0;

    /// <summary>Whether φ_i occurs in this part of a landscape.</summary>
    public bool IsInPart(int index, LandscapePart part) =>
        part == LandscapePart.Full || IsOdd(index) == (part == LandscapePart.Odd);

    /// <summary>The functions' values at <paramref name="t"/>, with zeros for those outside the part.</summary>
    public double[] PartAt(double t, LandscapePart part) =>
        [.. At(t).Select((value, i) => IsInPart(i, part) ? value : 0)];

    /// <summary>
    /// The global minimum of Σ c_i φ_i(t) for |t| ≤ window. Of minima that are equal up to rounding, it is the one
    /// nearest 0.
    /// </summary>
    public (double At, double Value) Minimum(double[] coefficients, double window)
    {
        var candidates = MinimumCandidates(coefficients, window)
            .Append(0)
            .Select(t => (At: t, Value: Dot(coefficients, At(t))))
            .ToArray();
        var rounding = RelativeRounding * coefficients.Sum(Math.Abs);
        var threshold = candidates.Min(point => point.Value) + rounding;
        return candidates.Where(point => point.Value <= threshold).MinBy(point => Math.Abs(point.At));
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

    /// <summary>Points of the window among which every global minimum lies.</summary>
    protected abstract IEnumerable<double> MinimumCandidates(double[] coefficients, double window);
}
