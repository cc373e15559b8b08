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
            .. from plane in InterpolationShape.Planes(axes.Length)
            from second in axes[plane.M].Shifts
            from first in axes[plane.K].Shifts
            select OutcomeAt(first, second),
        ];
        var shape = new InterpolationShape(Centre, Waves, [.. axes.Select(axis => axis.Kernels)]);
        return Builder.Build([.. outcomes.Select(outcome => new OutcomePolynomial().Add(outcome))], shape);
    }

    private static bool IsSharp(Interpolation interpolation) =>
        interpolation is { Basis: FourierBasis, IsBlurred: false };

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
    /// <param name="Kernels">Its matrix in <see cref="InterpolationShape.Kernels"/>.</param>
    private sealed record AxisKernels((int Parameter, double Amount)[] Shifts, Matrix<double> Kernels);
}
