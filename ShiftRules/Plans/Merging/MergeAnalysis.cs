using System.Collections.Concurrent;
using ShiftRules.Circuits;
using ShiftRules.Paulis;
using ShiftRules.Spectra;

namespace ShiftRules.Plans.Merging;

/// <summary>
/// What merging needs to know of a problem. None of it depends on the angles, so it serves every plan for the problem.
/// Sets of terms are given as bits of <see cref="LightCones"/>. Safe for concurrent use.
/// </summary>
/// <param name="problem">The circuit and the observable.</param>
/// <param name="spectra">The problem's words and light cones.</param>
/// <param name="partOf">Cuts the observable down to some terms, and gives one instance for equal sets.</param>
internal sealed class MergeAnalysis(Problem problem, CircuitSpectra spectra, Func<BitSet, PauliSum> partOf)
{
    /// <summary>
    /// Some planners choose other rules at other points. Past this many results a cache starts afresh.
    /// </summary>
    private const int MostKept = 1024;

    private const int MostKeptCones = 8;

    private readonly ConcurrentDictionary<PauliSum, BitSet?> _termsOfObservable = [];
    private readonly ConcurrentDictionary<BitSet, LightCones> _conesByLinkedGates = [];
    private readonly ConcurrentDictionary<ImmutableArray<ColourRequest>, Colouring?> _colourings = new(
        new SameRequests()
    );

    private readonly Lazy<Dictionary<PauliWord, int>> _positionOfWord = new(() =>
        problem.Observable.Terms.Index().ToDictionary(term => term.Item.Word, term => term.Index)
    );

    /// <summary>The whole observable, whose groups the plan for its value measures.</summary>
    public PauliSum Observable => problem.Observable;

    /// <summary>The light cones of the circuit as it is.</summary>
    public LightCones Cones => spectra.Cones;

    public PauliSum PartOf(BitSet terms) => partOf(terms);

    /// <summary>The bit of one of the observable's words.</summary>
    public int BitOf(PauliWord word) => Cones.BitOf(_positionOfWord.Value[word]);

    /// <summary>The terms that an observable really reads, or null if it is no part of the problem's.</summary>
    public BitSet? TermsOf(PauliSum observable) => _termsOfObservable.GetOrAdd(observable, FindTerms);

    /// <summary>
    /// Light cones that also hold once these splits are in the circuit, or null if there are none. A product of a
    /// gate's words can tie together terms that each saw only one of them. So where a split inserts such a product,
    /// all the words of its gate share one cone.
    /// </summary>
    public LightCones? ConesWith(IEnumerable<Split> splits)
    {
        var gates = problem.Circuit.Gates;
        var linked = new BitSet(gates.Length);
        foreach (var ofGate in splits.GroupBy(split => split.Gate, split => split.Inserted))
        {
            if (gates[ofGate.Key].Terms.All(term => term.Angle.IsConstant))
            {
                return null;
            }

            PauliWord[] own = [.. gates[ofGate.Key].Words().Terms.Select(term => term.Word)];
            var inserted = ofGate.Distinct().SelectMany(sum => sum.Terms, (_, term) => term.Word);
            var foreign = inserted.Except(own).ToList();
            if (foreign.Count > 0)
            {
                if (!foreign.TrueForAll(WordSpan.Of(own).Contains))
                {
                    return null;
                }

                linked.Add(ofGate.Key);
            }
        }

        return linked.IsEmpty ? Cones : Kept(_conesByLinkedGates, linked, spectra.ConesLinking, MostKeptCones);
    }

    /// <summary>The terms that a shift along a direction can change.</summary>
    public BitSet ConeOf(Direction direction, LightCones cones)
    {
        var terms = new BitSet(cones.Bits);
        foreach (var (gate, generator) in direction.Parts)
        {
            foreach (var term in generator.Terms)
            {
                terms.Add(cones[spectra.Words.IndexOf(gate, term.Word)]);
            }
        }

        return terms;
    }

    /// <summary>The terms that any word of a gate with a parameter can change.</summary>
    public BitSet ConeOf(int gate, LightCones cones)
    {
        var terms = new BitSet(cones.Bits);
        var (start, end, _) = spectra.Words.Exponentials[spectra.Words.ExponentialOf(gate)];
        for (var word = start; word < end; word++)
        {
            terms.Add(cones[word]);
        }

        return terms;
    }

    /// <inheritdoc cref="Colouring.Of"/>
    public Colouring? Colour(ImmutableArray<ColourRequest> requests) =>
        Kept(_colourings, requests, own => Colouring.Of(own, Cones.Bits), MostKept);

    private static TValue Kept<TKey, TValue>(
        ConcurrentDictionary<TKey, TValue> cache,
        TKey key,
        Func<TKey, TValue> make,
        int most
    )
        where TKey : notnull
    {
        if (cache.TryGetValue(key, out var known))
        {
            return known;
        }

        if (cache.Count >= most)
        {
            cache.Clear();
        }

        return cache.GetOrAdd(key, make);
    }

    private BitSet? FindTerms(PauliSum observable)
    {
        var terms = new BitSet(Cones.Bits);
        foreach (var term in observable.Terms)
        {
            if (!_positionOfWord.Value.TryGetValue(term.Word, out var position) || Observable.Terms[position] != term)
            {
                return null;
            }

            terms.Add(Cones.BitOf(position));
        }

        // Where neighbouring terms share a bit, it stands for all of them.
        return Cones.TermsOf(terms).Count() == observable.Terms.Length ? terms : null;
    }

    private sealed class SameRequests : IEqualityComparer<ImmutableArray<ColourRequest>>
    {
        public bool Equals(ImmutableArray<ColourRequest> x, ImmutableArray<ColourRequest> y) => x.SequenceEqual(y);

        public int GetHashCode(ImmutableArray<ColourRequest> obj) => obj.Aggregate(0, HashCode.Combine);
    }
}
