using MathNet.Numerics.LinearAlgebra;
using ShiftRules.Plans;

namespace ShiftRules.Derivatives;

/// <summary>
/// A function of two parameters, rebuilt from a grid of values: the product of two <see cref="Reconstruction"/>s.
/// Immutable.
/// </summary>
public sealed class Surface
{
    private readonly double _spread;

    /// <summary>
    /// From the values on the grid of shifts, row-major, of a function that stays within <paramref name="spread"/> of a
    /// constant.
    /// </summary>
    internal Surface(
        Interpolation first,
        Interpolation second,
        (double X, double Y) centre,
        Estimate samples,
        double spread
    )
    {
        First = first;
        Second = second;
        Centre = centre;
        Samples = samples;
        _spread = spread;

        // With the grid of values V and the two interpolations' maps, the coefficients are M₁ V M₂ᵀ.
        var alongFirst = first.Coefficients(Grid(samples.Values));
        Coefficients = second.Coefficients(alongFirst.Transpose()).Transpose();
    }

    /// <summary>The point about which the function was sampled.</summary>
    public (double X, double Y) Centre { get; }

    /// <summary>How far to each side of the centre extrema are sought.</summary>
    public (double X, double Y) Window => (First.Window, Second.Window);

    /// <summary>The values on the grid, with y running fastest, and what they cost.</summary>
    public Estimate Samples { get; }

    /// <summary>The interpolation along x.</summary>
    internal Interpolation First { get; }

    /// <summary>The interpolation along y.</summary>
    internal Interpolation Second { get; }

    /// <summary>Entry (i, j) multiplies function i of the first basis and function j of the second.</summary>
    internal Matrix<double> Coefficients { get; }

    /// <summary>The value at a point.</summary>
    public double Value(double x, double y) => Derivative(x, y, 0, 0);

    /// <summary>A partial derivative of any orders at a point.</summary>
    public double Derivative(double x, double y, int orderInX, int orderInY) =>
        FunctionBasis.Dot(Slice(x - Centre.X, orderInX), Second.At(y - Centre.Y, orderInY));

    /// <summary>The standard error of the value at a point. Zero without shots.</summary>
    public double StandardError(double x, double y)
    {
        if (Samples.StandardErrors.IsEmpty)
        {
            return 0;
        }

        // Unless they are merged, the samples come from circuits of their own, and their errors are independent.
        return Samples.SharedShots?.StandardErrorOfSum(Weights(x, y).ToRowMajorArray())
            ?? Weights(x, y).PointwiseMultiply(Grid(Samples.StandardErrors)).FrobeniusNorm();
    }

    /// <summary>A bound on the bias of the value at a point, from polynomial fits and from biased samples.</summary>
    public double BiasBound(double x, double y)
    {
        var weights = Weights(x, y);

        // The error of the fit along y passes through the weights of the fit along x.
        var firstNorm = First.Weights(First.At(x - Centre.X)).L1Norm();
        var fitError = _spread * (First.Basis.FitError(0, 0) + (firstNorm * Second.Basis.FitError(0, 0)));
        if (Samples.BiasBounds.IsEmpty)
        {
            return fitError;
        }

        return fitError + weights.PointwiseMultiply(Grid(Samples.BiasBounds)).Enumerate().Sum(Math.Abs);
    }

    /// <summary>The global minimum within the window. Of several equal ones, that nearest the centre.</summary>
    public (double X, double Y, double Value) Minimum() => SurfaceSearch.Extremum(this, sign: 1);

    /// <summary>The global maximum within the window. Of several equal ones, that nearest the centre.</summary>
    public (double X, double Y, double Value) Maximum() => SurfaceSearch.Extremum(this, sign: -1);

    /// <summary>The values on a grid, with a row for each x and a column for each y.</summary>
    internal Matrix<double> Values(IEnumerable<double> xs, IEnumerable<double> ys) =>
        Matrix<double>.Build.DenseOfRowArrays(xs.Select(x => Slice(x - Centre.X)))
        * Matrix<double>.Build.DenseOfColumnArrays(ys.Select(y => Second.At(y - Centre.Y)));

    /// <summary>The coefficients in the second basis at one shift of the first parameter.</summary>
    internal double[] Slice(double shift, int order = 0) =>
        Coefficients.TransposeThisAndMultiply(Vector<double>.Build.Dense(First.At(shift, order))).AsArray();

    /// <summary>The weight of each sample of the grid in the value at a point.</summary>
    private Matrix<double> Weights(double x, double y) =>
        First.Weights(First.At(x - Centre.X)).OuterProduct(Second.Weights(Second.At(y - Centre.Y)));

    private Matrix<double> Grid(ImmutableArray<double> values) =>
        Matrix<double>.Build.DenseOfRowMajor(First.Shifts.Length, Second.Shifts.Length, values);
}
