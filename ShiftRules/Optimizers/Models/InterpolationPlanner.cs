using MathNet.Numerics.LinearAlgebra;
using ShiftRules.Circuits;
using ShiftRules.Derivatives;
using ShiftRules.Plans;
using ShiftRules.Rules;
using ShiftRules.Spectra;

namespace ShiftRules.Optimizers;

/// <summary>
/// E(x0) + Σ Ê_k(x_k) + Σ Ê_km(x_k, x_m), where each part interpolates what the earlier ones leave, on 2R_k or 4 R_k R_m points.
/// The kernels are kept as sums of sines and cosines, which have no 0/0 at the nodes and serve for any points and frequencies.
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

    public Plan<QadModel> Plan(IReadOnlyList<IReadOnlyList<double>>? shifts)
    {
        var onPlanes =
            2 * (Math.Pow(Waves.Length, 2) - _spectra.Sum(spectrum => Math.Pow(spectrum.Frequencies.Length, 2)));
        Limits.Check(onPlanes, Limits.Experiments, "evaluations in one plan");
        var lines = _spectra
            .Index()
            .Where(entry => !entry.Item.IsEmpty)
            .Select(entry => Line(entry.Index, shifts?[entry.Index]))
            .ToArray();
        var planes = (
            from m in Enumerable.Range(0, lines.Length)
            from k in Enumerable.Range(0, m)
            select (K: k, M: m)
        ).ToArray();
        int[] outcomes =
        [
            At(),
            .. lines.SelectMany(line => line.Steps.Select(step => At(step))),
            .. from plane in planes
            from second in lines[plane.M].Steps
            from first in lines[plane.K].Steps
            select At(first, second),
        ];
        return Builder.Build([.. outcomes.Select(outcome => new OutcomePolynomial().Add(outcome))], estimate =>
        {
            var changes = new Queue<double>(estimate.Values.Skip(1).Select(value => value - estimate.Values[0]));
            double[] Take(int count) => [.. Enumerable.Range(0, count).Select(_ => changes.Dequeue())];
            var onAxes = Array.ConvertAll(lines, line => Take(line.Steps.Length));
            var rows = Array.ConvertAll(lines, line =>
                Enumerable.Range(0, line.Kernels.RowCount).Select(_ => new List<double>()).ToArray()
            );
            foreach (var (k, m) in planes)
            {
                var rest = Matrix<double>
                    .Build.Dense(onAxes[k].Length, onAxes[m].Length, Take(onAxes[k].Length * onAxes[m].Length))
                    .MapIndexed((i, j, change) => change - onAxes[k][i] - onAxes[m][j], Zeros.Include);
                foreach (
                    var (row, block) in rows[m]
                        .Zip((lines[k].Kernels * rest).TransposeAndMultiply(lines[m].Kernels).EnumerateColumns())
                )
                {
                    row.AddRange(block);
                }
            }

            double[] linear = [.. lines.SelectMany((line, k) => line.Kernels * Vector<double>.Build.Dense(onAxes[k]))];
            return new QadModel(
                Centre,
                Waves,
                estimate,
                null,
                linear,
                [.. rows.SelectMany(own => own.Select(row => row.ToArray()))]
            );
        });
    }

    private static bool IsSharp(Interpolation interpolation) =>
        interpolation is { Basis: FourierBasis, IsBlurred: false };

    /// <summary>A parameter's points, and for each a column: the coefficients of the kernel that is 1 there, and 0 at the others and the centre.</summary>
    private ((int, double)[] Steps, Matrix<double> Kernels) Line(int k, IReadOnlyList<double>? shifts)
    {
        var (name, count) = (Problem.Circuit.Parameters[k], _spectra[k].Frequencies.Length);
        if (shifts is not null && (shifts.Count != 2 * count || shifts.Contains(0)))
        {
            throw new InputException(
                Invariant(
                    $"found {shifts.Count(shift => shift != 0)} shift(s) for '{name}', expected {2 * count}, none of them zero"
                )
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

        // Its basis is 1, the cosines, the sines; ours is sin and 1 - cos by turns, since a kernel vanishes at the centre.
        var points = interpolation.Shifts.Index().Where(point => point.Item != 0).ToArray();
        var series = interpolation.Coefficients(Matrix<double>.Build.DenseIdentity(interpolation.Shifts.Length));
        double Coefficient(int i, int j) =>
            i % 2 == 0 ? series[1 + count + (i / 2), points[j].Index] : -series[1 + (i / 2), points[j].Index];
        return (
            [.. points.Select(point => (k, point.Item))],
            Matrix<double>.Build.Dense(2 * count, points.Length, Coefficient)
        );
    }
}
