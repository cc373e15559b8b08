namespace ShiftRules.Simulation.MatrixProduct;

/// <summary>
/// The final state of a shallow circuit with no decomposition at all. Each site's tensor is the product of the
/// operations' tensors on that site, applied to |0⟩. So an edit changes only the tensors under it, however wide its
/// light cone.
/// </summary>
internal sealed class UncompressedChain
{
    private readonly ChainOperation[] _operations;

    /// <summary>For each site, the positions of the operations whose stretch has it, ascending.</summary>
    private readonly List<int>[] _operationsBySite;

    public UncompressedChain(ChainCircuit circuit)
    {
        _operations = circuit.Operations;
        _operationsBySite = [.. Enumerable.Range(0, circuit.Sites).Select(_ => new List<int>())];
        for (var s = 0; s < _operations.Length; s++)
        {
            for (var site = _operations[s].First; site <= _operations[s].Last; site++)
            {
                _operationsBySite[site].Add(s);
            }
        }
    }

    /// <summary>The first and last site on which at least one edit removes or adds an operation.</summary>
    public static (int First, int Last) SitesUnder(ChainOperation[] operations, List<OperationEdit> edits)
    {
        var changed = edits.SelectMany(edit => operations[edit.Start..edit.End].Concat(edit.Operations)).ToList();
        return (changed.Min(operation => operation.First), changed.Max(operation => operation.Last));
    }

    /// <summary>The edited circuit's tensors on some sites, or null if a bond would be larger than allowed.</summary>
    public SiteTensor[]? Tensors(int first, int last, List<OperationEdit> edits, double mostBond)
    {
        var tensors = ChainStretch.Zero(last - first + 1).Tensors;
        foreach (var operation in OperationsOn(first, last, edits))
        {
            for (var site = Math.Max(first, operation.First); site <= Math.Min(last, operation.Last); site++)
            {
                if (tensors[site - first].Right * operation.GrowthAfter(site) > mostBond)
                {
                    return null;
                }

                tensors[site - first] = operation.Tensors[site - operation.First].ApplyTo(tensors[site - first]);
            }
        }

        return tensors;
    }

    /// <summary>The operations of the edited circuit that reach some sites, in time order.</summary>
    private List<ChainOperation> OperationsOn(int first, int last, List<OperationEdit> edits)
    {
        List<int> positions = [.. _operationsBySite[first]];
        for (var site = first + 1; site <= last; site++)
        {
            positions.AddRange(_operationsBySite[site].Where(s => _operations[s].First == site));
        }

        positions.Sort();
        var operations = new List<ChainOperation>();
        var nextEdit = 0;
        foreach (var s in positions)
        {
            for (; nextEdit < edits.Count && edits[nextEdit].Start <= s; nextEdit++)
            {
                operations.AddRange(edits[nextEdit].Operations);
            }

            var isReplaced = nextEdit > 0 && s < edits[nextEdit - 1].End;
            if (!isReplaced)
            {
                operations.Add(_operations[s]);
            }
        }

        operations.AddRange(edits.Skip(nextEdit).SelectMany(edit => edit.Operations));
        return operations;
    }
}
