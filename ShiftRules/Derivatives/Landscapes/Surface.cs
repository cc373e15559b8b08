using MathNet.Numerics.LinearAlgebra;
using ShiftRules.Plans;

namespace ShiftRules.Derivatives;

/// <summary>A function of two parameters, rebuilt from a grid of values: the product of two <see cref="Reconstruction"/>s. Immutable.</summary>
public sealed class Surface
{
    /// <summary>Slices that the search for an extremum may add to its first grid. Only a level valley uses them up.</summary>
    private const int MaxSlices = 400;

    private readonly double _spread;

    /// <summary>From the values on the grid of shifts, row-major, of a function that stays within <paramref name="spread"/> of a constant.</summary>
    internal Surface(
        Interpolation first,
        Interpolation second,
        (double X, double Y) centre,
        Estimate samples,
        double spread
    )
    {
        (First, Second, Centre, Samples) = (first, second, centre, samples);
        Coefficients = second.Coefficients(first.Coefficients(Grid(samples.Values)).Transpose()).Transpose();
        _spread = spread;
    }

    /// <summary>The point about which the function was sampled.</summary>
    public (double X, double Y) Centre { get; }

    /// <summary>How far to each side of the centre extrema are sought.</summary>
    public (double X, double Y) Window => (First.Window, Second.Window);

    /// <summary>The values on the grid, with y running fastest, and what they cost.</summary>
    public Estimate Samples { get; }

    internal Interpolation First { get; }

    internal Interpolation Second { get; }

    /// <summary>Entry (i, j) multiplies function i of the first basis and function j of the second.</summary>
    internal Matrix<double> Coefficients { get; }

    /// <summary>The value at a point.</summary>
    public double Value(double x, double y) => Derivative(x, y, 0, 0);

    /// <summary>A partial derivative of any orders at a point.</summary>
    public double Derivative(double x, double y, int orderInX, int orderInY) =>
        Basis.Dot(Slice(x - Centre.X, orderInX), Second.At(y - Centre.Y, orderInY));

    /// <summary>The standard error of the value at a point. Zero without shots.</summary>
    public double StandardError(double x, double y) =>
        Samples.StandardErrors.IsEmpty
            ? 0
            : Weights(x, y).PointwiseMultiply(Grid(Samples.StandardErrors)).FrobeniusNorm();

    /// <summary>A bound on the bias of the value at a point, from polynomial fits and from biased samples.</summary>
    public double BiasBound(double x, double y)
    {
        var weights = Weights(x, y);
        var fit =
            _spread
            * (
                First.Basis.FitError(0, 0)
                + (First.Weights(First.At(x - Centre.X)).L1Norm() * Second.Basis.FitError(0, 0))
            );
        return fit
            + (
                Samples.BiasBounds.IsEmpty
                    ? 0
                    : weights.PointwiseMultiply(Grid(Samples.BiasBounds)).Enumerate().Sum(Math.Abs)
            );
    }

    /// <summary>The global minimum within the window. Of several equal ones, that nearest the centre.</summary>
    public (double X, double Y, double Value) Minimum() => Extremum(1);

    /// <summary>The global maximum within the window. Of several equal ones, that nearest the centre.</summary>
    public (double X, double Y, double Value) Maximum() => Extremum(-1);

    /// <summary>The values at every x, one a row, and every y.</summary>
    internal Matrix<double> Values(IEnumerable<double> xs, IEnumerable<double> ys) =>
        Matrix<double>.Build.DenseOfRowArrays(xs.Select(x => Slice(x - Centre.X)))
        * Matrix<double>.Build.DenseOfColumnArrays(ys.Select(y => Second.At(y - Centre.Y)));

    /// <summary>
    /// Branch and bound on g(x) = min over y, which is found exactly. Like each slice along x, g dips at most
    /// h² max|∂²f/∂x²| / 8 below the lower of two samples h apart.
    /// </summary>
    private (double X, double Y, double Value) Extremum(int sign)
    {
        var sizes = Coefficients.RowAbsoluteSums();
        var (curvature, rounding) = (
            sizes.Select((size, i) => size * First.Basis.Curvature(i)).Sum(),
            1e-13 * sizes.Sum()
        );
        var (probes, lowest) = (new List<(double X, double Y, double Value)>(), double.PositiveInfinity);
        (double X, double Value) Probe(double x)
        {
            var (y, value) = Second.Basis.Minimum(
                Array.ConvertAll(Slice(x), coefficient => sign * coefficient),
                Second.Window
            );
            probes.Add((x, y, value));
            lowest = Math.Min(lowest, value);
            return (x, value);
        }

        var cells = new PriorityQueue<((double X, double Value) Left, (double X, double Value) Right), double>();
        void Add((double X, double Value) left, (double X, double Value) right) =>
            cells.Enqueue(
                (left, right),
                Math.Min(left.Value, right.Value) - (curvature * Math.Pow(right.X - left.X, 2) / 8)
            );

        var middle = Probe(0);
        Add(Probe(-First.Window), middle);
        Add(middle, Probe(First.Window));
        var budget = MaxSlices + (64 * First.Waves);
        while (budget-- > 0 && cells.TryDequeue(out var cell, out var bound) && bound < lowest - rounding)
        {
            middle = Probe((cell.Left.X + cell.Right.X) / 2);
            Add(cell.Left, middle);
            Add(middle, cell.Right);
        }

        // Every equal minimum has been closed in on, so take the nearest, and then its best probe.
        var nearest = probes
            .Where(probe => probe.Value <= lowest + (4 * rounding))
            .MinBy(probe => double.Hypot(probe.X, probe.Y));
        var best = probes
            .Where(probe => double.Hypot(probe.X - nearest.X, probe.Y - nearest.Y) < 1e-5 * First.Window)
            .MinBy(probe => probe.Value);
        return (Centre.X + best.X, Centre.Y + best.Y, sign * best.Value);
    }

    /// <summary>The coefficients in the second basis at one shift of the first parameter.</summary>
    private double[] Slice(double shift, int order = 0) =>
        Coefficients.TransposeThisAndMultiply(Vector<double>.Build.Dense(First.At(shift, order))).AsArray();

    private Matrix<double> Weights(double x, double y) =>
        First.Weights(First.At(x - Centre.X)).OuterProduct(Second.Weights(Second.At(y - Centre.Y)));

    private Matrix<double> Grid(ImmutableArray<double> values) =>
        Matrix<double>.Build.DenseOfRowMajor(First.Shifts.Length, Second.Shifts.Length, values);
}
