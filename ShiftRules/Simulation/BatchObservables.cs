using ShiftRules.Paulis;
using ShiftRules.Simulation.Compilation;
using ShiftRules.Simulation.Execution;
using ShiftRules.Simulation.Kernels;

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
        foreach (var cone in cones)
        {
            var read = cone.Readings.ConvertAll(r => _readings[r][0]);
            var compiled = new CompiledCircuit(circuit, cone, read, sampled: false, context.Kernels);
            var words = new MaskWord[_readings.Count];
            for (var k = 0; k < cone.Readings.Count; k++)
            {
                words[cone.Readings[k]] = compiled.ReadWords[k];
            }

            yield return new(compiled, cone.Cost / totalCost, words, context.Kernels);
        }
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
