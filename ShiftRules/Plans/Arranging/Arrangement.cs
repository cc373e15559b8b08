using ShiftRules.Plans.Combining;

namespace ShiftRules.Plans.Arranging;

/// <summary>
/// The stage after the rules: it drops the outcomes that no number needs, gathers the others into evaluations, and
/// numbers them so that those of one evaluation stand in a row.
/// </summary>
internal static class Arrangement
{
    private const int Unused = -1;

    public static EvaluationPlan Of(RequestedOutcomes requested)
    {
        var (distinct, places) = Distinct(requested.Numbers);
        var (evaluations, newNumbers) = Gather(requested, distinct);
        var renumbering = new Renumbering(newNumbers);
        return new(evaluations, [.. distinct.Select(renumbering.Apply)], places);
    }

    /// <summary>The evaluations alone, for a planner that only wants to count them.</summary>
    public static ImmutableArray<Evaluation> EvaluationsOf(RequestedOutcomes requested) =>
        Gather(requested, Distinct(requested.Numbers).Polynomials).Evaluations;

    /// <summary>Each polynomial once and merged, and for each number its position among them.</summary>
    private static (List<OutcomePolynomial> Polynomials, ImmutableArray<int> Places) Distinct(
        IReadOnlyList<OutcomePolynomial?> numbers
    )
    {
        var polynomials = new List<OutcomePolynomial>();
        var positions = new Dictionary<OutcomePolynomial, int>();
        var places = ImmutableArray.CreateBuilder<int>(numbers.Count);
        foreach (var number in numbers)
        {
            if (number is not null && positions.TryAdd(number, polynomials.Count))
            {
                polynomials.Add(number.Merge());
            }

            places.Add(number is null ? EvaluationPlan.Zero : positions[number]);
        }

        return (polynomials, places.MoveToImmutable());
    }

    /// <summary>The evaluations that the polynomials need, and each outcome's new number.</summary>
    private static (ImmutableArray<Evaluation> Evaluations, int[] NewNumbers) Gather(
        RequestedOutcomes requested,
        List<OutcomePolynomial> polynomials
    )
    {
        var isUsed = UsedOutcomes(polynomials, requested.Outcomes.Count);
        var outcomesByExperiment = new List<int>?[requested.Experiments.Count];
        for (var outcome = 0; outcome < isUsed.Length; outcome++)
        {
            if (isUsed[outcome])
            {
                ref var own = ref outcomesByExperiment[requested.Outcomes[outcome].Experiment];
                own ??= new(capacity: 1);
                own.Add(outcome);
            }
        }

        var evaluations = ImmutableArray.CreateBuilder<Evaluation>();
        var newNumbers = new int[isUsed.Length];
        Array.Fill(newNumbers, Unused);
        var next = 0;
        foreach (var (experiment, outcomes) in requested.Experiments.Zip(outcomesByExperiment))
        {
            if (outcomes is null)
            {
                continue;
            }

            foreach (var outcome in outcomes)
            {
                newNumbers[outcome] = next;
                next++;
            }

            var observables = outcomes.Select(outcome => requested.Outcomes[outcome].Observable!);
            evaluations.Add(new(experiment, experiment.Protocol == Protocol.Overlap ? [] : [.. observables]));
        }

        return (evaluations.DrainToImmutable(), newNumbers);
    }

    private static bool[] UsedOutcomes(List<OutcomePolynomial> polynomials, int outcomes)
    {
        var isUsed = new bool[outcomes];
        foreach (var polynomial in polynomials)
        {
            foreach (var (outcome, weight) in polynomial.Linear)
            {
                if (!double.IsFinite(weight))
                {
                    throw new InputException("a shift rule's weight overflows: rescale the parameters");
                }

                isUsed[outcome] = true;
            }

            foreach (var product in polynomial.Products)
            {
                isUsed[product.Left] = true;
                isUsed[product.Right] = true;
            }
        }

        return isUsed;
    }

    /// <summary>Writes polynomials in the new numbers. Those that share random draws go on sharing them.</summary>
    private sealed class Renumbering(int[] newNumbers)
    {
        private readonly Dictionary<ImmutableArray<OutcomePolynomial>, ImmutableArray<ResultPolynomial>> _done = [];
        private readonly List<WeightedOutcome> _linear = [];

        public ResultPolynomial Apply(OutcomePolynomial polynomial) =>
            new(polynomial.Constant, Linear(polynomial), Products(polynomial), Draws(polynomial), polynomial.Bias);

        private ImmutableArray<WeightedOutcome> Linear(OutcomePolynomial polynomial)
        {
            _linear.Clear();
            foreach (var (outcome, weight) in polynomial.Linear)
            {
                // A draw's deviation may name an outcome that cancelled in the mean of the draws.
                if (newNumbers[outcome] != Unused)
                {
                    _linear.Add(new(newNumbers[outcome], weight));
                }
            }

            WeightedOutcome.Merge(_linear);
            return [.. _linear];
        }

        private ImmutableArray<WeightedProduct> Products(OutcomePolynomial polynomial) =>
            polynomial.Products.Count == 0 ? [] : [.. polynomial.Products.Select(Renumbered)];

        private WeightedProduct Renumbered(WeightedProduct product)
        {
            var left = newNumbers[product.Left];
            var right = newNumbers[product.Right];
            return new(Math.Min(left, right), Math.Max(left, right), product.Weight);
        }

        /// <summary>The same draws may have come in by several routes of the chain rule. Their factors add.</summary>
        private ImmutableArray<DrawDeviations<ResultPolynomial>> Draws(OutcomePolynomial polynomial)
        {
            if (polynomial.Draws.Count == 0)
            {
                return [];
            }

            var result = ImmutableArray.CreateBuilder<DrawDeviations<ResultPolynomial>>();
            foreach (var same in polynomial.Draws.GroupBy(draws => draws.Deviations))
            {
                if (!_done.TryGetValue(same.Key, out var deviations))
                {
                    deviations = [.. same.Key.Select(Apply)];
                    _done[same.Key] = deviations;
                }

                result.Add(new(same.Sum(draws => draws.Factor), deviations));
            }

            return result.DrainToImmutable();
        }
    }
}
