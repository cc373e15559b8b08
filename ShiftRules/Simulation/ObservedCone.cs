using ShiftRules.Simulation.Compilation;
using ShiftRules.Simulation.Execution;
using ShiftRules.Simulation.Kernels;

namespace ShiftRules.Simulation;

/// <summary>A term of an observable, whose word is a position in a compiled circuit's read words.</summary>
internal sealed record ConeTerm(int Word, double Coefficient);

/// <summary>One compiled light cone, and the terms of a batch's observables that are read from it.</summary>
/// <param name="circuit">The cone.</param>
/// <param name="share">Its share of the batch's work.</param>
/// <param name="terms">For each observable with terms in this cone, their positions in the observable.</param>
/// <param name="placeInCone">For each word of the batch, its position in its own cone's read words.</param>
/// <param name="kernels">What will read them.</param>
internal sealed class ObservedCone(
    CompiledCircuit circuit,
    double share,
    Dictionary<IndexedObservable, List<int>> terms,
    int[] placeInCone,
    KernelSet kernels
)
{
    /// <summary>
    /// Tables are kept for this many terms, which bounds the memory if each experiment reads its own.
    /// </summary>
    private const int MostKeptTerms = 50_000;

    private readonly Dictionary<IndexedObservable, WeightedSum> _kept = [];
    private readonly Lock _lock = new();
    private int _keptTerms;

    public CompiledCircuit Circuit => circuit;

    public double Share => share;

    /// <summary>Those that have terms in this cone.</summary>
    public IEnumerable<IndexedObservable> Observables => terms.Keys;

    public int TermCount(IndexedObservable observable) => terms.GetValueOrDefault(observable)?.Count ?? 0;

    /// <summary>An observable's terms in this cone, but for those whose mean is always 0.</summary>
    public List<ConeTerm> TermsOf(IndexedObservable observable)
    {
        var found = new List<ConeTerm>();
        foreach (var k in terms.GetValueOrDefault(observable) ?? [])
        {
            var word = placeInCone[observable.Words[k]];
            if (circuit.ReadWords[word].Sign != 0)
            {
                found.Add(new(word, observable.Coefficients[k]));
            }
        }

        return found;
    }

    /// <summary>An observable's terms in this cone, ready to be read. Safe on several threads.</summary>
    public WeightedSum SumOf(IndexedObservable observable)
    {
        lock (_lock)
        {
            if (_kept.TryGetValue(observable, out var known))
            {
                return known;
            }
        }

        var sum = SumOf(TermsOf(observable));
        Keep(observable, sum);
        return sum;
    }

    /// <summary>Some terms, ready to be read.</summary>
    public WeightedSum SumOf(List<ConeTerm> chosen)
    {
        var words = new MaskWord[chosen.Count];
        var coefficients = new double[chosen.Count];
        for (var k = 0; k < words.Length; k++)
        {
            words[k] = circuit.ReadWords[chosen[k].Word] with { Slot = k };
            coefficients[k] = chosen[k].Coefficient;
        }

        return new(TilePass.OfSum(words, circuit.Width, kernels), coefficients, kernels);
    }

    private void Keep(IndexedObservable observable, WeightedSum sum)
    {
        lock (_lock)
        {
            if (_keptTerms > MostKeptTerms && _kept.Count > 2)
            {
                _kept.Clear();
                _keptTerms = 0;
            }

            _keptTerms += TermCount(observable);
            _kept[observable] = sum;
        }
    }
}
