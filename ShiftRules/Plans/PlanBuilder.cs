using ShiftRules.Circuits;
using ShiftRules.Paulis;
using ShiftRules.Plans.Arranging;
using ShiftRules.Plans.Measuring;
using ShiftRules.Plans.Merging;

namespace ShiftRules.Plans;

/// <summary>
/// Collects the outcomes that a planner's rules ask for, each once. <c>Build</c> takes the polynomials that
/// the planner wrote in them through the other stages of planning.
/// </summary>
/// <param name="options">The accuracy wanted; by default, exact.</param>
/// <param name="partitions">The groups that earlier plans chose for their observables.</param>
internal sealed class PlanBuilder(PlanOptions? options, PartitionCache? partitions = null)
{
    private readonly PartitionCache _partitions = partitions ?? new();
    private readonly Dictionary<Experiment, int> _experimentNumbers = [];
    private readonly List<Experiment> _experiments = [];
    private readonly Dictionary<(int Experiment, PauliSum? Observable), int> _outcomeNumbers = [];
    private readonly List<(int Experiment, PauliSum? Observable)> _outcomes = [];
    private readonly Dictionary<(Direction Direction, long Bucket), double> _amounts = [];
    private readonly List<string> _notes = [];

    /// <summary>The options, checked and with a seed.</summary>
    public PlanOptions Options { get; } = (options ?? new()).Resolved();

    /// <summary>The stage that merges experiments, or null to leave them as the rules ask for them.</summary>
    public Merger? Merger { get; init; }

    public IReadOnlyList<string> Notes => _notes;

    public Experiment ExperimentOf(int outcome) => _experiments[_outcomes[outcome].Experiment];

    /// <summary>The groups in which an observable would be measured, if no total of shots is given.</summary>
    public TermGroups Groups(BoundCircuit circuit, PauliSum observable) =>
        GroupChooser.For(circuit, evaluations: 1, Options, _partitions).Choose(observable);

    /// <summary>The groups in which an observable would be measured with the fewest circuits.</summary>
    public TermGroups FewestGroups(PauliSum observable) =>
        new GroupChooser(Options with { Prefer = Objective.Circuits }, _partitions).Choose(observable);

    /// <summary>A shift. If an earlier one differs only by rounding, it is that one, so that the two merge.</summary>
    public Shift Shift(Direction direction, double amount)
    {
        // Amounts within about 16 units in the last place fall in the same bucket or the next.
        var bucket = BitConverter.DoubleToInt64Bits(amount) >> 4;
        for (var near = bucket - 1; near <= bucket + 1; near++)
        {
            if (_amounts.TryGetValue((direction, near), out var known))
            {
                return new(direction, known);
            }
        }

        _amounts[(direction, bucket)] = amount;
        return new(direction, amount);
    }

    /// <summary>
    /// The number of the outcome that is an observable's mean in an experiment; for an overlap, which has no
    /// observable, its probability. Observables merge only if they are the same instance.
    /// </summary>
    public int Outcome(Experiment experiment, PauliSum? observable = null)
    {
        Options.CancellationToken.ThrowIfCancellationRequested();
        var isOverlap = experiment.Protocol == Protocol.Overlap;
        if (!isOverlap)
        {
            ArgumentNullException.ThrowIfNull(observable);
        }

        var key = (NumberOf(WithoutZeroShifts(experiment)), isOverlap ? null : observable);
        if (_outcomeNumbers.TryGetValue(key, out var known))
        {
            return known;
        }

        Limits.Check(_outcomes.Count + 1, 2 * Limits.Outputs, "expectation values in one plan");
        _outcomeNumbers[key] = _outcomes.Count;
        _outcomes.Add(key);
        return _outcomes.Count - 1;
    }

    /// <summary>Adds a sentence to <see cref="Plan.Notes"/>, once.</summary>
    public void Note(string sentence)
    {
        if (!_notes.Contains(sentence))
        {
            _notes.Add(sentence);
        }
    }

    /// <summary>How many evaluations a plan for these numbers would have before merging.</summary>
    public long Evaluations(IEnumerable<OutcomePolynomial> numbers) =>
        Arrangement.EvaluationsOf(new(_experiments, _outcomes, [.. numbers])).Length;

    /// <summary>
    /// How many circuits a plan for these numbers would have. Merging is counted only if the caps need it.
    /// </summary>
    public long Circuits(IEnumerable<OutcomePolynomial> numbers)
    {
        var requested = new RequestedOutcomes(_experiments, _outcomes, [.. numbers]);
        var circuits = Readout.CountCircuits(Readout.For(Arrangement.EvaluationsOf(requested), Options, _partitions));
        var merger = circuits > Options.CircuitsAllowed ? Merger : null;
        return merger?.Merge(Arrangement.Of(requested), circuits, Options, _partitions)?.Cost.Circuits ?? circuits;
    }

    /// <summary>The plan for a plain list of numbers.</summary>
    public Plan<Estimate> Build(IReadOnlyList<OutcomePolynomial?> numbers) => Build(numbers, new NumbersShape());

    /// <summary>The plan for these numbers. One polynomial may stand at several places, and null is zero.</summary>
    public Plan<T> Build<T>(IReadOnlyList<OutcomePolynomial?> numbers, ResultShape<T> shape)
    {
        Limits.Check(numbers.Count, Limits.Outputs, "numbers in one result");
        var arranged = Arrangement.Of(new(_experiments, _outcomes, numbers));
        var data = PlanData.Of(arranged, Options, _partitions, Merger);
        if (data.Cost.Circuits > Options.MaxCircuits)
        {
            throw new InputException(
                Invariant($"found a cap of {Options.MaxCircuits} circuits, ")
                    + Invariant($"and the minimum for this plan is {data.Cost.Circuits}")
            );
        }

        if (data is SampledPlanData { Shots.IsCapped: true })
        {
            Note(
                Invariant($"{Options.Shots} shots may be too few for a standard error of {Options.Precision}. ")
                    + "The run stops at that many."
            );
        }

        return new(data, shape, [.. _notes]);
    }

    private static Experiment WithoutZeroShifts(Experiment experiment)
    {
        var shifts = experiment.Shifts.RemoveAll(static shift => shift.Amount == 0);
        return shifts.Length == experiment.Shifts.Length ? experiment : experiment with { Shifts = shifts };
    }

    private int NumberOf(Experiment experiment)
    {
        if (_experimentNumbers.TryGetValue(experiment, out var known))
        {
            return known;
        }

        Limits.Check(_experiments.Count + 1, Limits.Experiments, "evaluations in one plan");
        _experimentNumbers[experiment] = _experiments.Count;
        _experiments.Add(experiment);
        return _experiments.Count - 1;
    }
}
