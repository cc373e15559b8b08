using ShiftRules.Derivatives;
using static ShiftRules.Paper.SampleGenerators;

namespace ShiftRules.Paper;

/// <summary>The paper's Table 2: the circuits for the metric tensor.</summary>
internal static class MetricTable
{
    private const string Setting =
        "The same circuits. The counts are circuits, since a Hadamard test reads each evaluation twice.";

    public static CountTable Compute()
    {
        var equidistant = PrintedForEquidistant(Equidistant.Sizes);
        var arbitrary = PrintedForArbitrary(Arbitrary.Sizes);
        IEnumerable<CountRow> rows =
        [
            .. Rows("overlap, equidistant", MetricMethod.Overlap, Equidistant, equidistant),
            .. Rows("Hadamard, equidistant", MetricMethod.Hadamard, Equidistant, equidistant),
            .. Rows("overlap, arbitrary", MetricMethod.Overlap, Arbitrary, arbitrary),
            .. Rows("Hadamard, arbitrary", MetricMethod.Hadamard, Arbitrary, arbitrary),
            .. Rows("LCU", MetricMethod.Lcu, Equidistant, PrintedForLcu(Equidistant.Sizes)),
            // A covariance gives no entry between layers, so it has only the row for F_kk.
            .. Rows("covariance", MetricMethod.Covariance, Equidistant, printed: [1]),
        ];
        return new("Metric tensor", Setting, CountTable.ByQuantity(rows));
    }

    /// <summary>The rows for F_kk, F_km and the whole of F, as far as counts are printed for them.</summary>
    private static IEnumerable<CountRow> Rows(string name, MetricMethod method, SampleGenerators sample, long[] printed)
    {
        long Circuits(Range parameters) => Metric.Plan(sample.ProblemOf(parameters), method: method).Cost.Circuits;
        (string Quantity, long Count)[] planned =
        [
            ("F_kk", Circuits(K)),
            ("F_km", Circuits(KAndM) - Circuits(K) - Circuits(M)),
            ("F", Circuits(..)),
        ];
        return planned.Zip(printed, (entry, count) => new CountRow(entry.Quantity, name, count, entry.Count));
    }

    private static long[] PrintedForEquidistant(long[] r)
    {
        var n = r.Length;
        return [(2 * r[2]) - 1, (2 * (r[2] + r[1])) - 1, (2 * n * r.Sum()) - (n * (n + 1) / 2)];
    }

    private static long[] PrintedForArbitrary(long[] r)
    {
        var n = r.Length;
        var sum = r.Sum();
        var whole = 2 * ((sum * sum) - r.Sum(size => size * size) + (n * (sum - n + 1)));
        return [2 * r[2], 2 * ((2 * r[2] * r[1]) + r[2] + r[1] - 2), whole];
    }

    /// <summary>The square of a generator with P words has P (P - 1) / 2 of them.</summary>
    private static long[] PrintedForLcu(long[] p) =>
        [p[2] * (p[2] - 1) / 2, p[2] * p[1], ((p.Sum() * p.Sum()) - p.Sum()) / 2];
}
