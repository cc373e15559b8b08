namespace ShiftRules.Plans;

/// <summary>
/// How far each of n independent random draws lies from their mean. With the factor 1 / √(n (n - 1)), the sum
/// Σ (factor × deviation)² estimates the variance that the drawing gives that mean.
/// </summary>
/// <typeparam name="T">The kind of polynomial that the deviations are.</typeparam>
internal sealed record DrawDeviations<T>(double Factor, ImmutableArray<T> Deviations);

/// <summary>
/// One number as a planner writes it, term by term: c + Σ w m_i + Σ v m_j m_k in the outcomes m of a
/// <see cref="PlanBuilder"/>. The finished plan has it as a <see cref="Combining.ResultPolynomial"/>.
/// </summary>
internal sealed class OutcomePolynomial
{
    // Few polynomials have these, and a Hessian has millions of polynomials.
    private List<WeightedProduct>? _products;
    private List<DrawDeviations<OutcomePolynomial>>? _draws;

    public double Constant { get; set; }

    /// <summary>A bound on how far the polynomial's exact value may lie from the number that it stands for.</summary>
    public double Bias { get; set; }

    public List<WeightedOutcome> Linear { get; } = [];

    public IReadOnlyList<WeightedProduct> Products => _products ?? (IReadOnlyList<WeightedProduct>)[];

    public IReadOnlyList<DrawDeviations<OutcomePolynomial>> Draws =>
        _draws ?? (IReadOnlyList<DrawDeviations<OutcomePolynomial>>)[];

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

        foreach (var draws in other.Draws)
        {
            AddDraws(factor * draws.Factor, draws.Deviations);
        }

        return this;
    }

    /// <summary>
    /// Adds a product of outcomes. Its estimate is unbiased even where both come from the same shots.
    /// </summary>
    public OutcomePolynomial AddProduct(int left, int right, double weight)
    {
        _products ??= [];
        _products.Add(new(Math.Min(left, right), Math.Max(left, right), weight));
        return this;
    }

    /// <summary>Adds the mean of two or more linear polynomials, drawn independently from one distribution.</summary>
    public OutcomePolynomial AddMean(IReadOnlyList<OutcomePolynomial> draws, double factor = 1)
    {
        var mean = new OutcomePolynomial();
        foreach (var draw in draws)
        {
            mean.Add(draw, 1.0 / draws.Count);
        }

        mean.Merge();
        var deviations = draws.Select(draw => new OutcomePolynomial().Add(draw).Add(mean, -1).Merge());
        AddDraws(factor / Math.Sqrt(draws.Count * (draws.Count - 1.0)), [.. deviations]);
        return Add(mean, factor);
    }

    /// <summary>Adds up repeated outcomes and drops what cancels. The value stays the same.</summary>
    public OutcomePolynomial Merge()
    {
        WeightedOutcome.Merge(Linear);
        _products?.RemoveAll(product => product.Weight == 0);
        return this;
    }

    private void AddDraws(double factor, ImmutableArray<OutcomePolynomial> deviations)
    {
        _draws ??= [];
        _draws.Add(new(factor, deviations));
    }
}
