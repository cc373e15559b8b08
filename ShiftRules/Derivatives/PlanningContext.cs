using ShiftRules.Circuits;
using ShiftRules.Paulis;
using ShiftRules.Plans;
using ShiftRules.Plans.Measuring;
using ShiftRules.Rules;
using ShiftRules.Spectra;

namespace ShiftRules.Derivatives;

/// <summary>A plan in the making: a problem at one point, the accuracy wanted there, and the outcomes asked for so far.</summary>
internal sealed class PlanningContext
{
    private readonly Dictionary<(int Gate, PauliWord Word), Direction> _words = [];
    private readonly Lazy<double> _size;
    private readonly Lazy<double?> _allowed;
    private readonly Lazy<(double PerEvaluation, double PerShot, double Spread)> _prices;

    public PlanningContext(Problem problem, ImmutableArray<double> at, PlanBuilder builder)
    {
        Problem = problem;
        At = at;
        Circuit = problem.Circuit.Bind(at);
        Builder = builder;
        Analysis = ProblemAnalysis.Of(problem);
        Observable = new(Analysis);
        Axes = Analysis.Axes;
        Spectra = Analysis.Spectra;
        Rules = new(this);

        // Half of a tolerance is left for synthesis where a gate may need it.
        _allowed = new(() => Options.AllowedBias * (Spectra.HasOnlyCommutingGates ? 1 : 0.5));
        _size = new(() => _allowed.Value is null ? Observable.Whole.Norm : Spectra.HalfSpread);
        _prices = new(() =>
        {
            var (tariff, perShot) = (Options.Tariff!, Options.Tariff!.ShotPrice(Circuit));
            var groups = Builder.FewestGroups(Observable.Whole);
            return (groups.Groups.Count * tariff.PerJob, perShot, groups.Spread);
        });
    }

    public Problem Problem { get; }

    public ImmutableArray<double> At { get; }

    public BoundCircuit Circuit { get; }

    public PlanBuilder Builder { get; }

    public PlanOptions Options => Builder.Options;

    public ObservableParts Observable { get; }

    public ProblemAnalysis Analysis { get; }

    public RuleChooser Rules { get; }

    public Axes Axes { get; }

    public CircuitSpectra Spectra { get; }

    /// <summary>|B|: the cost function stays within this of a constant.</summary>
    public double Size => _size.Value;

    /// <summary>How many numbers share the shots.</summary>
    public int Outputs { get; init; } = 1;

    /// <summary>Whether shots have a say in the choice of a rule.</summary>
    public bool WeighsShots =>
        Options.Prefer is { } objective
            ? objective == Objective.Shots || (objective == Objective.Price && IsPriced)
            : Options.IsSampled && Options.Tolerance is null;

    private bool IsPriced => Options.Tariff is not null && Options.IsSampled;

    /// <summary>The bias allowed to a rule, for each unit of <see cref="Size"/>.</summary>
    /// <param name="scale">The least norm of such a rule, Wᵈ.</param>
    /// <param name="share">The part of a number's tolerance that the rule may use.</param>
    public double Tolerance(double scale, double share) =>
        Math.Max(
            1e-300,
            _allowed.Value is { } allowed ? share * allowed / Size
                : Options.Shots is { } shots
                    ? scale * Readout.TypicalSpread(Observable.Whole.Terms) / (50 * Size * Math.Sqrt(shots))
                : Math.Clamp(1e-10 * share / Size, 1e-13 * scale, ShiftRule.RoundingLevel * scale)
        );

    /// <summary>About how many shots go to a number whose rule has this norm; for a precision, the most.</summary>
    public double ShotsFor(double norm) =>
        Math.Min(
            Math.Pow(norm * Size / Options.Precision ?? double.PositiveInfinity, 2),
            (double?)Options.Shots / Outputs ?? double.PositiveInfinity
        );

    /// <summary>What the objective makes of a way to get one number, lowest first. The second entry settles ties.</summary>
    /// <param name="evaluations">The evaluations it takes.</param>
    /// <param name="norm">Its norm.</param>
    /// <param name="scale">The least norm that any way can have.</param>
    public (double, double) Score(double evaluations, double norm, double scale)
    {
        var shots = Math.Round(Math.Pow(norm / scale, 2), 6);
        if (!WeighsShots)
        {
            return (evaluations, shots);
        }

        if (Options.Prefer != Objective.Price)
        {
            return (Options.Prefer is null ? evaluations * shots : shots, evaluations);
        }

        var (perEvaluation, perShot, spread) = _prices.Value;
        return ((evaluations * perEvaluation) + (shots * ShotsFor(scale * spread / Size) * perShot), evaluations);
    }

    /// <summary>The direction that turns one word of one gate.</summary>
    public Direction Word(int gate, PauliWord word) =>
        _words.TryGetValue((gate, word), out var direction)
            ? direction
            : _words[(gate, word)] = new([(gate, PauliSum.Of(1, word))]);

    /// <summary>A rule along a direction.</summary>
    public OutcomePolynomial Apply(ShiftRule rule, Direction direction, PauliSum observable) =>
        Apply(rule, observable, shift => new(Circuit, Builder.Shift(direction, shift)));

    /// <summary>A rule on any family of experiments.</summary>
    public OutcomePolynomial Apply(ShiftRule rule, PauliSum observable, Func<double, Experiment> at)
    {
        var form = new OutcomePolynomial { Bias = rule.BiasBound == 0 ? 0 : rule.BiasBound * Size };
        for (var i = 0; i < rule.Evaluations; i++)
        {
            form.Add(Builder.Outcome(at(rule.Shifts[i]), observable), rule.Coefficients[i]);
        }

        return form;
    }
}
