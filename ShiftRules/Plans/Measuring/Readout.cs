using ShiftRules.Paulis;

namespace ShiftRules.Plans.Measuring;

/// <summary>How one evaluation is measured: a circuit for each group of terms.</summary>
/// <param name="Protocol">The experiment's protocol.</param>
/// <param name="Qubits">The experiment's width.</param>
/// <param name="Observables">What is read.</param>
/// <param name="Groups">The terms of all the observables, in groups.</param>
internal sealed record Readout(
    Protocol Protocol,
    int Qubits,
    ImmutableArray<PauliSum> Observables,
    IReadOnlyList<IReadOnlyList<PauliTerm>> Groups
)
{
    /// <summary>The stage that chooses measurements. Evaluations that read the same get the same instance.</summary>
    public static ImmutableArray<Readout> For(
        ImmutableArray<Evaluation> evaluations,
        PlanOptions options,
        PartitionCache partitions
    )
    {
        if (evaluations.IsEmpty)
        {
            return [];
        }

        var chooser = GroupChooser.For(evaluations[0].Experiment.Circuit, evaluations.Length, options, partitions);
        return For(evaluations, position => GroupsOf(evaluations[position], chooser));
    }

    /// <summary>The same, given the groups of the evaluation at each position.</summary>
    public static ImmutableArray<Readout> For(
        ImmutableArray<Evaluation> evaluations,
        Func<int, IReadOnlyList<IReadOnlyList<PauliTerm>>> groupsAt
    )
    {
        var known = new Dictionary<Evaluation, Readout>(new SameReadout());
        var readouts = ImmutableArray.CreateBuilder<Readout>(evaluations.Length);
        foreach (var (position, evaluation) in evaluations.Index())
        {
            if (!known.TryGetValue(evaluation, out var readout))
            {
                var experiment = evaluation.Experiment;
                readout = new(experiment.Protocol, experiment.Qubits, evaluation.Observables, groupsAt(position));
                known[evaluation] = readout;
            }

            readouts.Add(readout);
        }

        return readouts.MoveToImmutable();
    }

    public static long CountCircuits(ImmutableArray<Readout> readouts) =>
        readouts.Sum(readout => (long)readout.Groups.Count);

    /// <summary>
    /// √Σc²: the standard deviation of a shot if the words are independent and fair. It never overflows.
    /// </summary>
    public static double TypicalSpread(IEnumerable<PauliTerm> terms)
    {
        var spread = 0.0;
        foreach (var term in terms)
        {
            spread = double.Hypot(spread, term.Coefficient);
        }

        return spread;
    }

    private static IReadOnlyList<IReadOnlyList<PauliTerm>> GroupsOf(Evaluation evaluation, GroupChooser chooser)
    {
        // An overlap has no terms, and after a mid-circuit measurement even a constant takes a circuit.
        var protocol = evaluation.Experiment.Protocol;
        if (protocol == Protocol.Overlap)
        {
            return
            [
                [],
            ];
        }

        var groups = chooser.Choose(AllWords(evaluation.Observables)).Groups;
        return protocol == Protocol.Projective && groups.Count == 0
            ?
            [
                [],
            ]
            : groups;
    }

    /// <summary>Every word of the observables, with a coefficient that says how much it matters.</summary>
    private static PauliSum AllWords(ImmutableArray<PauliSum> observables)
    {
        if (observables is [var only])
        {
            return only;
        }

        var terms = observables.SelectMany(observable => observable.Terms);
        return PauliSum.Of(terms.Select(term => term with { Coefficient = Math.Abs(term.Coefficient) }));
    }

    private sealed class SameReadout : IEqualityComparer<Evaluation>
    {
        public bool Equals(Evaluation x, Evaluation y) =>
            x.Experiment.Protocol == y.Experiment.Protocol
            && x.Experiment.Qubits == y.Experiment.Qubits
            && x.Observables.SequenceEqual(y.Observables);

        public int GetHashCode(Evaluation obj) =>
            obj.Observables.IsEmpty
                ? 0
                : HashCode.Combine(obj.Observables.Length, obj.Observables[0], obj.Observables[^1]);
    }
}
