using ShiftRules.Plans.Combining;

namespace ShiftRules.Plans.Merging;

/// <summary>A constant plus some outcomes.</summary>
internal readonly record struct OutcomeSum(double Constant, int[] Outcomes);

/// <summary>Writes linear polynomials in other outcomes. Those that share random draws go on sharing them.</summary>
internal sealed class Substitution
{
    private readonly IReadOnlyList<OutcomeSum> _sums;
    private readonly Dictionary<ImmutableArray<ResultPolynomial>, ImmutableArray<ResultPolynomial>> _deviations = [];
    private readonly List<WeightedOutcome> _linear = [];

    private Substitution(IReadOnlyList<OutcomeSum> sums) => _sums = sums;

    /// <param name="polynomials">Polynomials with no products.</param>
    /// <param name="sums">What each of their outcomes is in the new ones.</param>
    public static ImmutableArray<ResultPolynomial> Apply(
        ImmutableArray<ResultPolynomial> polynomials,
        IReadOnlyList<OutcomeSum> sums
    ) => new Substitution(sums).Apply(polynomials);

    private ImmutableArray<ResultPolynomial> Apply(ImmutableArray<ResultPolynomial> polynomials) =>
        ImmutableArray.CreateRange(polynomials, Apply);

    private ResultPolynomial Apply(ResultPolynomial polynomial)
    {
        var draws = ImmutableArray.CreateRange(polynomial.Draws, Apply);
        var constant = polynomial.Constant;
        _linear.Clear();
        foreach (var (outcome, weight) in polynomial.Linear)
        {
            var sum = _sums[outcome];
            constant += weight * sum.Constant;
            foreach (var replacement in sum.Outcomes)
            {
                _linear.Add(new(replacement, weight));
            }
        }

        WeightedOutcome.Merge(_linear);
        return new(constant, [.. _linear], [], draws, polynomial.Bias);
    }

    private DrawDeviations<ResultPolynomial> Apply(DrawDeviations<ResultPolynomial> draws) =>
        new(draws.Factor, _deviations.GetOrAdd(draws.Deviations, Apply));
}
