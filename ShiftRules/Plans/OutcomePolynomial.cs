namespace ShiftRules.Plans;

/// <summary>A weight on one outcome.</summary>
internal readonly record struct WeightedOutcome(int Outcome, double Weight);

/// <summary>A weight on the product of two outcomes' means.</summary>
internal readonly record struct WeightedProduct(int Left, int Right, double Weight);

/// <summary>
/// How far some independent random draws lie from their own mean, scaled so that the squares, less their shot noise,
/// add up to the variance that the drawing gives that mean.
/// </summary>
internal sealed record DrawDeviations(double Factor, OutcomePolynomial[] Deviations);

/// <summary>One number as a polynomial of degree at most two in the outcomes of a <see cref="PlanBuilder"/>.</summary>
internal sealed class OutcomePolynomial
{
    private List<WeightedProduct>? _products;
    private List<DrawDeviations>? _scatters;

    public double Constant { get; set; }

    /// <summary>A bound on how far the form's exact value may lie from the number it stands for.</summary>
    public double Bias { get; set; }

    public List<WeightedOutcome> Linear { get; } = [];

    public IReadOnlyList<WeightedProduct> Products => _products ?? (IReadOnlyList<WeightedProduct>)[];

    public IReadOnlyList<DrawDeviations> Scatters => _scatters ?? (IReadOnlyList<DrawDeviations>)[];

    /// <summary>The sum of the sizes of the linear weights.</summary>
    public double Norm => Linear.Sum(term => Math.Abs(term.Weight));

    public OutcomePolynomial Add(int outcome, double weight = 1)
    {
        Linear.Add(new(outcome, weight));
        return this;
    }

    public OutcomePolynomial Add(OutcomePolynomial other, double factor = 1)
    {
        if (factor == 0)
        {
            return this;
        }

        Constant += factor * other.Constant;
        Bias += Math.Abs(factor) * other.Bias;
        foreach (var (outcome, weight) in other.Linear)
        {
            Add(outcome, factor * weight);
        }

        foreach (var (left, right, weight) in other.Products)
        {
            AddProduct(left, right, factor * weight);
        }

        foreach (var scatter in other.Scatters)
        {
            (_scatters ??= []).Add(scatter with { Factor = factor * scatter.Factor });
        }

        return this;
    }

    /// <summary>Adds a product of means. Its estimate is unbiased even where both come from the same shots.</summary>
    public OutcomePolynomial AddProduct(int left, int right, double weight)
    {
        (_products ??= []).Add(new(Math.Min(left, right), Math.Max(left, right), weight));
        return this;
    }

    /// <summary>Adds the mean of two or more linear forms drawn independently from one distribution.</summary>
    public OutcomePolynomial AddMean(IReadOnlyList<OutcomePolynomial> draws, double factor = 1)
    {
        var mean = new OutcomePolynomial();
        foreach (var draw in draws)
        {
            mean.Add(draw, 1.0 / draws.Count);
        }

        mean.Merge();
        OutcomePolynomial[] deviations =
        [
            .. draws.Select(draw => new OutcomePolynomial().Add(draw).Add(mean, -1).Merge()),
        ];
        (_scatters ??= []).Add(new(factor / Math.Sqrt(draws.Count * (draws.Count - 1.0)), deviations));
        return Add(mean, factor);
    }

    /// <summary>Sorts the linear part by outcome, adds up repeats and drops what cancels. The value stays the same.</summary>
    public OutcomePolynomial Merge()
    {
        Linear.Sort(static (a, b) => a.Outcome.CompareTo(b.Outcome));
        var kept = 0;
        for (var i = 0; i < Linear.Count; )
        {
            var (outcome, sum, size) = (Linear[i].Outcome, 0.0, 0.0);
            for (; i < Linear.Count && Linear[i].Outcome == outcome; i++)
            {
                (sum, size) = (sum + Linear[i].Weight, size + Math.Abs(Linear[i].Weight));
            }

            if (!(Math.Abs(sum) <= 4e-15 * size) || !double.IsFinite(size))
            {
                Linear[kept++] = new(outcome, sum);
            }
        }

        Linear.RemoveRange(kept, Linear.Count - kept);
        _products?.RemoveAll(product => product.Weight == 0);
        return this;
    }

    /// <summary>A merged copy in another numbering, without the outcomes that have -1 there.</summary>
    public OutcomePolynomial Renumbered(int[] numbers, Dictionary<OutcomePolynomial[], OutcomePolynomial[]> deviations)
    {
        var copy = new OutcomePolynomial { Constant = Constant, Bias = Bias };
        copy.Linear.Capacity = Linear.Count;
        foreach (var (outcome, weight) in Linear)
        {
            if (numbers[outcome] >= 0)
            {
                copy.Add(numbers[outcome], weight);
            }
        }

        foreach (var (left, right, weight) in Products)
        {
            copy.AddProduct(numbers[left], numbers[right], weight);
        }

        OutcomePolynomial[] Shared(OutcomePolynomial[] forms) =>
            deviations.TryGetValue(forms, out var known)
                ? known
                : deviations[forms] = [.. forms.Select(form => form.Renumbered(numbers, deviations))];

        // The same draws may have come in by several routes of the chain rule.
        copy._scatters = _scatters
            ?.GroupBy(scatter => scatter.Deviations)
            .Select(same => new DrawDeviations(same.Sum(scatter => scatter.Factor), Shared(same.Key)))
            .ToList();
        return copy.Merge();
    }

    public double ValueAt(double[] means)
    {
        var value = 0.0;
        foreach (var (outcome, weight) in Linear)
        {
            value += weight * means[outcome];
        }

        foreach (var (left, right, weight) in Products)
        {
            value += weight * means[left] * means[right];
        }

        return value + Constant;
    }

    /// <summary>The derivative by each outcome at these means, by ascending outcome if the form is merged.</summary>
    public List<WeightedOutcome> Slopes(double[] means) =>
        Linearized((weight, other) => weight * (other < 0 ? 1 : means[other]));

    /// <summary>The most that the derivative by each outcome can be, given a bound on each mean's size.</summary>
    public List<WeightedOutcome> LargestSlopes(double[] sizes) =>
        Linearized((weight, other) => Math.Abs(weight) * (other < 0 ? 1 : sizes[other]));

    private List<WeightedOutcome> Linearized(Func<double, int, double> slope)
    {
        if (_products is null)
        {
            return Linear;
        }

        var tangent = new OutcomePolynomial();
        Linear.ForEach(term => tangent.Add(term.Outcome, slope(term.Weight, -1)));
        _products.ForEach(term =>
            tangent.Add(term.Left, slope(term.Weight, term.Right)).Add(term.Right, slope(term.Weight, term.Left))
        );
        return tangent.Merge().Linear;
    }
}
