using ShiftRules.Paulis;
using ShiftRules.Plans;
using ShiftRules.Rules;
using ShiftRules.Spectra;

namespace ShiftRules.Derivatives;

/// <summary>
/// A derivative word by word, as in Eq. (78). For the generator G = Σ c_j P_j it is E' = Σ c_j [E_j(π/4) - E_j(-π/4)],
/// where E_j(s) turns only the word P_j, by exp(isP_j).
/// </summary>
internal sealed class DecompositionRule(PlanningContext context, StochasticRule stochastic)
{
    /// <param name="block">The words.</param>
    /// <param name="observable">What to read for each word.</param>
    /// <param name="share">The part of a number's tolerance that the block may use.</param>
    public DerivativeCandidate Create(GeneratorBlock block, Func<GeneratorWord, PauliSum> observable, double share) =>
        DerivativeCandidate.WeightedSum(
            block.Words.Select(word => (word.Term.Coefficient, OfWord(block, word, () => observable(word), share)))
        );

    private DerivativeCandidate OfWord(
        GeneratorBlock block,
        GeneratorWord member,
        Func<PauliSum> observable,
        double share
    )
    {
        var gate = member.Gate;
        var (coefficient, word) = member.Term;
        if (block.Kind == BlockKind.Drift)
        {
            var shareOfWord = share / (block.Words.Count * Math.Abs(coefficient));
            return stochastic.Create(gate, PauliSum.Of(1, word), observable, shareOfWord);
        }

        // Where the gate's words do not commute, the turn cannot go into its exponent, and is a gate of its own.
        Experiment TurnedAfterGate(double shift) =>
            new(context.Circuit) { Split = new(gate, Time: 1, PauliSum.Of(shift, word)) };
        return DerivativeCandidate.Of(RuleNames.Decomposition, RuleBook.Word, () =>
            block.Kind == BlockKind.Commuting
                ? context.Apply(RuleBook.Word, context.WordDirection(gate, word), observable())
                : context.Apply(RuleBook.Word, observable(), TurnedAfterGate)
        );
    }
}
