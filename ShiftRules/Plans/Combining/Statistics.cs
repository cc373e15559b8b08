using MathNet.Numerics.Distributions;
using ShiftRules.Plans.Measuring;

namespace ShiftRules.Plans.Combining;

/// <summary>One circuit's rounds, each with its weight w in the means.</summary>
internal sealed record CircuitSamples(MeasurementCircuit Circuit, (double Weight, Tally Tally)[] Rounds)
{
    public long Shots => Rounds.Sum(round => round.Tally.Shots);

    /// <summary>The covariance of two sums' means: Σ w² × (their covariance in one shot) / shots.</summary>
    public double Covariance(int left, int right)
    {
        var covariance = 0.0;
        foreach (var (weight, tally) in Rounds)
        {
            covariance += weight * weight * tally.Covariance(left, right) / tally.Shots;
        }

        return covariance;
    }

    /// <summary>The variance of a weighted total of the sums' means.</summary>
    public double Variance(IReadOnlyList<WeightedSumOfCircuit> terms) =>
        Rounds.Sum(round => round.Weight * round.Weight * round.Tally.Variance(terms) / round.Tally.Shots);
}

/// <summary>Turns the samples of a plan's circuits into the value and the standard error of each polynomial.</summary>
internal sealed class Statistics
{
    private readonly EvaluationPlan _plan;
    private readonly CircuitTable _circuits;
    private readonly CircuitSamples[] _samples;

    /// <summary>The estimate of each outcome.</summary>
    private readonly double[] _means;

    public Statistics(SampledPlanData plan, CircuitSamples[] samples)
    {
        _plan = plan.EvaluationPlan;
        _circuits = plan.Circuits;
        _samples = samples;
        _means = _plan.UnmeasuredParts();
        foreach (var (c, (circuit, rounds)) in samples.Index())
        {
            var firstOutcome = _plan.FirstOutcomes[_circuits.Owners[c]];
            for (var i = 0; i < circuit.Sums.Length; i++)
            {
                foreach (var (weight, tally) in rounds)
                {
                    _means[firstOutcome + circuit.Sums[i].Observable] += weight * tally.Mean(i);
                }
            }
        }
    }

    /// <summary>An unbiased value. A product of two means overshoots by their covariance, which is taken off.</summary>
    public double Value(ResultPolynomial number) =>
        number.ValueAt(_means)
        - number.Products.Sum(product => product.Weight * Covariance(product.Left, product.Right));

    public double StandardError(ResultPolynomial number)
    {
        var (firstOrder, floor) = Variance(number.Slopes(_means));
        var shotVariance = Math.Max(firstOrder + number.Products.Sum(SecondOrderVariance), 0);
        return Math.Max(Math.Sqrt(shotVariance + DrawVariance(number)), floor);
    }

    /// <summary>
    /// The standard error of Σ w_k x_k for the numbers x of a merged plan with no random draws, with their covariances.
    /// </summary>
    public double StandardErrorOfSum(IEnumerable<double> weights)
    {
        var terms = new List<WeightedOutcome>();
        foreach (var (place, weight) in _plan.Places.Zip(weights).Where(entry => entry.First != EvaluationPlan.Zero))
        {
            terms.AddRange(_plan.Polynomials[place].Linear.Select(term => term with { Weight = weight * term.Weight }));
        }

        WeightedOutcome.Merge(terms);
        return StandardError(new(Constant: 0, [.. terms], [], [], Bias: 0));
    }

    /// <summary>v² (Var x Var y + Cov(x, y)²): all the variance that v x y has where x and y are near zero.</summary>
    private double SecondOrderVariance(WeightedProduct product)
    {
        var (x, y, weight) = product;
        return weight * weight * ((Covariance(x, x) * Covariance(y, y)) + Math.Pow(Covariance(x, y), 2));
    }

    /// <summary>
    /// The variance that random draws add, widened by Student's t because few draws estimate it poorly.
    /// </summary>
    private double DrawVariance(ResultPolynomial number)
    {
        var freedom = number.Draws.Sum(draws => draws.Deviations.Length - 1);

        // A deviation's square holds its shot noise, which is already counted. With very few draws that noise can
        // hide their scatter altogether, so then it is left in.
        double Square(ResultPolynomial deviation) =>
            Math.Pow(deviation.ValueAt(_means), 2) - (freedom < 4 ? 0 : Variance(deviation.Linear).Variance);

        var variance = 0.0;
        foreach (var (factor, deviations) in number.Draws)
        {
            variance += factor * factor * deviations.Sum(Square);
        }

        if (variance is not > 0)
        {
            return 0;
        }

        var widening = StudentT.InvCDF(0, 1, freedom, 0.975) / Normal.InvCDF(0, 1, 0.975);
        return variance * Math.Pow(widening, 2);
    }

    /// <summary>
    /// The variance Σ w_i w_j Cov(m_i, m_j) of a weighted sum of outcomes, and the least standard error to report: n
    /// equal shots do not prove a variance of zero, only that other bit strings are rarer than about 3 / n.
    /// </summary>
    private (double Variance, double Floor) Variance(ImmutableArray<WeightedOutcome> terms)
    {
        var variance = 0.0;
        var floor = 0.0;
        var read = new List<WeightedSumOfCircuit>();
        var rest = terms.AsSpan();
        while (!rest.IsEmpty)
        {
            // Only outcomes of one evaluation share shots, and they stand together.
            var evaluation = _plan.Owners[rest[0].Outcome];
            var together = rest[..CountOwnedBy(evaluation, rest)];
            rest = rest[together.Length..];
            foreach (var samples in SamplesOf(evaluation))
            {
                FindSums(samples.Circuit, together, read);
                var unseen = Math.Min(2.0 / samples.Shots, 1 / Math.Sqrt(samples.Shots));
                foreach (var (left, leftWeight) in read)
                {
                    floor = Math.Max(floor, Math.Abs(leftWeight) * samples.Circuit.Sums[left].Typical * unseen);
                }

                // A merged circuit has too many sums to go through them pair by pair.
                variance = _plan.IsMerged ? variance + samples.Variance(read) : AddPairs(variance, samples, read);
            }
        }

        return (variance, floor);
    }

    private static double AddPairs(double variance, CircuitSamples samples, List<WeightedSumOfCircuit> read)
    {
        foreach (var (left, leftWeight) in read)
        {
            foreach (var (right, rightWeight) in read)
            {
                variance += leftWeight * rightWeight * samples.Covariance(left, right);
            }
        }

        return variance;
    }

    /// <summary>How many terms from the start have outcomes of this evaluation.</summary>
    private int CountOwnedBy(int evaluation, ReadOnlySpan<WeightedOutcome> terms)
    {
        var count = 0;
        while (count < terms.Length && _plan.Owners[terms[count].Outcome] == evaluation)
        {
            count++;
        }

        return count;
    }

    /// <summary>
    /// Fills <paramref name="found"/> with the terms that a circuit reads, each by the position of its sum.
    /// </summary>
    private void FindSums(
        MeasurementCircuit circuit,
        ReadOnlySpan<WeightedOutcome> terms,
        List<WeightedSumOfCircuit> found
    )
    {
        found.Clear();
        foreach (var (outcome, weight) in terms)
        {
            var sum = circuit.Find(_plan.ObservableOf(outcome));
            if (sum >= 0)
            {
                found.Add(new(sum, weight));
            }
        }
    }

    /// <summary>The covariance of two outcomes' estimates.</summary>
    private double Covariance(int left, int right)
    {
        if (_plan.Owners[left] != _plan.Owners[right])
        {
            return 0;
        }

        var covariance = 0.0;
        foreach (var samples in SamplesOf(_plan.Owners[left]))
        {
            var leftSum = samples.Circuit.Find(_plan.ObservableOf(left));
            var rightSum = samples.Circuit.Find(_plan.ObservableOf(right));
            if (leftSum >= 0 && rightSum >= 0)
            {
                covariance += samples.Covariance(leftSum, rightSum);
            }
        }

        return covariance;
    }

    private ReadOnlySpan<CircuitSamples> SamplesOf(int evaluation)
    {
        var (first, end) = _circuits.RangeOf(evaluation);
        return _samples.AsSpan(first..end);
    }
}
