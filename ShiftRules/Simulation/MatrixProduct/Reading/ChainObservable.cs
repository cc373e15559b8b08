using ShiftRules.Paulis;

namespace ShiftRules.Simulation.MatrixProduct;

/// <summary>An observable by the sites of the chain. Equal by reference.</summary>
internal sealed class ChainObservable
{
    /// <param name="sum">The observable.</param>
    /// <param name="wordOf">Puts a word on the chain.</param>
    public ChainObservable(PauliSum sum, Func<PauliWord, ChainWord> wordOf)
    {
        Constant = sum.Constant;
        ByFirstSite = [.. sum.Terms.Select(term => new ChainTerm(term.Coefficient, wordOf(term.Word)))];
        Array.Sort(ByFirstSite, (left, right) => ChainWord.Compare(left.Word, right.Word));
        ByLastSite = [.. ByFirstSite.OrderBy(term => term.Word.Last)];
    }

    public double Constant { get; }

    /// <summary>The terms in the order of <see cref="ChainWord.Compare"/>.</summary>
    public ChainTerm[] ByFirstSite { get; }

    public ChainTerm[] ByLastSite { get; }
}
