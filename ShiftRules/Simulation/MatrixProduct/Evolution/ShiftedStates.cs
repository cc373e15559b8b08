namespace ShiftRules.Simulation.MatrixProduct;

/// <summary>
/// Prepares the final state of each experiment on one circuit, as a stretch of the <see cref="UnshiftedChain"/>. It
/// takes the cheapest of three ways: to rebuild the tensors of an <see cref="UncompressedChain"/> under the edits, to
/// undo and redo their <see cref="EditCone"/>, or to run the whole circuit. Safe on several threads.
/// </summary>
internal sealed class ShiftedStates
{
    /// <summary>Edits may multiply the largest uncompressed bond by this, as two controlled gates do.</summary>
    private const int MostEditGrowth = 4;

    private readonly ChainCircuit _circuit;
    private readonly BondLimits _limits;
    private readonly double _allowedError;
    private readonly UncompressedChain? _uncompressed;
    private readonly double _mostUncompressedBond;
    private readonly double _compressions;

    /// <param name="work">The circuit, and what the ways would cost for its experiments.</param>
    /// <param name="allowedError">The distance that each state may have from the true one.</param>
    /// <param name="limits">How large a state may become.</param>
    public ShiftedStates(ChainWork work, double allowedError, BondLimits limits)
    {
        _circuit = work.Circuit;
        _limits = limits;
        _allowedError = allowedError;
        _compressions = _circuit.Operations.Sum(operation => operation.Compressions);
        if (!work.IsShallow)
        {
            // The shifted states start from this one, and have the other half of the error to spend.
            var evolver = FromZero(_circuit.Operations, work.HasEdits ? allowedError / 2 : allowedError);
            var compressed = evolver.CentredAt(_circuit.Sites - 1);
            if (!work.PrefersUncompressed(BondBounds.Compressed(compressed, [])))
            {
                Unshifted = new(compressed);
                return;
            }
        }

        _uncompressed = new(_circuit);
        _mostUncompressedBond = MostEditGrowth * Math.Max(work.UncompressedBonds.Max(), ChainWork.ShallowBond);
        Unshifted = new(new ChainStretch(0, _uncompressed.Tensors(0, _circuit.Sites - 1, [], _mostUncompressedBond)!));
    }

    public UnshiftedChain Unshifted { get; }

    public ChainStretch Of(List<OperationEdit> edits)
    {
        if (edits.Count == 0)
        {
            return Unshifted.Stretch(0, 0);
        }

        var reusing = _uncompressed is null ? ByCone(edits) : ByRebuilding(_uncompressed, edits);
        return reusing ?? FromZero(_circuit.Edited(edits), _allowedError).Snapshot();
    }

    private ChainStretch? ByRebuilding(UncompressedChain chain, List<OperationEdit> edits)
    {
        var (first, last) = UncompressedChain.SitesUnder(_circuit.Operations, edits);
        var tensors = chain.Tensors(first, last, edits, _mostUncompressedBond);
        return tensors is null ? null : Unshifted.Joined(first, tensors);
    }

    private ChainStretch? ByCone(List<OperationEdit> edits)
    {
        var cone = new EditCone(_circuit, edits);
        if (ChainWork.ConeShare(cone, _compressions) >= 1)
        {
            return null;
        }

        var evolver = new ChainEvolver(Unshifted.Stretch(cone.First, cone.Last), cone.Last, _limits);
        return evolver.Run(cone.FromUnshiftedState(), _allowedError).Snapshot();
    }

    private ChainEvolver FromZero(IReadOnlyList<ChainOperation> operations, double allowedError) =>
        new ChainEvolver(ChainStretch.Zero(_circuit.Sites), 0, _limits).Run(operations, allowedError);
}
