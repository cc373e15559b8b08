using System.Collections.Concurrent;
using System.Runtime.CompilerServices;
using ShiftRules.Circuits;
using ShiftRules.Paulis;
using ShiftRules.Spectra;

namespace ShiftRules.Derivatives;

/// <summary>
/// The observable cut down to the terms that a shift can change, for one plan. The others would add only noise and
/// measurement bases. Each part has to be grouped anew, so past a budget the whole observable is read in its place.
/// </summary>
internal sealed class ObservableParts(Problem problem)
{
    // A part is the same instance in every plan, which lets its grouping be kept.
    private static readonly ConditionalWeakTable<
        Problem,
        Tuple<PauliSum, ConcurrentDictionary<BitSet, PauliSum>>
    > Known = [];

    private readonly Tuple<PauliSum, ConcurrentDictionary<BitSet, PauliSum>> _kept = Known.GetValue(problem, key =>
        new(key.Observable.WithoutConstant(), [])
    );
    private readonly Dictionary<BitSet, PauliSum> _chosen = [];
    private readonly WorkAllowance _budget = new(3e7);

    /// <summary>All the terms, without the constant, which no derivative needs.</summary>
    public PauliSum Whole => _kept.Item1;

    /// <summary>An observable that holds at least these terms.</summary>
    public PauliSum this[BitSet terms] =>
        _chosen.TryGetValue(terms, out var part) ? part : _chosen[terms] = Choose(terms);

    private PauliSum Choose(BitSet terms)
    {
        var cones = CircuitSpectra.For(problem).Cones;
        var count = (double)terms.Count * Whole.Terms.Length / cones.Bits;
        return terms.Count == cones.Bits || !_budget.TrySpend((count * count / 2) + (100 * count) + Whole.Terms.Length)
            ? Whole
            : _kept.Item2.GetOrAdd(terms, _ => PauliSum.Of(Whole.Terms.Where((_, t) => terms[cones.BitOf(t)])));
    }
}
