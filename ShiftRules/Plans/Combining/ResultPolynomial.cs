namespace ShiftRules.Plans.Combining;

/// <summary>One number of a result: c + Σ w m_i + Σ v m_j m_k in the outcomes m of a plan.</summary>
/// <param name="Constant">c.</param>
/// <param name="Linear">The weights w, by ascending outcome and each outcome once.</param>
/// <param name="Products">The weights v.</param>
/// <param name="Draws">The random draws whose means are part of the linear weights.</param>
/// <param name="Bias">A bound on how far the exact value may lie from the number that it stands for.</param>
internal sealed record ResultPolynomial(
    double Constant,
    ImmutableArray<WeightedOutcome> Linear,
    ImmutableArray<WeightedProduct> Products,
    ImmutableArray<DrawDeviations<ResultPolynomial>> Draws,
    double Bias
)
{
    public double ValueAt(double[] outcomes)
    {
        var value = 0.0;
        foreach (var (outcome, weight) in Linear)
        {
            value += weight * outcomes[outcome];
        }

        foreach (var (left, right, weight) in Products)
        {
            value += weight * outcomes[left] * outcomes[right];
        }

        return value + Constant;
    }

    /// <summary>The derivative by each outcome at these values, by ascending outcome.</summary>
    public ImmutableArray<WeightedOutcome> Slopes(double[] outcomes)
    {
        if (Products.IsEmpty)
        {
            return Linear;
        }

        List<WeightedOutcome> slopes = [.. Linear];
        foreach (var (left, right, weight) in Products)
        {
            slopes.Add(new(left, weight * outcomes[right]));
            slopes.Add(new(right, weight * outcomes[left]));
        }

        WeightedOutcome.Merge(slopes);
        return [.. slopes];
    }

    /// <summary>
    /// The largest derivative by each outcome, given a bound on each outcome's size. A linear polynomial keeps the
    /// signs of its weights.
    /// </summary>
    public ImmutableArray<WeightedOutcome> LargestSlopes(ImmutableArray<double> sizes)
    {
        if (Products.IsEmpty)
        {
            return Linear;
        }

        List<WeightedOutcome> slopes = [.. Linear.Select(term => term with { Weight = Math.Abs(term.Weight) })];
        foreach (var (left, right, weight) in Products)
        {
            slopes.Add(new(left, Math.Abs(weight) * sizes[right]));
            slopes.Add(new(right, Math.Abs(weight) * sizes[left]));
        }

        WeightedOutcome.Merge(slopes);
        return [.. slopes];
    }
}
