using MathNet.Numerics.LinearAlgebra;
using ShiftRules.Plans;
using ShiftRules.Rules;
using ShiftRules.Spectra;

namespace ShiftRules.Derivatives;

/// <summary>
/// A function of one parameter, rebuilt from a few values. For listed frequencies it is the series
/// Σ a cos ω(x - x₀) + b sin ω(x - x₀), valid everywhere; otherwise a polynomial, valid within the window. Immutable.
/// </summary>
public sealed class Reconstruction
{
    private readonly Interpolation _interpolation;
    private readonly double[] _coefficients;
    private readonly double _spread;

    /// <summary>From the values at the interpolation's shifts, of a function that stays within <paramref name="spread"/> of a constant.</summary>
    internal Reconstruction(Interpolation interpolation, double centre, Estimate samples, double spread)
    {
        (_interpolation, Centre, Samples, _spread) = (interpolation, centre, samples, spread);
        _coefficients = interpolation
            .Coefficients(Matrix<double>.Build.Dense(samples.Values.Length, 1, [.. samples.Values]))
            .ToColumnMajorArray();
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

    /// <summary>The series, starting with the constant at frequency 0. Empty where the frequencies are not listed.</summary>
    public ImmutableArray<(double Frequency, double Cosine, double Sine)> Series => Terms(i => _coefficients[i]);

    /// <summary>The standard error of each coefficient of <see cref="Series"/>.</summary>
    internal ImmutableArray<(double Frequency, double Cosine, double Sine)> SeriesErrors =>
        Terms(i => Error(_interpolation.Unit(i)));

    internal double Waves => _interpolation.Waves;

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
        return new(interpolation, centre, new Estimate(values, [], [], new Cost(values.Length, 0, 0)), 1);
    }

    /// <summary>The value at <paramref name="x"/>.</summary>
    public double Value(double x) => Derivative(x, 0);

    /// <summary>A derivative of any order at <paramref name="x"/>.</summary>
    public double Derivative(double x, int order = 1) => Basis.Dot(_coefficients, _interpolation.At(x - Centre, order));

    /// <summary>The standard error of the value, or of a derivative, at <paramref name="x"/>. Zero without shots.</summary>
    public double StandardError(double x, int order = 0) => Error(_interpolation.At(x - Centre, order));

    /// <summary>
    /// A bound on the bias of the value, or of a derivative, at <paramref name="x"/>, from a polynomial fit and from biased samples. For
    /// <see cref="Of"/>, it is that of a function that stays within 1 of a constant.
    /// </summary>
    public double BiasBound(double x, int order = 0)
    {
        var point = _interpolation.At(x - Centre, order);
        var fit = _spread * _interpolation.Basis.FitError(x - Centre, order);
        if (Samples.BiasBounds.IsEmpty)
        {
            return fit;
        }

        var weights = _interpolation.Weights(point);
        return fit + weights.Zip(Samples.BiasBounds, (weight, bias) => Math.Abs(weight) * bias).Sum();
    }

    /// <summary>The global minimum within the window. Of several equal ones, that nearest the centre.</summary>
    public (double At, double Value) Minimum() => Extremum(1);

    /// <summary>The global maximum within the window. Of several equal ones, that nearest the centre.</summary>
    public (double At, double Value) Maximum() => Extremum(-1);

    private (double At, double Value) Extremum(int sign)
    {
        var (shift, value) = _interpolation.Basis.Minimum(
            Array.ConvertAll(_coefficients, coefficient => sign * coefficient),
            Window
        );
        return (Centre + shift, sign * value);
    }

    // Each sample comes from circuits of its own, so their errors are independent.
    private double Error(double[] functional) =>
        Samples.StandardErrors.IsEmpty
            ? 0
            : Math.Sqrt(
                _interpolation
                    .Weights(functional)
                    .Zip(Samples.StandardErrors, (weight, error) => Math.Pow(weight * error, 2))
                    .Sum()
            );

    private ImmutableArray<(double, double, double)> Terms(Func<int, double> entry) =>
        _interpolation.Basis is FourierBasis { Frequencies: var frequencies }
            ?
            [
                (0, entry(0), 0),
                .. frequencies.Select((frequency, l) => (frequency, entry(1 + l), entry(1 + frequencies.Length + l))),
            ]
            : [];
}
