namespace ShiftRules.Simulation.MatrixProduct;

/// <summary>
/// The final state of a shallow circuit with no decomposition at all. Each site's tensor is the product of the steps'
/// tensors on that site, applied to |0⟩. So an edit changes only the tensors under it, however wide its light cone.
/// </summary>
internal sealed class UncompressedChain
{
    private readonly ChainStep[] _steps;

    /// <summary>For each site, the positions of the steps whose stretch has it, ascending.</summary>
    private readonly List<int>[] _stepsBySite;

    public UncompressedChain(ChainCircuit circuit)
    {
        _steps = circuit.Steps;
        _stepsBySite = [.. Enumerable.Range(0, circuit.Sites).Select(_ => new List<int>())];
        for (var s = 0; s < _steps.Length; s++)
        {
            for (var site = _steps[s].First; site <= _steps[s].Last; site++)
            {
                _stepsBySite[site].Add(s);
            }
        }
    }

    /// <summary>The first and last site on which at least one edit removes or adds a step.</summary>
    public static (int First, int Last) SitesUnder(ChainStep[] steps, List<StepEdit> edits)
    {
        var changed = edits.SelectMany(edit => steps[edit.Start..edit.End].Concat(edit.Steps)).ToList();
        return (changed.Min(step => step.First), changed.Max(step => step.Last));
    }

    /// <summary>The edited circuit's tensors on some sites, or null if a bond would be larger than allowed.</summary>
    public SiteTensor[]? Tensors(int first, int last, List<StepEdit> edits, double mostBond)
    {
        var tensors = ChainStretch.Zero(last - first + 1).Tensors;
        foreach (var step in StepsOn(first, last, edits))
        {
            for (var site = Math.Max(first, step.First); site <= Math.Min(last, step.Last); site++)
            {
                if (tensors[site - first].Right * step.GrowthAfter(site) > mostBond)
                {
                    return null;
                }

                tensors[site - first] = step.Tensors[site - step.First].ApplyTo(tensors[site - first]);
            }
        }

        return tensors;
    }

    /// <summary>The steps of the edited circuit that reach some sites, in time order.</summary>
    private List<ChainStep> StepsOn(int first, int last, List<StepEdit> edits)
    {
        List<int> positions = [.. _stepsBySite[first]];
        for (var site = first + 1; site <= last; site++)
        {
            positions.AddRange(_stepsBySite[site].Where(s => _steps[s].First == site));
        }

        positions.Sort();
        var steps = new List<ChainStep>();
        var nextEdit = 0;
        foreach (var s in positions)
        {
            for (; nextEdit < edits.Count && edits[nextEdit].Start <= s; nextEdit++)
            {
                steps.AddRange(edits[nextEdit].Steps);
            }

            var isReplaced = nextEdit > 0 && s < edits[nextEdit - 1].End;
            if (!isReplaced)
            {
                steps.Add(_steps[s]);
            }
        }

        steps.AddRange(edits.Skip(nextEdit).SelectMany(edit => edit.Steps));
        return steps;
    }
}
