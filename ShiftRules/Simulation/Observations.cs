using ShiftRules.Paulis;
using ShiftRules.Simulation.Compilation;
using ShiftRules.Simulation.Execution;
using ShiftRules.Simulation.Kernels;

namespace ShiftRules.Simulation;

/// <summary>The observables of a batch, each word of them listed once, and the light cones that give their means.</summary>
internal sealed class Observations(RotationCircuit circuit)
{
    private readonly Dictionary<PauliWord, int> _positions = [];
    private readonly Dictionary<PauliSum, Observable> _observables = [];
    private readonly List<PhasedWord[]> _readings = [];

    public Observable Add(PauliSum sum)
    {
        if (_observables.TryGetValue(sum, out var known))
        {
            return known;
        }

        var observed = circuit.Observed(sum);
        var observable = _observables[sum] = new(
            observed.Constant,
            new int[observed.Terms.Length],
            new double[observed.Terms.Length]
        );
        for (var k = 0; k < observed.Terms.Length; k++)
        {
            (observable.Coefficients[k], var word) = observed.Terms[k];
            if (!_positions.TryGetValue(word, out observable.Words[k]))
            {
                _positions[word] = observable.Words[k] = _readings.Count;
                _readings.Add([circuit.Image(word)]);
            }
        }

        return observable;
    }

    /// <summary>Compiles the cones one at a time. An observable's mean is its constant plus its part in each.</summary>
    public IEnumerable<Part> Parts(int runs, SimulationContext job)
    {
        var cones = SimulatedCone.Cover(circuit, _readings, runs, sampled: false, job.Cancellation);
        var total = cones.Sum(cone => cone.Cost);
        foreach (var cone in cones)
        {
            var compiled = new CompiledCircuit(
                circuit,
                cone,
                cone.Readings.ConvertAll(r => _readings[r][0]),
                sampled: false,
                job.Kernels
            );
            var words = new MaskWord[_readings.Count];
            for (var k = 0; k < cone.Readings.Count; k++)
            {
                words[cone.Readings[k]] = compiled.Read[k];
            }

            yield return new(compiled, cone.Cost / total, words, job.Kernels);
        }
    }

    /// <summary>A constant, and terms whose words are positions in the batch's list. Equal by reference.</summary>
    public sealed class Observable(double constant, int[] words, double[] coefficients)
    {
        public double Constant => constant;

        public int[] Words => words;

        public double[] Coefficients => coefficients;
    }

    /// <summary>One cone, and its share of the work. The words that it does not give have the sign 0.</summary>
    public sealed class Part(CompiledCircuit circuit, double share, MaskWord[] words, KernelSet kernels)
    {
        /// <summary>Tables are kept for this many terms, which bounds the memory when every experiment has its own observable.</summary>
        private const int KeptTerms = 50_000;

        private readonly Dictionary<Observable, WeightedSum> _sums = [];
        private readonly Lock _gate = new();
        private int _terms;

        public CompiledCircuit Circuit => circuit;

        public double Share => share;

        public bool Reaches(Observable observable) => Array.Exists(observable.Words, word => words[word].Sign != 0);

        /// <summary>An observable's terms in this cone. Safe on several threads.</summary>
        public WeightedSum Of(Observable observable)
        {
            lock (_gate)
            {
                if (_sums.TryGetValue(observable, out var known))
                {
                    return known;
                }
            }

            var (terms, count) = (new MaskWord[observable.Words.Length], 0);
            for (var k = 0; k < terms.Length; k++)
            {
                terms[count] = words[observable.Words[k]] with { Slot = k };
                count += terms[count].Sign != 0 ? 1 : 0;
            }

            var sum = new WeightedSum(
                Pass.OfSum(terms[..count], circuit.Width, kernels),
                observable.Coefficients,
                kernels
            );
            lock (_gate)
            {
                if (_terms > KeptTerms && _sums.Count > 2)
                {
                    _sums.Clear();
                    _terms = 0;
                }

                _terms += count;
                return _sums[observable] = sum;
            }
        }
    }
}
