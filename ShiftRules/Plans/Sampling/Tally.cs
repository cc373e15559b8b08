using System.Runtime.CompilerServices;
using ShiftRules.Plans.Measuring;

namespace ShiftRules.Plans.Sampling;

/// <summary>The sample means and covariances of what one circuit reads, from one round of at least two shots.</summary>
internal sealed class Tally
{
    private readonly ParitySum[] _readings;
    private readonly double[] _means;
    private readonly double[] _variances;

    // Kept only where there are several readings to correlate.
    private readonly Counts? _counts;
    private readonly double[]?[]? _values;
    private readonly Dictionary<(int, int), double>? _covariances;

    public Tally(MeasurementCircuit setting, Counts counts)
    {
        (_readings, Shots) = (setting.Readings, counts.Shots);
        (_means, _variances) = (new double[_readings.Length], new double[_readings.Length]);
        if (_readings.Length > 1)
        {
            (_counts, _values, _covariances) = (counts, new double[_readings.Length][], []);
        }

        for (var i = 0; i < _readings.Length; i++)
        {
            var values = _readings[i].Values(counts);
            _means[i] = Sum(counts.Tallies, values) / Shots;
            _variances[i] = Moment(counts.Tallies, values, _means[i], values, _means[i]) / (Shots - 1);
            _values?[i] = (long)(i + 1) * values.Length < 1 << 22 ? values : null;
        }
    }

    public long Shots { get; }

    public double Mean(int reading) => _means[reading];

    /// <summary>The unbiased covariance of two readings in one shot.</summary>
    public double Covariance(int left, int right)
    {
        if (left == right)
        {
            return _variances[left];
        }

        double[] Values(int i) => _values![i] ?? _readings[i].Values(_counts!);
        var key = (Math.Min(left, right), Math.Max(left, right));
        return _covariances!.TryGetValue(key, out var known)
            ? known
            : _covariances[key] =
                Moment(_counts!.Tallies, Values(left), _means[left], Values(right), _means[right]) / (Shots - 1);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double Sum(ReadOnlySpan<long> counts, double[] values)
    {
        var sum = 0.0;
        for (var row = 0; row < counts.Length; row++)
        {
            sum += counts[row] * values[row];
        }

        return sum;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double Moment(
        ReadOnlySpan<long> counts,
        double[] left,
        double leftMean,
        double[] right,
        double rightMean
    )
    {
        var sum = 0.0;
        for (var row = 0; row < counts.Length; row++)
        {
            sum += counts[row] * (left[row] - leftMean) * (right[row] - rightMean);
        }

        return sum;
    }
}
