using ShiftRules.Simulation.Kernels;

namespace ShiftRules.Simulation.Compilation;

/// <summary>
/// A circuit cut in two where its state grows. The head runs on the narrow state, and the tail is folded into the
/// observable, with each variant's own angles. That pays where the last qubits join a circuit through few rotations,
/// as they do along a line of gates.
/// </summary>
internal sealed class FoldedTail
{
    // What things cost, in units of one bundle on one amplitude.
    private const double WorkOfTryingTerm = 40;
    private const double WorkOfOperation = 10;
    private const double WorkOfTableTerm = 300;

    /// <summary>The search for a cut may take this share of the work that it hopes to save.</summary>
    private const double SearchShare = 0.03;

    /// <summary>The search also ends at a sum of more words, which bounds its memory.</summary>
    private const int MostTerms = 1 << 13;
    private const int MostOperations = 1 << 19;

    private readonly CompiledCircuit _circuit;
    private readonly FoldedTerms _terms;
    private readonly int _operations;

    private FoldedTail(CompiledCircuit circuit, FoldedTerms terms, TailCut cut, KernelSet kernels)
    {
        _circuit = circuit;
        _terms = terms;
        _operations = cut.Operations;
        Head = circuit.Head(cut.Stages);
        Passes = TilePass.OfSum(cut.Words, Head.Width, kernels);
    }

    /// <summary>The stages before the cut.</summary>
    public CompiledCircuit Head { get; }

    /// <summary>The words to read after the head.</summary>
    public List<TilePass> Passes { get; }

    /// <summary>The best cut of a circuit without blocks, or null if none at least halves the work.</summary>
    /// <param name="circuit">The whole circuit.</param>
    /// <param name="variants">How many variants will run.</param>
    /// <param name="reads">How many means they take in all.</param>
    /// <param name="termsPerRead">The mean number of terms of those.</param>
    /// <param name="kernels">What will run it.</param>
    public static FoldedTail? Find(
        CompiledCircuit circuit,
        int variants,
        int reads,
        double termsPerRead,
        KernelSet kernels
    )
    {
        // A variant starts halfway on average, and often shares its run with another.
        double WorkOfRuns(int stages) => variants / 3.0 * circuit.Stages.Take(stages).Sum(stage => stage.Work);
        var bundlesPerRead = Math.Min(termsPerRead, EstimatedBundles(circuit.ReadWords));
        var unfoldedWork =
            WorkOfRuns(circuit.Stages.Count) + (reads * CompiledStage.WorkOf(bundlesPerRead, circuit.Width));

        // Tests shrink the tiles to reach this with few qubits, so work outside the kernels shrinks with them.
        var scalarScale = Math.ScaleB(1, kernels.TileBits - KernelSet.DefaultTileBits);
        var allowedTries = SearchShare * unfoldedWork / (scalarScale * WorkOfTryingTerm);
        if (circuit.ReadWords.Length > Math.Min(MostTerms, allowedTries))
        {
            return null;
        }

        var terms = new FoldedTerms(circuit.ReadWords);
        TailCut? best = null;
        var bestWork = unfoldedWork / 2;
        for (var s = circuit.Stages.Count - 1; s > 0 && TryFold(circuit.Stages[s], terms, ref allowedTries); s--)
        {
            var width = circuit.Stages[s - 1].Width;
            if (width == circuit.Stages[s].Width)
            {
                continue;
            }

            terms.Narrow(width, circuit.InHadamardBasis);
            var words = terms.Words();
            var workOfFolding = scalarScale * ((WorkOfOperation * terms.Operations) + (WorkOfTableTerm * words.Length));
            var work = WorkOfRuns(s) + (reads * (workOfFolding + CompiledStage.WorkOf(EstimatedBundles(words), width)));
            if (work < bestWork)
            {
                best = new(s, terms.Operations, words);
                bestWork = work;
            }
            else if (best is not null && work > bestWork)
            {
                break;
            }
        }

        return best is null ? null : new(circuit, terms, best, kernels);
    }

    /// <summary>Those of a variant's changes that lie in the head.</summary>
    public AngleChange[] ChangesInHead(AngleChange[] changes) =>
        Array.FindAll(changes, change => _circuit.InstructionOf[change.Slot] < Head.Length);

    /// <summary>The coefficients of the words of <see cref="Passes"/> for one variant and one observable.</summary>
    /// <param name="readCoefficients">The observable's coefficient of each of the circuit's read words.</param>
    /// <param name="changes">The variant.</param>
    public double[] Coefficients(double[] readCoefficients, AngleChange[] changes) =>
        _terms.Coefficients(readCoefficients, _circuit.AnglesWith(changes), _operations);

    /// <summary>Folds a stage into the terms, unless that is too much work.</summary>
    private static bool TryFold(CompiledStage stage, FoldedTerms terms, ref double allowedTries)
    {
        var bundles = stage.Passes[0].Bundles;
        for (var k = bundles.Length - 1; k >= 0; k--)
        {
            foreach (var word in bundles[k].Words)
            {
                allowedTries -= terms.Count;
                if (allowedTries < 0 || terms.Count > MostTerms || terms.Operations > MostOperations)
                {
                    return false;
                }

                terms.Fold(word);
            }
        }

        return true;
    }

    /// <summary>One for each X mask with even or with odd words, and more where those are many.</summary>
    private static double EstimatedBundles(MaskWord[] words)
    {
        var kinds = new HashSet<long>();
        foreach (var word in words)
        {
            kinds.Add((2L * word.X) + (word.IsOdd ? 1 : 0));
        }

        return kinds.Count + (words.Length / 64.0);
    }

    /// <summary>A cut after so many stages, and the folded terms there.</summary>
    private sealed record TailCut(int Stages, int Operations, MaskWord[] Words);
}
