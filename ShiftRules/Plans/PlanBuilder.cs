using ShiftRules.Paulis;
using ShiftRules.Plans.Measuring;

namespace ShiftRules.Plans;

/// <summary>
/// Collects what a planner wants to read, with duplicates merged, and turns <see cref="OutcomePolynomial"/>s of those outcomes into
/// a plan. Outcomes that no form needs in the end are never run.
/// </summary>
internal sealed class PlanBuilder(PlanOptions? options, PartitionCache? partitions = null)
{
    private readonly Dictionary<Experiment, int> _experimentNumbers = [];
    private readonly List<Experiment> _experiments = [];
    private readonly Dictionary<(int Experiment, PauliSum? Observable), int> _outcomeNumbers = [];
    private readonly List<(int Experiment, PauliSum? Observable)> _outcomes = [];
    private readonly Dictionary<(Direction Direction, long Key), double> _amounts = [];
    private readonly List<string> _notes = [];

    /// <summary>The options, checked and with a seed.</summary>
    public PlanOptions Options { get; } = (options ?? new()).Resolved();

    /// <summary>Where the groups of observables are kept, for this plan and perhaps for later ones.</summary>
    public PartitionCache Partitions { get; } = partitions ?? new();

    /// <summary>The groups in which an observable would be measured with the fewest circuits.</summary>
    public TermGroups FewestGroups(PauliSum observable) =>
        Readout.Partition(observable, Options with { Prefer = Objective.Circuits }, 0, null);

    /// <summary>A step whose amount is that of any earlier one which differs only by rounding, so that the two merge.</summary>
    public Shift Shift(Direction direction, double amount)
    {
        // Amounts within about 16 units in the last place fall in the same bucket or the next.
        var key = BitConverter.DoubleToInt64Bits(amount) >> 4;
        for (var near = key - 1; near <= key + 1; near++)
        {
            if (_amounts.TryGetValue((direction, near), out var known))
            {
                return new(direction, known);
            }
        }

        return new(direction, _amounts[(direction, key)] = amount);
    }

    /// <summary>
    /// The number of the outcome that is an observable's mean in an experiment; for an overlap, which has no
    /// observable, its probability. Observables merge by reference. Shifts by zero are dropped.
    /// </summary>
    public int Outcome(Experiment experiment, PauliSum? observable = null)
    {
        Options.CancellationToken.ThrowIfCancellationRequested();
        foreach (var shift in experiment.Shifts)
        {
            if (shift.Amount == 0)
            {
                experiment = experiment with { Shifts = experiment.Shifts.RemoveAll(other => other.Amount == 0) };
                break;
            }
        }

        if (!_experimentNumbers.TryGetValue(experiment, out var number))
        {
            Limits.Check(_experiments.Count + 1, Limits.Experiments, "evaluations in one plan");
            _experimentNumbers[experiment] = number = _experiments.Count;
            _experiments.Add(experiment);
        }

        var key = (
            number,
            experiment.Protocol == Protocol.Overlap
                ? null
                : observable ?? throw new ArgumentNullException(nameof(observable))
        );
        if (!_outcomeNumbers.TryGetValue(key, out var outcome))
        {
            Limits.Check(_outcomes.Count + 1, 2 * Limits.Outputs, "expectation values in one plan");
            _outcomeNumbers[key] = outcome = _outcomes.Count;
            _outcomes.Add(key);
        }

        return outcome;
    }

    /// <summary>Adds a sentence to <see cref="Plan.Notes"/>, once.</summary>
    public void Note(string sentence)
    {
        if (!_notes.Contains(sentence))
        {
            _notes.Add(sentence);
        }
    }

    /// <summary>The evaluations that a plan for these numbers would have.</summary>
    public long Evaluations(IEnumerable<OutcomePolynomial> outputs) =>
        Arrange([.. outputs.Select(form => form.Merge())]).Evaluations.Length;

    /// <summary>The circuits that a plan for these numbers would have.</summary>
    public long Circuits(IEnumerable<OutcomePolynomial> outputs) =>
        Readout
            .For(Arrange([.. outputs.Select(form => form.Merge())]).Evaluations, Options)
            .Sum(readout => (long)readout.Circuits);

    /// <summary>The plan for these numbers. One form may stand at several places, and null stands for zero.</summary>
    public Plan<Estimate> Build(IReadOnlyList<OutcomePolynomial?> outputs, ImmutableArray<RuleChoice>? rules = null) =>
        Build(outputs, estimate => estimate, rules);

    /// <summary>The plan for these numbers, whose result <paramref name="finish"/> makes of their estimate.</summary>
    public Plan<T> Build<T>(
        IReadOnlyList<OutcomePolynomial?> outputs,
        Func<Estimate, T> finish,
        ImmutableArray<RuleChoice>? rules = null
    )
    {
        Limits.Check(outputs.Count, Limits.Outputs, "numbers in one result");
        var (forms, formNumbers, places) = (
            new List<OutcomePolynomial>(),
            new Dictionary<OutcomePolynomial, int>(),
            new int[outputs.Count]
        );
        for (var i = 0; i < places.Length; i++)
        {
            if (outputs[i] is { } form && formNumbers.TryAdd(form, forms.Count))
            {
                forms.Add(form.Merge());
            }

            places[i] = outputs[i] is { } known ? formNumbers[known] : -1;
        }

        var (evaluations, numbers) = Arrange(forms);
        var deviations = new Dictionary<OutcomePolynomial[], OutcomePolynomial[]>();
        var batch = new PlanData(
            evaluations,
            [.. forms.Select(form => form.Renumbered(numbers, deviations))],
            places,
            Options
        );
        if (Options.MaxCircuits is { } cap && batch.Cost.Circuits > cap)
        {
            throw new InputException(
                Invariant($"found a cap of {cap} circuits, and the minimum for this plan is {batch.Cost.Circuits}")
            );
        }

        if (batch.Sampler is { IsCapped: true })
        {
            Note(
                Invariant(
                    $"{Options.Shots} shots may be too few for a standard error of {Options.Precision}. The run stops at that many."
                )
            );
        }

        return new(batch, [.. _notes], rules ?? [], finish);
    }

    /// <summary>The experiments in use, and new numbers for the outcomes: those of one experiment in a row, -1 if unused.</summary>
    private (Evaluation[] Evaluations, int[] Numbers) Arrange(List<OutcomePolynomial> forms)
    {
        var isUsed = new bool[_outcomes.Count];
        foreach (var form in forms)
        {
            foreach (var (outcome, weight) in form.Linear)
            {
                if (!double.IsFinite(weight))
                {
                    throw new InputException("a shift rule's weight overflows: rescale the parameters");
                }

                isUsed[outcome] = true;
            }

            foreach (var product in form.Products)
            {
                isUsed[product.Left] = isUsed[product.Right] = true;
            }
        }

        var read = new List<int>?[_experiments.Count];
        for (var outcome = 0; outcome < isUsed.Length; outcome++)
        {
            if (isUsed[outcome])
            {
                (read[_outcomes[outcome].Experiment] ??= new(1)).Add(outcome);
            }
        }

        var (evaluations, numbers, next) = (new List<Evaluation>(), new int[isUsed.Length], 0);
        Array.Fill(numbers, -1);
        for (var e = 0; e < read.Length; e++)
        {
            if (read[e] is { } outcomes)
            {
                outcomes.ForEach(outcome => numbers[outcome] = next++);
                var isOverlap = _experiments[e].Protocol == Protocol.Overlap;
                evaluations.Add(
                    new(
                        _experiments[e],
                        isOverlap ? [] : [.. outcomes.Select(outcome => _outcomes[outcome].Observable!)]
                    )
                );
            }
        }

        return ([.. evaluations], numbers);
    }
}
