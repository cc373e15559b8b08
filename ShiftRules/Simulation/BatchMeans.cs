using ShiftRules.Plans;
using ShiftRules.Simulation.Compilation;
using ShiftRules.Simulation.Execution;

namespace ShiftRules.Simulation;

/// <summary>
/// Adds up the means of a batch, cone by cone. A cone runs only for the evaluations that change one of its slots, and
/// once for all the others. So the work for a wide, shallow circuit grows with its width, and not with the square.
/// </summary>
internal sealed class BatchMeans
{
    private readonly SimulationContext _context;
    private readonly AngleChange[][] _changes;
    private readonly BatchObservables _allObservables;

    /// <summary>For each evaluation, what it reads.</summary>
    private readonly IndexedObservable[][] _observables;

    /// <summary>For each slot, the evaluations that change it.</summary>
    private readonly List<int>?[] _evaluationsBySlot;

    /// <summary>How often the batch reads each observable.</summary>
    private readonly Dictionary<IndexedObservable, int> _reads = [];

    /// <summary>What every evaluation that reads an observable gets from the cones that ran unshifted.</summary>
    private readonly Dictionary<IndexedObservable, double> _sharedParts = [];

    /// <summary>What each evaluation gets beside that, for each of its observables.</summary>
    private readonly double[][] _ownParts;

    public BatchMeans(Evaluation[] batch, RotationCircuit circuit, AngleChange[][] changes, SimulationContext context)
    {
        _context = context;
        _changes = changes;
        _allObservables = new(circuit);
        _observables = new IndexedObservable[batch.Length][];
        _ownParts = new double[batch.Length][];
        _evaluationsBySlot = new List<int>?[circuit.Words.Length];
        for (var i = 0; i < batch.Length; i++)
        {
            _observables[i] = [.. batch[i].Observables.Select(_allObservables.Add)];
            _ownParts[i] = new double[_observables[i].Length];
            Count(_observables[i], _reads);
            foreach (var (slot, _) in changes[i])
            {
                _evaluationsBySlot[slot] ??= [];
                _evaluationsBySlot[slot]!.Add(i);
            }
        }
    }

    /// <summary>For each evaluation, the mean of each of its observables.</summary>
    public double[][] Run(double share)
    {
        foreach (var cone in _allObservables.Cones(_observables.Length, _context))
        {
            AddCone(cone, share * cone.Share);
        }

        var means = new double[_observables.Length][];
        for (var i = 0; i < means.Length; i++)
        {
            means[i] = new double[_observables[i].Length];
            for (var k = 0; k < means[i].Length; k++)
            {
                var observable = _observables[i][k];
                means[i][k] = observable.Constant + (_sharedParts.GetValueOrDefault(observable) + _ownParts[i][k]);
            }
        }

        return means;
    }

    private static void Count(IndexedObservable[] observables, Dictionary<IndexedObservable, int> counts)
    {
        foreach (var observable in observables)
        {
            counts[observable] = counts.GetValueOrDefault(observable) + 1;
        }
    }

    private void AddCone(ObservedCone cone, double share)
    {
        var evaluations = EvaluationsThatChange(cone);
        var variants = evaluations.ConvertAll(i => cone.Circuit.ChangesInCone(_changes[i]));
        var observables = evaluations.ConvertAll(i => _observables[i]);

        // One more variant, with no change, reads the observables that some other evaluation needs.
        var changedReads = new Dictionary<IndexedObservable, int>();
        observables.ForEach(read => Count(read, changedReads));
        var shared = cone.Observables.Where(read => changedReads.GetValueOrDefault(read) < _reads[read]).ToArray();
        if (shared.Length > 0)
        {
            variants.Add([]);
            observables.Add(shared);
        }

        var means = new ConeMeans(cone, variants, observables, _context).Run(share);
        var unshifted = new Dictionary<IndexedObservable, double>();
        for (var k = 0; k < shared.Length; k++)
        {
            unshifted[shared[k]] = means[^1][k];
            _sharedParts[shared[k]] = _sharedParts.GetValueOrDefault(shared[k]) + means[^1][k];
        }

        for (var v = 0; v < evaluations.Count; v++)
        {
            for (var k = 0; k < means[v].Length; k++)
            {
                _ownParts[evaluations[v]][k] += means[v][k] - unshifted.GetValueOrDefault(observables[v][k]);
            }
        }
    }

    /// <summary>The evaluations that change a slot of the cone and read a term of it, ascending.</summary>
    private List<int> EvaluationsThatChange(ObservedCone cone)
    {
        var candidates = new HashSet<int>();
        foreach (var slot in cone.Circuit.Slots)
        {
            _evaluationsBySlot[slot]?.ForEach(i => candidates.Add(i));
        }

        var evaluations = candidates
            .Where(i => Array.Exists(_observables[i], read => cone.TermCount(read) > 0))
            .ToList();
        evaluations.Sort();
        return evaluations;
    }
}
