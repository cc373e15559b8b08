using MathNet.Numerics.Distributions;
using ShiftRules.Plans.Measuring;

namespace ShiftRules.Plans.Sampling;

/// <summary>One circuit's rounds, each with its weight in the means.</summary>
internal sealed record CircuitSamples(MeasurementCircuit Setting, (double Weight, Tally Tally)[] Rounds)
{
    public long Shots => Rounds.Sum(round => round.Tally.Shots);

    /// <summary>The covariance of two readings' means.</summary>
    public double Covariance(int left, int right)
    {
        var sum = 0.0;
        foreach (var (weight, tally) in Rounds)
        {
            sum += weight * weight * tally.Covariance(left, right) / tally.Shots;
        }

        return sum;
    }
}

/// <summary>Turns the samples of a run into values and standard errors.</summary>
internal sealed class Statistics
{
    private readonly PlanData _batch;
    private readonly int[] _firstCircuits;
    private readonly CircuitSamples[] _samples;
    private readonly double[] _means;

    public Statistics(PlanData batch, int[] firstCircuits, CircuitSamples[] samples, long shots)
    {
        (_batch, _firstCircuits, _samples, Shots) = (batch, firstCircuits, samples, shots);
        _means = new double[batch.Owners.Length];
        foreach (var (e, (experiment, observables, _)) in batch.Evaluations.Index())
        {
            for (var o = 0; o < observables.Length && experiment.Protocol != Protocol.Projective; o++)
            {
                _means[batch.FirstOutcomes[e] + o] = observables[o].Constant;
            }

            foreach (var (setting, rounds) in SamplesOf(e))
            {
                for (var i = 0; i < setting.Readings.Length; i++)
                {
                    foreach (var (weight, tally) in rounds)
                    {
                        _means[batch.FirstOutcomes[e] + setting.Readings[i].Observable] += weight * tally.Mean(i);
                    }
                }
            }
        }
    }

    public long Shots { get; }

    /// <summary>Unbiased: a product of two means overshoots by their covariance.</summary>
    public double Value(OutcomePolynomial form) =>
        form.ValueAt(_means) - form.Products.Sum(product => product.Weight * Covariance(product.Left, product.Right));

    public double StandardError(OutcomePolynomial form)
    {
        // A product whose factors are near zero varies only at second order.
        var (variance, floor) = Variance(form.Slopes(_means));
        variance += form.Products.Sum(p =>
            p.Weight
            * p.Weight
            * ((Covariance(p.Left, p.Left) * Covariance(p.Right, p.Right)) + Math.Pow(Covariance(p.Left, p.Right), 2))
        );
        return Math.Max(Math.Sqrt(Math.Max(variance, 0) + DrawVariance(form)), floor);
    }

    /// <summary>
    /// The variance that random draws add, widened by Student's t because few draws estimate it poorly. With very
    /// few, shot noise can hide it altogether, so that noise is not taken out of their scatter.
    /// </summary>
    private double DrawVariance(OutcomePolynomial form)
    {
        var (sum, freedom) = (0.0, form.Scatters.Sum(scatter => scatter.Deviations.Length - 1));
        double ShotNoise(OutcomePolynomial deviation) => freedom < 4 ? 0 : Variance(deviation.Linear).Variance;
        foreach (var (factor, deviations) in form.Scatters)
        {
            sum +=
                factor
                * factor
                * deviations.Sum(deviation => Math.Pow(deviation.ValueAt(_means), 2) - ShotNoise(deviation));
        }

        return sum > 0 ? sum * Math.Pow(StudentT.InvCDF(0, 1, freedom, 0.975) / Normal.InvCDF(0, 1, 0.975), 2) : 0;
    }

    /// <summary>
    /// The variance of a weighted sum of outcomes, and the least standard error to report: n equal shots do not prove
    /// a variance of zero, only that other results are rarer than about 3 / n.
    /// </summary>
    private (double Variance, double Floor) Variance(List<WeightedOutcome> terms)
    {
        var (variance, floor, present) = (0.0, 0.0, new List<WeightedOutcome>());
        for (int start = 0, end = 0; start < terms.Count; start = end)
        {
            var e = _batch.Owners[terms[start].Outcome];
            while (end < terms.Count && _batch.Owners[terms[end].Outcome] == e)
            {
                end++;
            }

            foreach (var sample in SamplesOf(e))
            {
                present.Clear();
                for (var t = start; t < end; t++)
                {
                    if (sample.Setting.Find(terms[t].Outcome - _batch.FirstOutcomes[e]) is >= 0 and var reading)
                    {
                        present.Add(terms[t] with { Outcome = reading });
                    }
                }

                var unseen = Math.Min(2.0 / sample.Shots, 1 / Math.Sqrt(sample.Shots));
                foreach (var (left, leftWeight) in present)
                {
                    floor = Math.Max(floor, Math.Abs(leftWeight) * sample.Setting.Readings[left].Typical * unseen);
                    foreach (var (right, rightWeight) in present)
                    {
                        variance += leftWeight * rightWeight * sample.Covariance(left, right);
                    }
                }
            }
        }

        return (variance, floor);
    }

    private double Covariance(int left, int right)
    {
        var (e, sum) = (_batch.Owners[left], 0.0);
        if (_batch.Owners[right] != e)
        {
            return 0;
        }

        foreach (var sample in SamplesOf(e))
        {
            var (i, j) = (
                sample.Setting.Find(left - _batch.FirstOutcomes[e]),
                sample.Setting.Find(right - _batch.FirstOutcomes[e])
            );
            sum += i >= 0 && j >= 0 ? sample.Covariance(i, j) : 0;
        }

        return sum;
    }

    private ReadOnlySpan<CircuitSamples> SamplesOf(int evaluation) =>
        _samples.AsSpan(_firstCircuits[evaluation].._firstCircuits[evaluation + 1]);
}
