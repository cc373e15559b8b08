using ShiftRules.Circuits;
using ShiftRules.Paulis;
using ShiftRules.Plans;
using ShiftRules.Plans.Measuring;
using ShiftRules.Rules;

namespace ShiftRules.Derivatives;

/// <summary>
/// What the rules of one gradient or Hessian plan share: the problem at one point, the accuracy wanted there, and the
/// builder that collects their outcomes.
/// </summary>
internal sealed class PlanningContext
{
    private readonly int _outputs;
    private readonly Dictionary<(int Gate, PauliWord Word), Direction> _wordDirections = [];
    private readonly Lazy<Prices> _prices;

    /// <param name="problem">The circuit and the observable.</param>
    /// <param name="at">The parameter values.</param>
    /// <param name="options">The accuracy wanted, and the objective.</param>
    /// <param name="outputs">How many numbers share the shots.</param>
    /// <param name="isAuto">Whether the method is auto, which merges experiments by default.</param>
    /// <param name="isDecomposition">Whether it is the decomposition, which must stay exact under gate noise.</param>
    public PlanningContext(
        Problem problem,
        ImmutableArray<double> at,
        PlanOptions options,
        int outputs,
        bool isAuto,
        bool isDecomposition
    )
    {
        Problem = problem;
        At = at;
        Circuit = problem.Circuit.Bind(at);
        Analysis = ProblemAnalysis.Of(problem);
        Axes = Analysis.Axes;
        Builder = Analysis.NewBuilder(options, mergesByDefault: isAuto, keepsNoise: isDecomposition);
        Observable = new(Analysis);
        Rules = new(this);
        _outputs = outputs;
        _prices = new(FindPrices);
    }

    public Problem Problem { get; }

    public ImmutableArray<double> At { get; }

    /// <summary>The circuit at <see cref="At"/>.</summary>
    public BoundCircuit Circuit { get; }

    public ProblemAnalysis Analysis { get; }

    public Axes Axes { get; }

    public PlanBuilder Builder { get; }

    public PlanOptions Options => Builder.Options;

    public ObservableParts Observable { get; }

    public RuleChooser Rules { get; }

    /// <summary>
    /// |B|: the cost function stays within this of a constant. The sum of the terms' sizes is such a bound. A tighter
    /// one takes work, and is worth it only where a tolerance or a precision has to be met.
    /// </summary>
    public double ObservableSize => Options.AllowedBias is null ? Observable.Whole.Norm : Analysis.Spectra.HalfSpread;

    /// <summary>Whether shots have a say in the choice of a rule. If not, the fewest evaluations win.</summary>
    public bool WeighsShots =>
        Options.Prefer switch
        {
            null => Options.IsSampled && Options.Tolerance is null,
            Objective.Shots => true,
            Objective.Price => Options.IsSampled && Options.Tariff is not null,
            _ => false,
        };

    /// <summary>The bias allowed to a rule, for each unit of <see cref="ObservableSize"/>. It is never zero.</summary>
    /// <param name="leastNorm">The least norm that such a rule can have: Ωᵈ for the order d.</param>
    /// <param name="share">The part of a number's tolerance that the rule may use.</param>
    public double Tolerance(double leastNorm, double share)
    {
        double tolerance;
        if (Options.AllowedBias is { } allowed)
        {
            // Half is left for lowering, where a gate may need it.
            var forRules = Analysis.Spectra.HasOnlyCommutingGates ? allowed : allowed / 2;
            tolerance = share * forRules / ObservableSize;
        }
        else if (Options.Shots is { } shots)
        {
            // A fiftieth of the typical standard error, if this one number had all the shots.
            var spread = Readout.TypicalSpread(Observable.Whole.Terms);
            tolerance = leastNorm * spread / (50 * ObservableSize * Math.Sqrt(shots));
        }
        else
        {
            // An exact run aims at 1e-10, but stays near the level of rounding.
            var aim = 1e-10 * share / ObservableSize;
            tolerance = Math.Clamp(aim, 1e-13 * leastNorm, ShiftRule.RoundingLevel * leastNorm);
        }

        return Math.Max(1e-300, tolerance);
    }

    /// <summary>
    /// About how many shots go to a number whose rule has this norm: its even part of the total, or at most
    /// (norm |B| / ε)² for a precision ε, by Eq. (14).
    /// </summary>
    public double ShotsFor(double norm)
    {
        var forPrecision = Options.Precision is { } precision
            ? Math.Pow(norm * ObservableSize / precision, 2)
            : double.PositiveInfinity;
        var ofTotal = Options.Shots is { } total ? (double)total / _outputs : double.PositiveInfinity;
        return Math.Min(forPrecision, ofTotal);
    }

    /// <summary>What the objective makes of a way to get one number.</summary>
    /// <param name="evaluations">The evaluations it takes.</param>
    /// <param name="norm">Its norm.</param>
    /// <param name="referenceNorm">The norm that all ways in one comparison are measured against.</param>
    public Score Score(double evaluations, double norm, double referenceNorm)
    {
        // Shots grow as the square of the norm. They are rounded so that norms which are really equal make a tie.
        var relativeShots = Math.Round(Math.Pow(norm / referenceNorm, 2), 6);
        if (!WeighsShots)
        {
            return new(evaluations, relativeShots);
        }

        var objective = Options.Prefer switch
        {
            null => evaluations * relativeShots,
            Objective.Price => Price(evaluations, relativeShots, referenceNorm),
            _ => relativeShots,
        };
        return new(objective, evaluations);
    }

    /// <summary>
    /// The direction that turns one word of one gate. It is one instance, so that equal shifts merge.
    /// </summary>
    public Direction WordDirection(int gate, PauliWord word) =>
        _wordDirections.GetOrAdd((gate, word), _ => new([(gate, PauliSum.Of(1, word))]));

    /// <summary>Σ cᵢ E(sᵢ) for a rule's coefficients cᵢ and its shifts sᵢ along a direction.</summary>
    public OutcomePolynomial Apply(ShiftRule rule, Direction direction, PauliSum observable) =>
        Apply(rule, observable, shift => new(Circuit, Builder.Shift(direction, shift)));

    /// <summary>The same, where the caller says which experiment a shift stands for.</summary>
    public OutcomePolynomial Apply(ShiftRule rule, PauliSum observable, Func<double, Experiment> experimentAt)
    {
        var sum = new OutcomePolynomial { Bias = rule.BiasBound == 0 ? 0 : rule.BiasBound * ObservableSize };
        for (var i = 0; i < rule.Evaluations; i++)
        {
            sum.Add(Builder.Outcome(experimentAt(rule.Shifts[i]), observable), rule.Coefficients[i]);
        }

        return sum;
    }

    private double Price(double evaluations, double relativeShots, double referenceNorm)
    {
        var prices = _prices.Value;
        var shots = relativeShots * ShotsFor(referenceNorm * prices.Spread / ObservableSize);
        return (evaluations * prices.PerEvaluation) + (shots * prices.PerShot);
    }

    private Prices FindPrices()
    {
        var tariff = Options.Tariff!;
        var groups = Builder.FewestGroups(Observable.Whole);
        return new(groups.Groups.Count * tariff.PerJob, tariff.ShotPrice(Circuit), groups.Spread);
    }

    /// <param name="PerEvaluation">The price of the jobs of one evaluation: one for each group.</param>
    /// <param name="PerShot">The price of one shot.</param>
    /// <param name="Spread">The typical standard deviation of one evaluation from one shot.</param>
    private sealed record Prices(double PerEvaluation, double PerShot, double Spread);
}
