using ShiftRules.Simulation.Compilation;
using ShiftRules.Simulation.Execution;

namespace ShiftRules.Simulation;

/// <summary>Takes means in variants of one cone, from each variant's own state and with its own angles.</summary>
/// <param name="cone">The circuit and the terms.</param>
/// <param name="variants">Each variant's changes to the cone's slots.</param>
/// <param name="observables">What each variant reads.</param>
/// <param name="context">The call.</param>
internal sealed class ConeMeans(
    ObservedCone cone,
    List<AngleChange[]> variants,
    List<IndexedObservable[]> observables,
    SimulationContext context
)
{
    /// <summary>The means of the cone's read words in the unshifted state, as far as they were needed.</summary>
    private readonly Dictionary<int, double> _unshiftedMeans = [];
    private readonly Lock _lock = new();

    private delegate double MeanReader(
        int variant,
        IndexedObservable observable,
        StateVector state,
        StateOperations operations
    );

    /// <summary>For each variant, the mean of each of its observables' terms in this cone.</summary>
    public double[][] Run(double share)
    {
        var circuit = cone.Circuit;
        var takesShortcuts = circuit.TakesShortcuts(context.Kernels);
        if (takesShortcuts && FindFoldedTail() is { } tail)
        {
            using var headRunner = new VariantRunner(tail.Head, context);
            return ReadAll(
                headRunner,
                variants.ConvertAll(tail.ChangesInHead),
                share,
                (v, observable, state, operations) => operations.Mean(FoldedSum(tail, observable, variants[v]), state)
            );
        }

        // A word that a variant passes over is read once by itself. So there must be more variants than words.
        using var runner = new VariantRunner(circuit, context);
        var passesOverTerms = takesShortcuts && variants.Count > circuit.ReadWords.Length;
        return ReadAll(runner, variants, share, (v, observable, state, operations) =>
            passesOverTerms && runner.KeepsUnshifted && variants[v].Length > 0
                ? MeanByReach(observable, variants[v], state, runner.Unshifted, operations)
                : operations.Mean(cone.SumOf(observable), state)
        );
    }

    private double[][] ReadAll(VariantRunner runner, List<AngleChange[]> changes, double share, MeanReader read)
    {
        var means = new double[variants.Count][];
        runner.Run(changes, share, (v, state, evolver) =>
        {
            means[v] = new double[observables[v].Length];
            for (var k = 0; k < means[v].Length; k++)
            {
                if (cone.TermCount(observables[v][k]) > 0)
                {
                    means[v][k] = read(v, observables[v][k], state, evolver.Operations);
                }
            }
        });
        return means;
    }

    private FoldedTail? FindFoldedTail()
    {
        var reads = 0;
        var terms = 0.0;
        foreach (var observable in observables.SelectMany(read => read))
        {
            reads += cone.TermCount(observable) > 0 ? 1 : 0;
            terms += cone.TermCount(observable);
        }

        return FoldedTail.Find(cone.Circuit, variants.Count, reads, terms / Math.Max(reads, 1), context.Kernels);
    }

    private WeightedSum FoldedSum(FoldedTail tail, IndexedObservable observable, AngleChange[] changes)
    {
        var readCoefficients = new double[cone.Circuit.ReadWords.Length];
        foreach (var (word, coefficient) in cone.TermsOf(observable))
        {
            readCoefficients[word] = coefficient;
        }

        return new(tail.Passes, tail.Coefficients(readCoefficients, changes), context.Kernels);
    }

    /// <summary>Reads only the terms in the light cone of the changes. The others keep their unshifted means.</summary>
    private double MeanByReach(
        IndexedObservable observable,
        AngleChange[] changes,
        StateVector state,
        StateVector unshifted,
        StateOperations operations
    )
    {
        var changeCone = new ChangeCone(cone.Circuit, changes);
        changeCone.ExtendTo(cone.Circuit.Length);
        var reached = new List<ConeTerm>();
        var meanOfOthers = 0.0;
        foreach (var term in cone.TermsOf(observable))
        {
            if (changeCone.CommutesWith(cone.Circuit.ReadWords[term.Word]))
            {
                meanOfOthers += term.Coefficient * UnshiftedMean(term.Word, unshifted, operations);
            }
            else
            {
                reached.Add(term);
            }
        }

        return meanOfOthers + operations.Mean(cone.SumOf(reached), state);
    }

    private double UnshiftedMean(int word, StateVector unshifted, StateOperations operations)
    {
        lock (_lock)
        {
            return _unshiftedMeans.GetOrAdd(word, _ => operations.Mean(cone.SumOf([new(word, 1)]), unshifted));
        }
    }
}
