using ShiftRules.Derivatives;
using static ShiftRules.Paper.SampleGenerators;

namespace ShiftRules.Paper;

/// <summary>The paper's Table 1: the evaluations for first and second derivatives.</summary>
internal static class DerivativeTable
{
    private const string Setting =
        "Three parameters, with P = R = (1, 2, 3) for the decomposition and for equidistant frequencies, "
        + "and R = (3, 3, 3) for arbitrary ones. k is the third and m the second.";

    public static CountTable Compute()
    {
        var decomposed = Planned(Equidistant, GradientMethod.Decomposition, HessianMethod.Decomposition);
        var equidistant = Planned(Equidistant, GradientMethod.General, HessianMethod.General);
        var arbitrary = Planned(Arbitrary, GradientMethod.General, HessianMethod.General);
        IEnumerable<CountRow> rows =
        [
            .. Rows("decomposition", PrintedForDecomposition(Equidistant.Sizes), decomposed),
            .. Rows("equidistant", PrintedForEquidistant(Equidistant.Sizes), equidistant),
            .. Rows("arbitrary", PrintedForArbitrary(Arbitrary.Sizes), arbitrary),
        ];
        return new("Derivatives", Setting, CountTable.ByQuantity(rows));
    }

    private static CountRow[] Rows(string method, Column printed, Column planned) =>
        [
            new("value", method, printed.Value, planned.Value),
            new("g_k", method, printed.Slope, planned.Slope),
            new("gradient", method, printed.Gradient, planned.Gradient),
            new("H_kk", method, printed.Curvature, planned.Curvature),
            new("diagonal", method, printed.Diagonal, planned.Diagonal),
            new("H_km, given the diagonal", method, printed.OffDiagonal, planned.OffDiagonal),
            new("Hessian", method, printed.Hessian, planned.Hessian),
            new("g_k and H_kk", method, printed.SlopeAndCurvature, planned.SlopeAndCurvature),
            new("gradient and diagonal", method, printed.GradientAndDiagonal, planned.GradientAndDiagonal),
            new("gradient and Hessian", method, printed.GradientAndHessian, planned.GradientAndHessian),
        ];

    private static Column Planned(SampleGenerators sample, GradientMethod gradientMethod, HessianMethod hessianMethod)
    {
        long First(Range parameters) =>
            Gradient
                .Plan(sample.ProblemOf(parameters), method: gradientMethod, options: new() { Merge = false })
                .Cost.Evaluations;
        long Second(Range parameters, HessianOptions options) =>
            Hessian
                .Plan(sample.ProblemOf(parameters), hessian: options, options: new() { Merge = false })
                .Cost.Evaluations;
        var whole = new HessianOptions { Method = hessianMethod };
        var diagonal = whole with { DiagonalOnly = true };
        return new(
            Value: Expectation.Plan(sample.ProblemOf(..)).Cost.Evaluations,
            Slope: First(K),
            Gradient: First(..),
            Curvature: Second(K, diagonal),
            Diagonal: Second(.., diagonal),
            OffDiagonal: Second(KAndM, whole) - Second(KAndM, diagonal),
            Hessian: Second(.., whole),
            SlopeAndCurvature: Second(K, diagonal with { WithGradient = true }),
            GradientAndDiagonal: Second(.., diagonal with { WithGradient = true }),
            GradientAndHessian: Second(.., whole with { WithGradient = true })
        );
    }

    private static Column PrintedForDecomposition(long[] p)
    {
        var sum = p.Sum();
        var sumOfSquares = p.Sum(size => size * size);
        return new(
            Value: 1,
            Slope: 2 * p[2],
            Gradient: 2 * sum,
            Curvature: (2 * p[2] * p[2]) - p[2] + 1,
            Diagonal: (2 * sumOfSquares) - sum + 1,
            OffDiagonal: 4 * p[2] * p[1],
            Hessian: (2 * sum * sum) - sum + 1,
            SlopeAndCurvature: (2 * p[2] * p[2]) + 1,
            GradientAndDiagonal: (2 * sumOfSquares) + 1,
            GradientAndHessian: (2 * sum * sum) + 1
        );
    }

    private static Column PrintedForEquidistant(long[] r)
    {
        var n = r.Length;
        var sum = r.Sum();
        return new(
            Value: 1,
            Slope: 2 * r[2],
            Gradient: 2 * sum,
            Curvature: 2 * r[2],
            Diagonal: (2 * sum) - n + 1,
            OffDiagonal: (2 * (r[2] + r[1])) - 1,
            Hessian: (2 * n * sum) - (((n * n) + n - 2) / 2),
            SlopeAndCurvature: (2 * r[2]) + 1,
            GradientAndDiagonal: (2 * sum) + 1,
            GradientAndHessian: (2 * n * sum) - (((n * n) - n - 2) / 2)
        );
    }

    private static Column PrintedForArbitrary(long[] r)
    {
        var n = r.Length;
        var sum = r.Sum();
        var hessian = (2 * ((sum * sum) - r.Sum(size => size * size) + (n * sum))) - (2 * n * (n - 1)) + 1;
        return new(
            Value: 1,
            Slope: 2 * r[2],
            Gradient: 2 * sum,
            Curvature: (2 * r[2]) + 1,
            Diagonal: (2 * sum) + 1,
            OffDiagonal: (4 * r[2] * r[1]) + (2 * (r[2] + r[1])) - 4,
            Hessian: hessian,
            SlopeAndCurvature: (2 * r[2]) + 1,
            GradientAndDiagonal: (2 * sum) + 1,
            GradientAndHessian: hessian
        );
    }

    /// <summary>One method's counts. The slope is g_k, and the curvature H_kk.</summary>
    private sealed record Column(
        long Value,
        long Slope,
        long Gradient,
        long Curvature,
        long Diagonal,
        long OffDiagonal,
        long Hessian,
        long SlopeAndCurvature,
        long GradientAndDiagonal,
        long GradientAndHessian
    );
}
