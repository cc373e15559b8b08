using MathNet.Numerics.LinearAlgebra;
using ShiftRules.Plans;
using ShiftRules.Rules;

namespace ShiftRules.Derivatives;

/// <summary>
/// Interpolations for any frequencies at any points, which solve Σ_i c_i φ_i(t_j) = E(t_j) by least squares. For the
/// odd or even part a point t stands for the pair ±t, and the right side is [E(t) ∓ E(-t)] / 2: the paper's Eqs. (16),
/// (19).
/// </summary>
internal static class LeastSquaresInterpolations
{
    /// <summary>Below this relative size, a new point tells nothing that the earlier points do not.</summary>
    private const double IndependenceFloor = 1e-11;

    /// <summary>Singular values below this fraction of the largest are dropped as rounding.</summary>
    private const double RankFloor = 1e-3 * IndependenceFloor;

    /// <summary>A singular value below this fraction of the largest blurs the single coefficients.</summary>
    private const double BlurFloor = 1e-6;

    /// <summary>
    /// Takes one point for each unknown, by column-pivoted QR of many candidates up to <paramref name="largestShift"/>.
    /// </summary>
    public static Interpolation AtPivotedShifts(FourierBasis basis, double largestShift, LandscapePart part)
    {
        // Evenly spaced candidates could alias two frequencies. Random ones do not.
        var random = new SeededRandom(1);
        double Draw() => part == LandscapePart.Full ? (2 * random.NextDouble()) - 1 : random.NextDouble();
        double[] candidates = [0, .. Enumerable.Range(0, (4 * basis.Size) + 64).Select(_ => largestShift * Draw())];
        var columns = Array.ConvertAll(candidates, shift => basis.PartAt(shift, part));
        var system = new ColumnBasis(columns, new double[basis.Size]);

        // The best candidate is the farthest from the span of the chosen ones. Of equals, the shorter shift wins.
        double Merit(int j) => system.Remainder(j) * (1 - (1e-6 * Math.Abs(candidates[j]) / largestShift));
        int BestCandidate() => Enumerable.Range(0, candidates.Length).MaxBy(Merit);

        // The centre comes first, except for the odd part, which is zero there.
        var next = part == LandscapePart.Odd ? BestCandidate() : 0;
        while (system.Remainder(next) > IndependenceFloor * basis.Size)
        {
            system.Add(next);
            next = BestCandidate();
        }

        return Solve(basis, [.. system.Chosen.Select(j => candidates[j])], part);
    }

    /// <summary>Takes the user's points, and refuses them if they do not fix every coefficient.</summary>
    public static Interpolation AtChosenShifts(FourierBasis basis, IReadOnlyList<double> shifts, LandscapePart part)
    {
        // Adding 0.0 turns -0 into 0.
        var folded = shifts.Select(shift => part == LandscapePart.Full ? shift + 0.0 : Math.Abs(shift));
        double[] points = [.. folded.Where(shift => shift != 0 || part != LandscapePart.Odd).Distinct()];
        var unknowns = Unknowns(basis, part).Length;
        if (points.Length < unknowns)
        {
            var kind = part switch
            {
                LandscapePart.Full => "shift(s)",
                LandscapePart.Odd => "pair(s) of shifts",
                _ => "pair(s) of shifts, counting 0 as one",
            };
            throw new InputException(
                Invariant($"found {points.Length} distinct {kind}, ")
                    + Invariant($"expected at least {unknowns} for {basis.Frequencies.Length} frequencies")
            );
        }

        var interpolation = Solve(basis, points, part);
        if (interpolation.IsBlurred)
        {
            throw new InputException(
                "these shifts make the system singular, or so nearly that rounding spoils the reconstruction: "
                    + "choose others, or give none"
            );
        }

        return interpolation;
    }

    /// <summary>
    /// With the singular values A = U S Vᵀ of A_ji = φ_i(t_j), the fit is c = V S⁻¹ Uᵀ E. It is kept as two factors:
    /// S⁻¹ Uᵀ, which also combines the samples of a pair, and V.
    /// </summary>
    private static Interpolation Solve(FourierBasis basis, double[] points, LandscapePart part)
    {
        var unknowns = Unknowns(basis, part);
        if (unknowns.Length == 0)
        {
            return new(basis, [], Matrix<double>.Build.Dense(basis.Size, 0));
        }

        var rows = Array.ConvertAll(points, point => basis.At(point));
        var svd = Matrix<double>.Build.Dense(points.Length, unknowns.Length, (j, i) => rows[j][unknowns[i]]).Svd();
        var singularValues = svd.S;
        var scale = Math.Max(singularValues[0], 1);
        var rank = singularValues.Count(value => value > RankFloor * scale);

        var samples = points.SelectMany((point, row) => SamplesAt(point, row, part)).OrderBy(s => s.Shift).ToArray();
        double Projection(int r, int j) => samples[j].Weight * svd.U[samples[j].Row, r] / singularValues[r];
        double Expansion(int i, int r)
        {
            // A function outside the part is no unknown, and its coefficient is zero.
            var column = Array.BinarySearch(unknowns, i);
            return column >= 0 ? svd.VT[r, column] : 0;
        }

        var project = Matrix<double>.Build.Dense(rank, samples.Length, Projection);
        var expand = Matrix<double>.Build.Dense(basis.Size, rank, Expansion);
        var isBlurred = rank < unknowns.Length || singularValues[rank - 1] < BlurFloor * scale;
        return new(basis, [.. samples.Select(sample => sample.Shift)], project, expand) { IsBlurred = isBlurred };
    }

    /// <summary>The samples whose weighted sum is the right side of one row of the system.</summary>
    private static (double Shift, int Row, double Weight)[] SamplesAt(double point, int row, LandscapePart part)
    {
        if (part == LandscapePart.Full || point == 0)
        {
            return [(point, row, 1.0)];
        }

        var mirrorWeight = part == LandscapePart.Odd ? -0.5 : 0.5;
        return [(point, row, 0.5), (-point, row, mirrorWeight)];
    }

    /// <summary>The positions of the basis functions that the part holds, ascending.</summary>
    private static int[] Unknowns(FourierBasis basis, LandscapePart part) =>
        [.. Enumerable.Range(0, basis.Size).Where(i => basis.IsInPart(i, part))];
}
