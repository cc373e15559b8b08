using System.Runtime.CompilerServices;
using ShiftRules.Plans.Measuring;

namespace ShiftRules.Plans.Combining;

/// <summary>The sample means and covariances of one circuit's sums, from one round of at least two shots.</summary>
internal sealed class Tally
{
    /// <summary>
    /// The most values, over all sums and rows, that are kept for covariances. Others are worked out again.
    /// </summary>
    private const long MostKeptValues = 1 << 22;

    private readonly ImmutableArray<ParitySum> _sums;
    private readonly double[] _means;
    private readonly double[] _variances;

    // These are kept only where there are several sums to correlate.
    private readonly Counts? _counts;
    private readonly double[]?[]? _values;
    private readonly Dictionary<(int, int), double>? _covariances;

    /// <param name="circuit">What is read.</param>
    /// <param name="counts">The round's results.</param>
    /// <param name="keepsValues">Whether to keep each row's values, which makes covariances quicker.</param>
    public Tally(MeasurementCircuit circuit, Counts counts, bool keepsValues = true)
    {
        _sums = circuit.Sums;
        Shots = counts.Shots;
        _means = new double[_sums.Length];
        _variances = new double[_sums.Length];
        if (_sums.Length > 1)
        {
            _counts = counts;
            _values = new double[_sums.Length][];
            _covariances = [];
        }

        for (var i = 0; i < _sums.Length; i++)
        {
            var values = _sums[i].Values(counts);
            _means[i] = Total(counts.RowCounts, values) / Shots;
            _variances[i] = CentralMoment(counts.RowCounts, values, _means[i], values, _means[i]) / (Shots - 1);
            if (keepsValues && _values is not null && (i + 1L) * values.Length < MostKeptValues)
            {
                _values[i] = values;
            }
        }
    }

    public long Shots { get; }

    public double Mean(int sum) => _means[sum];

    /// <summary>The unbiased covariance of two sums in one shot: Σ (x - x̄)(y - ȳ) / (n - 1).</summary>
    public double Covariance(int left, int right)
    {
        if (left == right)
        {
            return _variances[left];
        }

        var key = (Math.Min(left, right), Math.Max(left, right));
        if (!_covariances!.TryGetValue(key, out var covariance))
        {
            var moment = CentralMoment(
                _counts!.RowCounts,
                ValuesOf(left),
                _means[left],
                ValuesOf(right),
                _means[right]
            );
            covariance = moment / (Shots - 1);
            _covariances[key] = covariance;
        }

        return covariance;
    }

    /// <summary>
    /// The unbiased variance of a weighted total of sums in one shot, with all their covariances. It takes time in
    /// proportion to the number of sums, and is safe on several threads.
    /// </summary>
    public double Variance(IReadOnlyList<WeightedSumOfCircuit> terms)
    {
        if (terms.Count <= 1)
        {
            return terms.Sum(term => term.Weight * term.Weight * _variances[term.Sum]);
        }

        var deviations = new double[_counts!.Rows];
        foreach (var (sum, weight) in terms)
        {
            var values = ValuesOf(sum);
            for (var row = 0; row < deviations.Length; row++)
            {
                deviations[row] += weight * (values[row] - _means[sum]);
            }
        }

        return CentralMoment(_counts.RowCounts, deviations, 0, deviations, 0) / (Shots - 1);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double Total(ReadOnlySpan<long> counts, double[] values)
    {
        var total = 0.0;
        for (var row = 0; row < counts.Length; row++)
        {
            total += counts[row] * values[row];
        }

        return total;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double CentralMoment(
        ReadOnlySpan<long> counts,
        double[] left,
        double leftMean,
        double[] right,
        double rightMean
    )
    {
        var total = 0.0;
        for (var row = 0; row < counts.Length; row++)
        {
            total += counts[row] * (left[row] - leftMean) * (right[row] - rightMean);
        }

        return total;
    }

    private double[] ValuesOf(int sum) => _values![sum] ?? _sums[sum].Values(_counts!);
}
