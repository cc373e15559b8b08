using ShiftRules.Circuits;
using ShiftRules.Plans;

namespace ShiftRules.Derivatives;

/// <summary>
/// One try at a gradient: a rule for each parameter, and each derivative as a weighted sum of outcomes. It may have
/// more circuits than the caps allow.
/// </summary>
internal sealed class GradientAttempt
{
    /// <summary>With fewer draws than this, their own scatter says little about their variance.</summary>
    private const int ReliableDraws = 8;

    private readonly PlanningContext _context;
    private readonly GradientMethod _method;
    private readonly RandomDraws _draws;
    private readonly DerivativeCandidate[] _choices;
    private readonly OutcomePolynomial[] _derivatives;
    private long? _circuits;

    /// <param name="problem">The circuit and the observable.</param>
    /// <param name="at">The parameter values.</param>
    /// <param name="method">Which rules to use.</param>
    /// <param name="options">The accuracy wanted, with a seed.</param>
    /// <param name="maxDraws">The most draws for each random rule.</param>
    public GradientAttempt(
        Problem problem,
        ImmutableArray<double> at,
        GradientMethod method,
        PlanOptions options,
        int maxDraws
    )
    {
        _context = new(
            problem,
            at,
            options,
            outputs: at.Length,
            isAuto: method == GradientMethod.Auto,
            isDecomposition: method == GradientMethod.Decomposition
        );
        _method = method;
        _draws = new(options.Seed!.Value, maxDraws);

        // Choosing only compares costs. Writing then asks the builder for the outcomes of the chosen rules.
        var chainRule = new ChainRule(_context, new SlopeRules(_context, _draws), method);
        _choices = [.. Enumerable.Range(0, at.Length).Select(chainRule.Choose)];
        _derivatives = Array.ConvertAll(_choices, choice => choice.Write().Merge());
    }

    /// <summary>The circuits that its plan would have.</summary>
    public long Circuits => _circuits ??= _context.Builder.Circuits(_derivatives);

    /// <summary>Whether it has draws to give up, or may have spent circuits in order to save shots.</summary>
    public bool CanShrink => HasDrawsToSpare || _context.WeighsShots;

    private bool HasDrawsToSpare => _draws.MostTaken > RandomDraws.Fewest;

    /// <summary>
    /// The next attempt, where this one has too many circuits. Draws go first, in proportion to the excess. When there
    /// are none to spare, the rules are chosen for the fewest circuits, whatever shots that takes.
    /// </summary>
    public GradientAttempt Shrunk()
    {
        var options = _context.Options;
        if (HasDrawsToSpare)
        {
            var fewerDraws = (int)Math.Max(RandomDraws.Fewest, _draws.MostTaken * options.CircuitsAllowed / Circuits);
            return new(_context.Problem, _context.At, _method, options, fewerDraws);
        }

        return new(_context.Problem, _context.At, _method, options with { Prefer = Objective.Circuits }, _draws.Cap);
    }

    /// <summary>Has the builder group the terms and allot the shots. It refuses a plan that exceeds the caps.</summary>
    public Plan<Estimate> ToPlan()
    {
        NoteOtherRules();
        NoteFewDraws();
        var rules = _choices.Zip(_derivatives, (choice, sum) =>
            new RuleChoice(choice.Name, sum.Linear.Count, sum.Norm)
        );
        return _context.Builder.Build(_derivatives, new GradientShape([.. rules]));
    }

    /// <summary>Tells where the method that was asked for does not apply, and which rule stands in.</summary>
    private void NoteOtherRules()
    {
        const int MaxNamed = 5;
        if (_method == GradientMethod.Auto)
        {
            return;
        }

        var asked = _method.ToString().ToLowerInvariant();
        var parametersByRule = _choices
            .Zip(_context.Problem.Circuit.Parameters, (choice, parameter) => (choice.Names, Parameter: parameter))
            .SelectMany(entry => entry.Names, (entry, rule) => (Rule: rule, entry.Parameter))
            .Where(use => use.Rule != asked && use.Rule != RuleNames.None)
            .GroupBy(use => use.Rule, use => use.Parameter);
        foreach (var parameters in parametersByRule)
        {
            var unnamed = parameters.Count() - MaxNamed;
            var names = string.Join(", ", parameters.Take(MaxNamed));
            var more = unnamed > 0 ? Invariant($" and {unnamed} more") : "";
            var cause = parameters.Key switch
            {
                RuleNames.Stochastic => "a gate has the form exp(i(xG + F))",
                RuleNames.Bandwidth => "the frequencies are too many or too close for the general rule",
                _ when _method == GradientMethod.Stochastic => "a gate has no F, and so needs no split",
                _ => "a generator does not have three equally spaced eigenvalues",
            };
            _context.Builder.Note($"The {parameters.Key} rule is used for {names}{more}: {cause}.");
        }
    }

    // Left to themselves the random rules take enough draws, so only the caps can cause this.
    private void NoteFewDraws()
    {
        if (_draws.MostTaken is > 0 and < ReliableDraws)
        {
            _context.Builder.Note(
                Invariant($"The caps leave only {_draws.MostTaken} random draws a rule, ")
                    + "so the standard errors are wide and rough."
            );
        }
    }
}
