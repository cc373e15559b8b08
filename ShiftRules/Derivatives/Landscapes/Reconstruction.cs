using MathNet.Numerics.LinearAlgebra;
using ShiftRules.Plans;
using ShiftRules.Rules;
using ShiftRules.Spectra;

namespace ShiftRules.Derivatives;

/// <summary>
/// A function of one parameter, rebuilt from a few values. For listed frequencies it is the series
/// Σ a cos ω(x - x₀) + b sin ω(x - x₀), the paper's Eq. (15), which holds everywhere. Otherwise it is a polynomial,
/// which holds within the window. Immutable.
/// </summary>
public sealed class Reconstruction
{
    private readonly Interpolation _interpolation;
    private readonly double[] _coefficients;
    private readonly double _spread;

    /// <summary>
    /// From the values at the interpolation's shifts, of a function that stays within <paramref name="spread"/> of a
    /// constant.
    /// </summary>
    internal Reconstruction(Interpolation interpolation, double centre, Estimate samples, double spread)
    {
        _interpolation = interpolation;
        _spread = spread;
        Centre = centre;
        Samples = samples;
        var column = Matrix<double>.Build.Dense(samples.Values.Length, 1, [.. samples.Values]);
        _coefficients = interpolation.Coefficients(column).ToColumnMajorArray();
    }

    /// <summary>The point x₀ about which the function was sampled.</summary>
    public double Centre { get; }

    /// <summary>How far to each side of the centre extrema are sought.</summary>
    public double Window => _interpolation.Window;

    /// <summary>The period, if the frequencies have a common base.</summary>
    public double? Period => _interpolation.Period;

    /// <summary>Where the function was sampled, as distances from the centre, ascending.</summary>
    public ImmutableArray<double> Shifts => _interpolation.Shifts;

    /// <summary>The value at each shift, and what they cost.</summary>
    public Estimate Samples { get; }

    /// <summary>
    /// The series, starting with the constant at frequency 0. Empty where the frequencies are not listed.
    /// </summary>
    public ImmutableArray<(double Frequency, double Cosine, double Sine)> Series => SeriesOf(i => _coefficients[i]);

    /// <summary>The standard error of each coefficient of <see cref="Series"/>.</summary>
    internal ImmutableArray<(double Frequency, double Cosine, double Sine)> SeriesErrors =>
        SeriesOf(i => StandardErrorOf(_interpolation.UnitFunctional(i)));

    /// <summary>How many periods of the fastest wave the window holds.</summary>
    internal double WavesInWindow => _interpolation.WavesInWindow;

    /// <summary>Rebuilds any function with known frequencies from the fewest calls of it.</summary>
    /// <param name="f">The function.</param>
    /// <param name="spectrum">Its frequencies, or a bound on them.</param>
    /// <param name="centre">The point about which to sample.</param>
    /// <param name="options">The part, the points and the window.</param>
    public static Reconstruction Of(
        Func<double, double> f,
        Spectrum spectrum,
        double centre = 0,
        LandscapeOptions? options = null
    )
    {
        var interpolation = Interpolations.For(spectrum, options ?? new(), ShiftRule.RoundingLevel);
        double ValueAt(double x)
        {
            var value = f(x);
            return double.IsFinite(value)
                ? value
                : throw new InputException(Invariant($"the function is {value} at {x}, expected a finite number"));
        }

        ImmutableArray<double> values = [.. interpolation.Shifts.Select(shift => ValueAt(centre + shift))];
        var samples = new Estimate(values, [], [], new Cost(values.Length, 0, 0));
        return new(interpolation, centre, samples, spread: 1);
    }

    /// <summary>The value at <paramref name="x"/>.</summary>
    public double Value(double x) => Derivative(x, 0);

    /// <summary>A derivative of any order at <paramref name="x"/>.</summary>
    public double Derivative(double x, int order = 1) =>
        FunctionBasis.Dot(_coefficients, _interpolation.At(x - Centre, order));

    /// <summary>
    /// The standard error of the value, or of a derivative, at <paramref name="x"/>. Zero without shots.
    /// </summary>
    public double StandardError(double x, int order = 0) => StandardErrorOf(_interpolation.At(x - Centre, order));

    /// <summary>
    /// A bound on the bias of the value, or of a derivative, at <paramref name="x"/>, from a polynomial fit and from
    /// biased samples. For <see cref="Of"/>, it is that of a function that stays within 1 of a constant.
    /// </summary>
    public double BiasBound(double x, int order = 0)
    {
        var functional = _interpolation.At(x - Centre, order);
        var fitError = _spread * _interpolation.Basis.FitError(x - Centre, order);
        if (Samples.BiasBounds.IsEmpty)
        {
            return fitError;
        }

        // The number is Σ w_j E_j, so the samples' biases add at most Σ |w_j| bias_j.
        var weights = _interpolation.Weights(functional);
        return fitError + weights.Zip(Samples.BiasBounds, (weight, bias) => Math.Abs(weight) * bias).Sum();
    }

    /// <summary>The global minimum within the window. Of several equal ones, that nearest the centre.</summary>
    public (double At, double Value) Minimum() => Extremum(1);

    /// <summary>The global maximum within the window. Of several equal ones, that nearest the centre.</summary>
    public (double At, double Value) Maximum() => Extremum(-1);

    /// <summary>The minimum for the sign 1. For the sign -1 it is the maximum, found as the minimum of -f.</summary>
    private (double At, double Value) Extremum(int sign)
    {
        var signed = Array.ConvertAll(_coefficients, coefficient => sign * coefficient);
        var (shift, value) = _interpolation.Basis.Minimum(signed, Window);
        return (Centre + shift, sign * value);
    }

    /// <summary>
    /// The standard error of Σ w_j E_j is √(Σ w_j² σ_j²). Each sample E_j comes from circuits of its own, so their
    /// errors are independent.
    /// </summary>
    private double StandardErrorOf(double[] functional)
    {
        if (Samples.StandardErrors.IsEmpty)
        {
            return 0;
        }

        var weights = _interpolation.Weights(functional);
        return Math.Sqrt(weights.Zip(Samples.StandardErrors, (weight, error) => Math.Pow(weight * error, 2)).Sum());
    }

    /// <summary>Arranges one number for each basis function by frequency. A polynomial has no series.</summary>
    private ImmutableArray<(double Frequency, double Cosine, double Sine)> SeriesOf(Func<int, double> entry)
    {
        if (_interpolation.Basis is not FourierBasis basis)
        {
            return [];
        }

        var waves = basis.Frequencies.Select(
            (frequency, l) => (frequency, entry(FourierBasis.CosineIndex(l)), entry(basis.SineIndex(l)))
        );
        return [(0, entry(0), 0), .. waves];
    }
}
