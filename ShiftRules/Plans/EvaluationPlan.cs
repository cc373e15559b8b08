using ShiftRules.Plans.Combining;

namespace ShiftRules.Plans;

/// <summary>The evaluations of a plan, and the polynomials that turn their outcomes into its numbers.</summary>
internal sealed record EvaluationPlan
{
    /// <summary>The place of a number that is known to be zero.</summary>
    public const int Zero = -1;

    /// <param name="evaluations">
    /// Their outcomes are numbered in a row: one for each observable, or for an overlap.
    /// </param>
    /// <param name="polynomials">The distinct numbers.</param>
    /// <param name="places">
    /// For each number of the result, the position of its polynomial or <see cref="Zero"/>.
    /// </param>
    public EvaluationPlan(
        ImmutableArray<Evaluation> evaluations,
        ImmutableArray<ResultPolynomial> polynomials,
        ImmutableArray<int> places
    )
    {
        Evaluations = evaluations;
        Polynomials = polynomials;
        Places = places;

        var firstOutcomes = new List<int>(evaluations.Length);
        var owners = new List<int>(evaluations.Length);
        var sizes = new List<double>(evaluations.Length);
        for (var e = 0; e < evaluations.Length; e++)
        {
            firstOutcomes.Add(owners.Count);
            var observables = evaluations[e].Observables;
            for (var o = 0; o < Math.Max(1, observables.Length); o++)
            {
                owners.Add(e);
                sizes.Add(observables.IsEmpty ? 1 : observables[o].Norm + Math.Abs(observables[o].Constant));
            }
        }

        FirstOutcomes = [.. firstOutcomes];
        Owners = [.. owners];
        Sizes = [.. sizes];
    }

    public ImmutableArray<Evaluation> Evaluations { get; private init; }

    public ImmutableArray<ResultPolynomial> Polynomials { get; }

    /// <summary>For each number of the result, the position of its polynomial or <see cref="Zero"/>.</summary>
    public ImmutableArray<int> Places { get; }

    /// <summary>The number of each evaluation's first outcome.</summary>
    public ImmutableArray<int> FirstOutcomes { get; }

    /// <summary>The evaluation that each outcome belongs to.</summary>
    public ImmutableArray<int> Owners { get; }

    /// <summary>A bound on the size of each outcome.</summary>
    public ImmutableArray<double> Sizes { get; }

    /// <summary>
    /// Whether the evaluations are merged. Then each has many outcomes, which read mostly different terms, and the
    /// polynomials are linear.
    /// </summary>
    public bool IsMerged { get; init; }

    public EvaluationPlan WithGateTolerance(double tolerance) =>
        this with
        {
            Evaluations = [.. Evaluations.Select(evaluation => evaluation with { GateTolerance = tolerance })],
        };

    /// <summary>The position of an outcome's observable within its evaluation.</summary>
    public int ObservableOf(int outcome) => outcome - FirstOutcomes[Owners[outcome]];

    /// <summary>The part of each outcome that no circuit measures: its observable's constant.</summary>
    public double[] UnmeasuredParts()
    {
        var parts = new double[Owners.Length];
        foreach (var (e, evaluation) in Evaluations.Index())
        {
            // In the projective protocol the constant is multiplied by a measured sign, so a circuit reads it.
            if (evaluation.Experiment.Protocol != Protocol.Projective)
            {
                foreach (var (o, observable) in evaluation.Observables.Index())
                {
                    parts[FirstOutcomes[e] + o] = observable.Constant;
                }
            }
        }

        return parts;
    }

    /// <summary>How many numbers of the result each polynomial gives.</summary>
    public double[] Repeats()
    {
        var repeats = new double[Polynomials.Length];
        foreach (var place in Places.Where(place => place != Zero))
        {
            repeats[place]++;
        }

        return repeats;
    }

    /// <summary>
    /// The paper's shot budget N ε² / σ²: what brings the result's whole error (its Euclidean or Frobenius norm) to ε,
    /// if every outcome has the variance σ² a shot and the shots are split in the best way. It is (Σ_e √Σ_k w_ke²)²
    /// for the weight w_ke of evaluation e in number k, as in equations (28) and (29).
    /// </summary>
    public double ShotBudget()
    {
        var squares = new double[Evaluations.Length];
        foreach (var (polynomial, repeats) in Polynomials.Zip(Repeats()))
        {
            foreach (var terms in polynomial.LargestSlopes(Sizes).GroupBy(term => Owners[term.Outcome]))
            {
                // The outcomes of a merged evaluation stand for different experiments, and count as independent.
                var square = IsMerged
                    ? terms.Sum(term => term.Weight * term.Weight)
                    : Math.Pow(terms.Sum(term => term.Weight), 2);
                squares[terms.Key] += repeats * square;
            }
        }

        return Math.Pow(squares.Sum(Math.Sqrt), 2);
    }
}
