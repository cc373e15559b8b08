using MathNet.Numerics.LinearAlgebra;

namespace ShiftRules.Derivatives;

/// <summary>
/// Interpolations at points t_j on which the basis is orthogonal. Nothing has to be solved there: each coefficient is
/// the sum c_i = Σ_j weight(i, j) φ_i(t_j) E(t_j).
/// </summary>
internal static class OrthogonalInterpolations
{
    public const int MaxDegree = 2048;

    /// <summary>
    /// The discrete Fourier, sine or cosine transform for the frequencies W, 2W, ..., RW. These are the paper's
    /// Eqs. (56), (63) and (66), with the kernels written as the sums (54) and (59), which have no 0/0 at the points.
    /// </summary>
    public static Interpolation Equidistant(FourierBasis basis, double baseFrequency, LandscapePart part)
    {
        var count = basis.Frequencies.Length;

        // The points are t = 2πμ / (points × W), for consecutive μ. The even part of a constant still needs one point.
        var (points, firstMu) = part switch
        {
            LandscapePart.Odd => (2 * count, 0.5 - count),
            LandscapePart.Even when count > 0 => (2 * count, 1.0 - count),
            _ => ((2 * count) + 1, -count),
        };
        ImmutableArray<double> shifts =
        [
            .. Enumerable.Range(0, points).Select(j => Math.PI * (2 * (firstMu + j) / points) / baseFrequency),
        ];

        // A wave's mean square is 1/2. On 2R points the highest one alternates in sign, so like the constant it has 1.
        bool HasUnitMeanSquare(int i) => i == 0 || (part != LandscapePart.Full && i % count == 0);
        return Transform(basis, shifts, part, (i, _) => (HasUnitMeanSquare(i) ? 1.0 : 2) / points);
    }

    /// <summary>
    /// Interpolation at the n + 1 extrema of T_n, t_j = L sin(πj / n) for j = -n/2 to n/2, where L is the window. As n
    /// is even, one of them is the centre, which the odd part does not need.
    /// </summary>
    public static Interpolation Chebyshev(double bandwidth, double window, LandscapePart part, double tolerance)
    {
        var degree = LeastDegree(bandwidth, window, tolerance);
        var nodes = Enumerable.Range(-degree / 2, degree + 1).Where(j => j != 0 || part != LandscapePart.Odd);
        ImmutableArray<double> shifts = [.. nodes.Select(j => window * Math.Sin(Math.PI * j / degree))];

        // The weight is 2 / n. It is halved for T_0 and T_n, and halved at the two end points.
        double Weight(int k, int j)
        {
            var numerator = k == 0 || k == degree ? 1.0 : 2;
            var isEndPoint = j == 0 || j == shifts.Length - 1;
            return numerator / (isEndPoint ? 2 : 1) / degree;
        }

        var transform = Transform(new ChebyshevBasis(degree, window, bandwidth), shifts, part, Weight);
        return transform with { Window = window, Domain = window };
    }

    /// <summary>The least even degree above ΩL whose fit meets the tolerance.</summary>
    private static int LeastDegree(double bandwidth, double window, double tolerance)
    {
        var allowedError = Math.Max(tolerance, 1e-15);
        var degree = 2 * ((int)(bandwidth * window / 2) + 1);
        while (degree <= MaxDegree && new ChebyshevBasis(degree, window, bandwidth).FitError(0, 0) > allowedError)
        {
            degree += 2;
        }

        if (degree > MaxDegree)
        {
            throw new InputException(
                Invariant($"the window {window} takes more than {MaxDegree + 1} points ")
                    + Invariant($"at frequencies up to {bandwidth:G6}: narrow it")
            );
        }

        return degree;
    }

    private static Interpolation Transform(
        FunctionBasis basis,
        ImmutableArray<double> shifts,
        LandscapePart part,
        Func<int, int, double> weight
    )
    {
        var map = Matrix<double>.Build.Dense(basis.Size, shifts.Length);
        for (var j = 0; j < shifts.Length; j++)
        {
            var values = basis.PartAt(shifts[j], part);
            for (var i = 0; i < values.Length; i++)
            {
                map[i, j] = weight(i, j) * values[i];
            }
        }

        return new(basis, shifts, map);
    }
}
