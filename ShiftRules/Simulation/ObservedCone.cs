using ShiftRules.Simulation.Compilation;
using ShiftRules.Simulation.Execution;
using ShiftRules.Simulation.Kernels;

namespace ShiftRules.Simulation;

/// <summary>One compiled light cone, and the words of a batch's observables that are read from it.</summary>
/// <param name="circuit">The cone.</param>
/// <param name="share">Its share of the batch's work.</param>
/// <param name="words">The batch's words by their numbers. Those that this cone does not give have the sign 0.</param>
/// <param name="kernels">What will read them.</param>
internal sealed class ObservedCone(CompiledCircuit circuit, double share, MaskWord[] words, KernelSet kernels)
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

    public bool HasTermsOf(IndexedObservable observable) =>
        Array.Exists(observable.Words, word => words[word].Sign != 0);

    /// <summary>An observable's terms in this cone. Safe on several threads.</summary>
    public WeightedSum TermsOf(IndexedObservable observable)
    {
        lock (_lock)
        {
            if (_kept.TryGetValue(observable, out var known))
            {
                return known;
            }
        }

        var terms = new List<MaskWord>();
        for (var k = 0; k < observable.Words.Length; k++)
        {
            var word = words[observable.Words[k]];
            if (word.Sign != 0)
            {
                terms.Add(word with { Slot = k });
            }
        }

        var sum = new WeightedSum(TilePass.OfSum([.. terms], circuit.Width, kernels), observable.Coefficients, kernels);
        Keep(observable, sum, terms.Count);
        return sum;
    }

    private void Keep(IndexedObservable observable, WeightedSum sum, int terms)
    {
        lock (_lock)
        {
            if (_keptTerms > MostKeptTerms && _kept.Count > 2)
            {
                _kept.Clear();
                _keptTerms = 0;
            }

            _keptTerms += terms;
            _kept[observable] = sum;
        }
    }
}
