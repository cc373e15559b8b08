using MathNet.Numerics.LinearAlgebra;
using ShiftRules.Circuits;
using ShiftRules.Derivatives;
using ShiftRules.Plans;
using ShiftRules.Rules;
using ShiftRules.Spectra;

namespace ShiftRules.Optimizers;

/// <summary>
/// The model of Eq. (110), E(x0) + Σ Ê_k(x_k) + Σ Ê_km(x_k, x_m), where each part interpolates what the earlier ones
/// leave, on 2R_k or 4 R_k R_m points. The kernels are kept as sums of sines and cosines, which have no 0/0 at the
/// nodes and serve for any points and frequencies.
/// </summary>
internal sealed class InterpolationPlanner : ModelPlanner
{
    private readonly Spectrum[] _spectra;

    public InterpolationPlanner(
        Problem problem,
        ImmutableArray<double> centre,
        Spectrum[] spectra,
        PlanOptions? options
    )
        : base(problem, centre, spectra, options) => _spectra = spectra;

    /// <summary>Whether the frequencies are few enough, and far enough apart, to be told from each other.</summary>
    public static bool Takes(Spectrum spectrum) =>
        IsSharp(Interpolations.For(spectrum, new(), ShiftRule.RoundingLevel));

    /// <summary>Plans the model, through each parameter's given shifts or else the usual ones.</summary>
    public Plan<QadModel> Plan(IReadOnlyList<IReadOnlyList<double>>? shifts)
    {
        // The planes take Σ 4 R_k R_m = 2 ((ΣR)² - ΣR²) evaluations.
        var sumOfSquares = _spectra.Sum(spectrum => Math.Pow(spectrum.Frequencies.Length, 2));
        Limits.Check(2 * (Math.Pow(Waves.Length, 2) - sumOfSquares), Limits.Experiments, "evaluations in one plan");

        var varied = Enumerable.Range(0, _spectra.Length).Where(k => !_spectra[k].IsEmpty);
        AxisKernels[] axes = [.. varied.Select(k => KernelsOf(k, shifts?[k]))];
        int[] outcomes =
        [
            OutcomeAt(),
            .. axes.SelectMany(axis => axis.Shifts.Select(shift => OutcomeAt(shift))),
            .. from plane in Planes(axes.Length)
            from second in axes[plane.M].Shifts
            from first in axes[plane.K].Shifts
            select OutcomeAt(first, second),
        ];
        return Builder.Build([.. outcomes.Select(outcome => new OutcomePolynomial().Add(outcome))], estimate =>
            ModelFrom(estimate, axes)
        );
    }

    private static bool IsSharp(Interpolation interpolation) =>
        interpolation is { Basis: FourierBasis, IsBlurred: false };

    /// <summary>Every pair of axes with k below m.</summary>
    private static IEnumerable<(int K, int M)> Planes(int axes) =>
        from m in Enumerable.Range(0, axes)
        from k in Enumerable.Range(0, m)
        select (k, m);

    /// <summary>The estimate holds E(x0), the values on each axis, and then those on each plane.</summary>
    private QadModel ModelFrom(Estimate estimate, AxisKernels[] axes)
    {
        var changes = new Queue<double>(estimate.Values.Skip(1).Select(value => value - estimate.Values[0]));
        double[] Take(int count) => [.. Enumerable.Range(0, count).Select(_ => changes.Dequeue())];

        // Ê_k weighs the kernels by the changes on its axis: Eqs. (102) and (106).
        var onAxes = Array.ConvertAll(axes, axis => Take(axis.Shifts.Length));
        double[] linear = [.. axes.SelectMany((axis, k) => axis.Kernels * Vector<double>.Build.Dense(onAxes[k]))];

        // Ê_km weighs their products by what the two axes leave of the changes on its plane: Eqs. (107) to (109).
        var pairRows = Array.ConvertAll(axes, axis =>
            axis.Kernels.EnumerateRows().Select(_ => new List<double>()).ToArray()
        );
        foreach (var (k, m) in Planes(axes.Length))
        {
            var remainder = Matrix<double>
                .Build.Dense(onAxes[k].Length, onAxes[m].Length, Take(onAxes[k].Length * onAxes[m].Length))
                .MapIndexed((i, j, change) => change - onAxes[k][i] - onAxes[m][j], Zeros.Include);
            var coefficients = (axes[k].Kernels * remainder).TransposeAndMultiply(axes[m].Kernels);
            foreach (var (row, column) in pairRows[m].Zip(coefficients.EnumerateColumns()))
            {
                row.AddRange(column);
            }
        }

        double[][] pairs = [.. pairRows.SelectMany(rows => rows.Select(row => row.ToArray()))];
        return new(Centre, Waves, estimate, offset: null, linear, pairs);
    }

    private AxisKernels KernelsOf(int k, IReadOnlyList<double>? shifts)
    {
        var interpolation = InterpolationOf(k, shifts);
        var frequencies = _spectra[k].Frequencies.Length;
        var points = interpolation.Shifts.Index().Where(point => point.Item != 0).ToArray();
        var series = interpolation.Coefficients(Matrix<double>.Build.DenseIdentity(interpolation.Shifts.Length));

        // The series' basis is 1, the cosines, and the sines. The model's is sin and 1 - cos by turns, since a kernel
        // vanishes at the centre.
        double Coefficient(int term, int point)
        {
            var cosineRow = 1 + (term / 2);
            var column = points[point].Index;
            return term % 2 == 0 ? series[cosineRow + frequencies, column] : -series[cosineRow, column];
        }

        var kernels = Matrix<double>.Build.Dense(2 * frequencies, points.Length, Coefficient);
        return new([.. points.Select(point => (k, point.Item))], kernels);
    }

    private Interpolation InterpolationOf(int k, IReadOnlyList<double>? shifts)
    {
        var name = Problem.Circuit.Parameters[k];
        var expected = 2 * _spectra[k].Frequencies.Length;
        if (shifts is not null && (shifts.Count != expected || shifts.Contains(0)))
        {
            var found = shifts.Count(shift => shift != 0);
            throw new InputException(
                Invariant($"found {found} shift(s) for '{name}', expected {expected}, none of them zero")
            );
        }

        var interpolation = Interpolations.For(
            _spectra[k],
            new() { Shifts = shifts is null ? null : [0, .. shifts] },
            ShiftRule.RoundingLevel
        );
        if (!IsSharp(interpolation))
        {
            throw new InputException(
                $"the frequencies of '{name}' are too many or too close to interpolate: use the single-frequency model"
            );
        }

        return interpolation;
    }

    /// <summary>How one parameter is interpolated.</summary>
    /// <param name="Shifts">Its 2R points besides the centre.</param>
    /// <param name="Kernels">
    /// A column for each point: the coefficients of the kernel that is 1 there, and 0 at the others and at the centre.
    /// </param>
    private sealed record AxisKernels((int Parameter, double Amount)[] Shifts, Matrix<double> Kernels);
}
