using ShiftRules.Paulis;
using ShiftRules.Simulation.Compilation;
using ShiftRules.Simulation.Execution;

namespace ShiftRules.Simulation;

/// <summary>An observable whose words are numbers in a <see cref="BatchObservables"/>. Equal by reference.</summary>
internal sealed class IndexedObservable(double constant, int[] words, double[] coefficients)
{
    public double Constant => constant;

    public int[] Words => words;

    public double[] Coefficients => coefficients;
}

/// <summary>
/// The observables of a batch, each word of them listed once, and the light cones that give their means.
/// </summary>
internal sealed class BatchObservables(RotationCircuit circuit)
{
    private readonly Dictionary<PauliWord, int> _wordNumbers = [];
    private readonly Dictionary<PauliSum, IndexedObservable> _observables = [];

    /// <summary>Each word is a reading of its own, so that it can have its own cone.</summary>
    private readonly List<PhasedWord[]> _readings = [];

    public IndexedObservable Add(PauliSum sum)
    {
        if (_observables.TryGetValue(sum, out var known))
        {
            return known;
        }

        var observed = circuit.Observed(sum);
        var words = new int[observed.Terms.Length];
        var coefficients = new double[words.Length];
        for (var k = 0; k < words.Length; k++)
        {
            words[k] = NumberOf(observed.Terms[k].Word);
            coefficients[k] = observed.Terms[k].Coefficient;
        }

        var observable = new IndexedObservable(observed.Constant, words, coefficients);
        _observables[sum] = observable;
        return observable;
    }

    /// <summary>
    /// Compiles the cones one at a time. An observable's mean is its constant plus its terms in each.
    /// </summary>
    /// <param name="runs">About how often each cone will be simulated.</param>
    /// <param name="context">The call.</param>
    public IEnumerable<ObservedCone> Cones(int runs, SimulationContext context)
    {
        var cones = SimulatedCone.Cover(circuit, _readings, runs, sampled: false, context.Cancellation);
        context.OnQuote?.Invoke(SimulatedCone.Quote(cones, runs));
        var totalCost = cones.Sum(cone => cone.Cost);
        var coneOfWord = new int[_readings.Count];
        var placeInCone = new int[_readings.Count];
        for (var c = 0; c < cones.Count; c++)
        {
            for (var place = 0; place < cones[c].Readings.Count; place++)
            {
                coneOfWord[cones[c].Readings[place]] = c;
                placeInCone[cones[c].Readings[place]] = place;
            }
        }

        var termsByCone = TermsByCone(coneOfWord, cones.Count);
        for (var c = 0; c < cones.Count; c++)
        {
            var read = cones[c].Readings.ConvertAll(r => _readings[r][0]);
            var compiled = new CompiledCircuit(circuit, cones[c], read, sampled: false, context.Kernels);
            yield return new(compiled, cones[c].Cost / totalCost, termsByCone[c], placeInCone, context.Kernels);
        }
    }

    /// <summary>
    /// For each cone and each observable, the positions of the observable's terms that the cone gives.
    /// </summary>
    private Dictionary<IndexedObservable, List<int>>[] TermsByCone(int[] coneOfWord, int cones)
    {
        var termsByCone = new Dictionary<IndexedObservable, List<int>>[cones];
        for (var c = 0; c < cones; c++)
        {
            termsByCone[c] = [];
        }

        foreach (var observable in _observables.Values)
        {
            for (var k = 0; k < observable.Words.Length; k++)
            {
                termsByCone[coneOfWord[observable.Words[k]]].GetOrAdd(observable, _ => []).Add(k);
            }
        }

        return termsByCone;
    }

    private int NumberOf(PauliWord word)
    {
        if (_wordNumbers.TryAdd(word, _readings.Count))
        {
            _readings.Add([circuit.Image(word)]);
        }

        return _wordNumbers[word];
    }
}
