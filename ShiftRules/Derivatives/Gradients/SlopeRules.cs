using ShiftRules.Paulis;
using ShiftRules.Rules;
using ShiftRules.Spectra;

namespace ShiftRules.Derivatives;

/// <summary>
/// The first derivative along a direction, by each <see cref="GradientMethod"/>. Throughout, <c>share</c> is the part
/// of a number's tolerance that a derivative may use as bias. A sum divides its share among its parts.
/// </summary>
internal sealed class SlopeRules
{
    private readonly PlanningContext _context;
    private readonly AuxiliaryRule _auxiliary;
    private readonly StochasticRule _stochastic;
    private readonly SeriesRule _series;
    private readonly DecompositionRule _decomposition;

    public SlopeRules(PlanningContext context, RandomDraws draws)
    {
        _context = context;
        _auxiliary = new(context);
        _stochastic = new(context, draws);
        _series = new(context, draws);
        _decomposition = new(context, _stochastic);
    }

    public DerivativeCandidate For(AnalyzedDirection direction, GradientMethod method, double share)
    {
        _context.Options.CancellationToken.ThrowIfCancellationRequested();
        if (direction.Parts.IsEmpty || _context.Observable.Whole.Terms.IsEmpty)
        {
            return DerivativeCandidate.Zero;
        }

        // These use the tight spectrum, and read only the terms that the shift can change. The others follow the paper:
        // they use the whole spectrum and read the whole observable.
        var isTight = method is GradientMethod.Auto or GradientMethod.Bandwidth or GradientMethod.Series;
        if (isTight && direction.Tight.Spectrum.IsEmpty)
        {
            return DerivativeCandidate.Zero;
        }

        return method switch
        {
            GradientMethod.Auto => Cheapest(direction, share),
            GradientMethod.Bandwidth => Bandwidth(direction, share),
            GradientMethod.Series => Series(direction),
            GradientMethod.Decomposition => Decomposition(direction, share),
            GradientMethod.Auxiliary => Auxiliary(direction, share),
            _ => GeneralOrStochastic(direction, share),
        };
    }

    /// <summary>The best of the rules for the direction as a whole, and of the sums over its pieces.</summary>
    private DerivativeCandidate Cheapest(AnalyzedDirection direction, double share)
    {
        var tight = direction.Tight;
        var shiftRule = _context.Rules.Best(tight.Spectrum, order: 1, share, tight.WordsCommute);
        var contest = new CandidateContest(_context, Shifted(direction, shiftRule), tight.Spectrum.Bandwidth);

        // Two rules apply only to a single gate.
        if (direction.Parts is [var (gate, generator)])
        {
            contest.Enter(fewestEvaluations: 2, () =>
                tight.Blocks is [{ Kind: BlockKind.Drift }]
                    ? _stochastic.Create(gate, generator, () => ChangedTerms(direction), share)
                    : _auxiliary.TryCreate(direction.Direction, () => ChangedTerms(direction), onlyIfReal: true)
            );
        }

        // The series has the least norm, but shifts very far. With K draws it has 2K terms of two shifts each.
        if (tight.WordsCommute && _context.Options.IsSampled && _context.WeighsShots)
        {
            contest.Enter(fewestEvaluations: 4 * RandomDraws.Fewest, () => Series(direction));
        }

        // Pieces have fewer frequencies than the whole, and each takes at least two evaluations. They are the blocks,
        // the gates or the words. A piece may in turn be cut up.
        if (tight.Blocks.Count > 1)
        {
            contest.Enter(fewestEvaluations: 2 * tight.Blocks.Count, () =>
                CheapestSum(direction.SplitByBlock(), share)
            );
        }

        var words = tight.Blocks.Sum(block => block.Words.Count);
        var gates = tight.Words.DistinctBy(word => word.Gate).Count();
        if (gates > 1 && gates < words)
        {
            contest.Enter(fewestEvaluations: 2 * gates, () => CheapestSum(direction.SplitByGate(), share));
        }
        else if (tight.Blocks is [var block])
        {
            contest.Enter(fewestEvaluations: 2 * words, () => _decomposition.Create(block, TermsInLightCone, share));
        }

        return contest.Best;
    }

    private DerivativeCandidate CheapestSum(AnalyzedDirection[] pieces, double share) =>
        DerivativeCandidate.Sum(pieces.Select(piece => For(piece, GradientMethod.Auto, share / pieces.Length)));

    private DerivativeCandidate Bandwidth(AnalyzedDirection direction, double share)
    {
        var anyFrequency = Spectrum.UpTo(direction.Tight.Spectrum.Bandwidth);
        return Shifted(direction, _context.Rules.Best(anyFrequency, order: 1, share));
    }

    private DerivativeCandidate Series(AnalyzedDirection direction) =>
        _series.Create(direction.Direction, direction.Tight.Spectrum.Bandwidth, () => ChangedTerms(direction));

    /// <summary>A rule for the tight spectrum, applied to the direction as a whole.</summary>
    private DerivativeCandidate Shifted(AnalyzedDirection direction, ShiftRule rule) =>
        DerivativeCandidate.Of(rule.BiasBound > 0 ? RuleNames.Bandwidth : RuleNames.Optimal, rule, () =>
            _context.Apply(rule, direction.Direction, ChangedTerms(direction))
        );

    private DerivativeCandidate Decomposition(AnalyzedDirection direction, double share)
    {
        var blocks = direction.Whole.Blocks;
        return DerivativeCandidate.Sum(
            blocks.Select(block => _decomposition.Create(block, _ => AllTerms(), share / blocks.Count))
        );
    }

    /// <summary>Kottmann's rule for each gate that it applies to, and the paper's other rules for the rest.</summary>
    private DerivativeCandidate Auxiliary(AnalyzedDirection direction, double share)
    {
        DerivativeCandidate OfGate(AnalyzedDirection gate)
        {
            var drifts = gate.Whole.Blocks[0].Kind == BlockKind.Drift;
            var auxiliary = drifts ? null : _auxiliary.TryCreate(gate.Direction, AllTerms, onlyIfReal: false);
            return auxiliary ?? GeneralOrStochastic(gate, share / direction.Parts.Length);
        }

        return DerivativeCandidate.Sum(direction.Parts.Select(part => OfGate(_context.Analysis.Analyze(new([part])))));
    }

    /// <summary>
    /// The stochastic rule for each gate exp(i(xG + F)), and the general rule for all the others together.
    /// </summary>
    private DerivativeCandidate GeneralOrStochastic(AnalyzedDirection direction, double share)
    {
        var drifting = direction
            .Whole.Blocks.Where(block => block.Kind == BlockKind.Drift)
            .Select(block => block.Words[0].Gate)
            .ToHashSet();
        if (drifting.Count == 0)
        {
            return General(direction, share);
        }

        var shareOfEach = share / (drifting.Count + 1);
        var parts = direction.Parts.ToLookup(part => drifting.Contains(part.Gate));
        var rest = For(_context.Analysis.Analyze(new([.. parts[false]])), GradientMethod.General, shareOfEach);
        var stochastic = parts[true]
            .Select(part => _stochastic.Create(part.Gate, part.Generator, AllTerms, shareOfEach));
        return DerivativeCandidate.Sum(stochastic.Append(rest));
    }

    /// <summary>
    /// The general rule, Eq. (24) or (90). Where it cannot be solved for, a bandwidth rule stands in.
    /// </summary>
    private DerivativeCandidate General(AnalyzedDirection direction, double share)
    {
        var whole = direction.Whole;
        if (whole.Spectrum.IsEmpty)
        {
            return DerivativeCandidate.Zero;
        }

        var exact = _context.Rules.Paper(whole.Spectrum.WithGapsFilled(), order: 1, whole.WordsCommute);
        var rule = exact ?? _context.Rules.Bandwidth(whole.Spectrum.Bandwidth, order: 1, share);
        var name = exact is null ? RuleNames.Bandwidth : RuleNames.General;
        return DerivativeCandidate.Of(name, rule, () => _context.Apply(rule, direction.Direction, AllTerms()));
    }

    // The three observables that a rule may read. Cutting one down uses up a work allowance, so the rules get these as
    // functions, and call them only if they are chosen.
    private PauliSum AllTerms() => _context.Observable.Whole;

    private PauliSum ChangedTerms(AnalyzedDirection direction) => _context.Observable[direction.Tight.Terms];

    private PauliSum TermsInLightCone(GeneratorWord word) =>
        _context.Observable[_context.Analysis.Spectra.Cones[word.Index]];
}
