using ShiftRules.Paulis;
using ShiftRules.Plans;
using ShiftRules.Rules;
using ShiftRules.Spectra;

namespace ShiftRules.Derivatives;

/// <summary>The first derivative along a direction, by each <see cref="GradientMethod"/>.</summary>
internal sealed class SlopeRules(PlanningContext draft, RandomRules random)
{
    private readonly AuxiliaryRule _auxiliary = new(draft);

    /// <param name="direction">Which derivative.</param>
    /// <param name="method">How.</param>
    /// <param name="share">The part of a number's tolerance that it may use.</param>
    public DerivativeCandidate For(AnalyzedDirection direction, GradientMethod method, double share)
    {
        draft.Options.CancellationToken.ThrowIfCancellationRequested();
        if (direction.Parts.IsEmpty || draft.Observable.Whole.Terms.IsEmpty)
        {
            return DerivativeCandidate.None;
        }

        if (method is GradientMethod.Auto or GradientMethod.Bandwidth or GradientMethod.Series)
        {
            var reach = direction.Tight;
            return reach.Spectrum.IsEmpty ? DerivativeCandidate.None
                : method == GradientMethod.Auto ? Cheapest(direction, reach, share)
                : method == GradientMethod.Series
                    ? random.Series(direction.Direction, reach.Spectrum.Bandwidth, () => draft.Observable[reach.Terms])
                : Along(direction, reach, draft.Rules.Best(Spectrum.UpTo(reach.Spectrum.Bandwidth), 1, share));
        }

        var blocks = direction.Whole.Blocks;
        return method switch
        {
            GradientMethod.Decomposition => DerivativeCandidate.Sum(
                blocks.Select(block => (1.0, Words(block, _ => draft.Observable.Whole, share / blocks.Count)))
            ),
            GradientMethod.Auxiliary => DerivativeCandidate.Sum(
                direction.Parts.Select(part =>
                    (1.0, Auxiliary(draft.Analysis.Analyze(new([part])), share / direction.Parts.Length))
                )
            ),
            _ => General(direction, share),
        };
    }

    /// <summary>The paper's rules: the stochastic one for each gate with an F, and the general one for the rest together.</summary>
    private DerivativeCandidate General(AnalyzedDirection direction, double share)
    {
        var whole = direction.Whole;
        var drifting = whole
            .Blocks.Where(block => block.Kind == BlockKind.Drift)
            .Select(block => block.Members[0].Gate)
            .ToHashSet();
        if (drifting.Count > 0)
        {
            share /= drifting.Count + 1;
            return DerivativeCandidate.Sum(
                direction
                    .Parts.Where(part => drifting.Contains(part.Gate))
                    .Select(part =>
                        (1.0, random.Stochastic(part.Gate, part.Generator, () => draft.Observable.Whole, share))
                    )
                    .Append(
                        (
                            1,
                            For(
                                draft.Analysis.Analyze(
                                    new([.. direction.Parts.Where(part => !drifting.Contains(part.Gate))])
                                ),
                                GradientMethod.General,
                                share
                            )
                        )
                    )
            );
        }

        if (whole.Spectrum.IsEmpty)
        {
            return DerivativeCandidate.None;
        }

        var exact = draft.Rules.Paper(whole.Spectrum.WithGapsFilled(), 1, whole.IsPlain);
        var rule = exact ?? draft.Rules.Bandwidth(whole.Spectrum.Bandwidth, 1, share);
        return DerivativeCandidate.Of(exact is null ? "bandwidth" : "general", rule, () =>
            draft.Apply(rule, direction.Direction, draft.Observable.Whole)
        );
    }

    private DerivativeCandidate Auxiliary(AnalyzedDirection gate, double share) =>
        (
            gate.Whole.Blocks[0].Kind == BlockKind.Drift
                ? null
                : _auxiliary.TryCreate(gate.Direction, () => draft.Observable.Whole, onlyIfReal: false)
        ) ?? General(gate, share);

    /// <summary>Two circuits for each word. Where the gate's words do not commute, the word's turn is a gate of its own.</summary>
    private DerivativeCandidate Words(GeneratorBlock block, Func<GeneratorWord, PauliSum> observable, double share) =>
        DerivativeCandidate.Sum(
            block.Members.Select(member =>
            {
                var (gate, (coefficient, word), _) = member;
                return (
                    coefficient,
                    block.Kind switch
                    {
                        BlockKind.Commuting => DerivativeCandidate.Of("decomposition", RuleBook.Word, () =>
                            draft.Apply(RuleBook.Word, draft.Word(gate, word), observable(member))
                        ),
                        BlockKind.Separable => DerivativeCandidate.Of("decomposition", RuleBook.Word, () =>
                            draft.Apply(RuleBook.Word, observable(member), shift =>
                                new(draft.Circuit) { Split = new(gate, 1, PauliSum.Of(shift, word)) }
                            )
                        ),
                        _ => random.Stochastic(
                            gate,
                            PauliSum.Of(1, word),
                            () => observable(member),
                            share / (block.Members.Count * Math.Abs(coefficient))
                        ),
                    }
                );
            })
        );

    private DerivativeCandidate Along(AnalyzedDirection direction, ShiftAnalysis reach, ShiftRule rule) =>
        DerivativeCandidate.Of(rule.BiasBound > 0 ? "bandwidth" : "optimal", rule, () =>
            draft.Apply(rule, direction.Direction, draft.Observable[reach.Terms])
        );

    /// <summary>The best of the rules for the direction as a whole, and of the best for each of its pieces in turn.</summary>
    private DerivativeCandidate Cheapest(AnalyzedDirection direction, ShiftAnalysis reach, double share)
    {
        var (bandwidth, isPlain) = (reach.Spectrum.Bandwidth, reach.IsPlain);
        var best = Along(direction, reach, draft.Rules.Best(reach.Spectrum, 1, share, isPlain));
        PauliSum Observable() => draft.Observable[reach.Terms];

        // Tries another way, unless even its fewest evaluations at the least norm would be no better.
        void Try(double fewest, Func<DerivativeCandidate?> make)
        {
            var score = draft.Score(best.Evaluations, best.Norm, bandwidth);
            bool Beats(double evaluations, double norm) =>
                draft.Score(evaluations, norm, bandwidth).CompareTo(score) < 0;
            if (Beats(fewest, bandwidth) && make() is { } other && Beats(other.Evaluations, other.Norm))
            {
                best = other;
            }
        }

        var drifts = reach.Blocks is [{ Kind: BlockKind.Drift }];
        if (direction.Parts is [var (gate, generator)])
        {
            Try(2, () =>
                drifts
                    ? random.Stochastic(gate, generator, Observable, share)
                    : _auxiliary.TryCreate(direction.Direction, Observable, onlyIfReal: true)
            );
        }

        if (isPlain && draft.Options.IsSampled && draft.WeighsShots)
        {
            Try(8, () => random.Series(direction.Direction, bandwidth, Observable));
        }

        DerivativeCandidate InPieces(AnalyzedDirection[] pieces) =>
            DerivativeCandidate.Sum(
                pieces.Select(piece => (1.0, For(piece, GradientMethod.Auto, share / pieces.Length)))
            );
        var words = reach.Blocks.Sum(block => block.Members.Count);
        var gates = reach.Blocks.SelectMany(block => block.Members).DistinctBy(member => member.Gate).Count();
        if (reach.Blocks.Count > 1)
        {
            Try(2 * reach.Blocks.Count, () => InPieces(direction.SplitByBlock()));
        }

        if (gates > 1 && gates < words)
        {
            Try(2 * gates, () => InPieces(direction.SplitByGate()));
        }
        else if (reach.Blocks is [var block])
        {
            Try(2 * words, () => Words(block, member => draft.Observable[draft.Spectra.Cones[member.Index]], share));
        }

        return best;
    }
}
