using ShiftRules.Paulis;
using ShiftRules.Spectra;

namespace ShiftRules.Derivatives;

/// <summary>
/// Cuts the observable down to the terms that a shift can change, for one plan. The other terms would add only noise
/// and circuits. Each part has to be grouped anew, so once that has taken too much work, the whole observable is read
/// in a part's place.
/// </summary>
internal sealed class ObservableParts(ProblemAnalysis problem)
{
    private readonly Dictionary<BitSet, PauliSum> _chosen = [];
    private readonly WorkAllowance _groupingWork = new(3e7);

    /// <summary>All the terms, without the constant, which no derivative needs.</summary>
    public PauliSum Whole => problem.Observable;

    /// <summary>An observable that holds at least these terms, given as bits of <see cref="LightCones"/>.</summary>
    public PauliSum this[BitSet terms] => _chosen.GetOrAdd(terms, Choose);

    private PauliSum Choose(BitSet terms)
    {
        var allBits = problem.Spectra.Cones.Bits;
        if (terms.Count == allBits)
        {
            return Whole;
        }

        // Grouping compares each pair of the part's terms, and cutting reads the whole observable.
        var count = (double)terms.Count * Whole.Terms.Length / allBits;
        var work = (count * count / 2) + (100 * count) + Whole.Terms.Length;
        return _groupingWork.TrySpend(work) ? problem.ObservablePart(terms) : Whole;
    }
}
