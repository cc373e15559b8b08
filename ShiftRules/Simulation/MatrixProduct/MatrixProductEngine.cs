using ShiftRules.Paulis;
using ShiftRules.Plans;
using ShiftRules.Simulation.Execution;

namespace ShiftRules.Simulation.MatrixProduct;

/// <summary>
/// Holds a state as a chain of small tensors, whose size follows its entanglement and not its width. A state that
/// outgrows its limits is refused with an <see cref="InputException"/>. Threads share the experiments, or the shots.
/// </summary>
/// <param name="work">The batch's circuit on the chain.</param>
/// <param name="allowedError">The distance that a state may have from the true one. At 0, only rounding is cut.</param>
/// <param name="mostBond">The largest bond.</param>
/// <param name="context">The call.</param>
internal sealed class MatrixProductEngine(ChainWork work, double allowedError, int mostBond, SimulationContext context)
{
    /// <summary>The share of the allowed error that is kept for the Clifford gates of a measurement.</summary>
    private const double MeasurementShare = 0.25;

    private readonly ChainCircuit _circuit = work.Circuit;
    private readonly BondLimits _limits = new(mostBond, context.Cancellation);
    private readonly Lock _lock = new();

    /// <summary>A bound on the distance of every state so far from the true one.</summary>
    public double Error { get; private set; }

    /// <inheritdoc cref="StateVectorEngine.Evaluate"/>
    public double[][] Evaluate(Evaluation[] batch, double share)
    {
        var states = new ShiftedStates(work, allowedError, _limits);
        var left = new Environments(states.Unshifted, isFromRight: false);
        var right = new Environments(states.Unshifted, isFromRight: true);
        var observables = OnChain(batch);
        var outcomes = new double[batch.Length][];
        context.Begin(share, batch.Length);
        context.For(Workers(states), batch.Length, (_, i) =>
        {
            var state = Noted(states.Of(_circuit.EditsOf(batch[i].Experiment)));
            if (batch[i].Experiment.Protocol == Protocol.Overlap)
            {
                var unshifted = Noted(states.Unshifted.Stretch(state.First, state.Last));
                outcomes[i] = [StretchReader.Overlap(unshifted, state, left)];
            }
            else
            {
                var reader = new StretchReader(state, left, right);
                outcomes[i] = [.. batch[i].Observables.Select(observable => reader.Mean(observables[observable]))];
            }

            context.Advance(1);
        });
        return outcomes;
    }

    /// <inheritdoc cref="StateVectorEngine.Sample"/>
    public Counts[] Sample(ShotRequest[] batch, double share)
    {
        var hasCliffords = Array.Exists(batch, request => !request.Measurement.Cliffords.IsEmpty);
        var stateError = hasCliffords ? (1 - MeasurementShare) * allowedError : allowedError;
        var isOverlap = batch[0].Experiment.Protocol == Protocol.Overlap;
        var states = isOverlap ? null : new ShiftedStates(work, stateError, _limits);

        // Requests that differ only in their measurement read one state.
        var groups = Enumerable.Range(0, batch.Length).GroupBy(i => batch[i].Experiment).ToList();
        var workers = Math.Min(groups.Count, states is null ? context.Threads : Workers(states));
        var counts = new Counts[batch.Length];
        var storedNumbers = 0L;
        context.Begin(share, batch.Length);
        context.For(workers, groups.Count, (_, g) =>
        {
            var edits = _circuit.EditsOf(groups[g].Key);
            var state = states?.Unshifted.RightCanonical(states.Of(edits)) ?? OverlapState(edits, stateError);
            foreach (var i in groups[g])
            {
                counts[i] = Measure(state, batch[i], context.Threads / workers);
                CheckRoomForCounts(Interlocked.Add(ref storedNumbers, counts[i].BitStrings.Length + counts[i].Rows));
                context.Advance(1);
            }
        });
        return counts;
    }

    /// <summary>Wide shots all differ, and a batch keeps them all. They may have a quarter of the memory.</summary>
    private static void CheckRoomForCounts(long numbers)
    {
        if (numbers * sizeof(ulong) > BondLimits.MachineBytes / 4)
        {
            throw new InputException(
                "too many distinct outcomes for this machine's memory: lower PlanOptions.Shots, or simulate exactly"
            );
        }
    }

    /// <summary>V†V'|0⟩, right-canonical.</summary>
    private ChainStretch OverlapState(List<OperationEdit> edits, double error) =>
        Evolved(ChainStretch.Zero(_circuit.Sites), new EditCone(_circuit, edits).OverlapCircuit(), error);

    private Counts Measure(ChainStretch state, ShotRequest request, int threads)
    {
        var bits = _circuit.BitsOf(request.Measurement);
        if (bits.Length == 0)
        {
            return new(0, [], [request.Shots]);
        }

        if (!request.Measurement.Cliffords.IsEmpty)
        {
            var operations = request.Measurement.Cliffords.Select(gate => ChainOperation.Of(gate, _circuit.SiteOf));
            state = Evolved(state, [.. operations], allowedError);
        }

        var chain = MeasuredChain.Of(Noted(state).Tensors, bits, _circuit.SiteOf);
        return chain.Sample(request.Shots, request.Seed, threads, context);
    }

    /// <summary>Takes a right-canonical state through some operations, to a right-canonical one.</summary>
    private ChainStretch Evolved(ChainStretch state, List<ChainOperation> operations, double error) =>
        new ChainEvolver(state, 0, _limits).Run(operations, error).CentredAt(0);

    private Dictionary<PauliSum, ChainObservable> OnChain(Evaluation[] batch)
    {
        var words = new Dictionary<PauliWord, ChainWord>();
        ChainWord WordOf(PauliWord word) => words.GetOrAdd(word, key => new(key, _circuit.SiteOf));
        return batch
            .SelectMany(evaluation => evaluation.Observables)
            .Distinct()
            .ToDictionary(sum => sum, sum => new ChainObservable(_circuit.Observed(sum), WordOf));
    }

    /// <summary>Each thread may hold a state as large as the unshifted one.</summary>
    private int Workers(ShiftedStates states)
    {
        var entries = states.Unshifted.Left.Sum(tensor => (double)tensor.Entries.Length);
        return (int)Math.Clamp(BondLimits.MostEntries / entries, 1, context.Threads);
    }

    /// <summary>Takes note of the error of a state that is about to be read.</summary>
    private ChainStretch Noted(ChainStretch state)
    {
        lock (_lock)
        {
            Error = Math.Max(Error, state.Error);
        }

        return state;
    }
}
