using ShiftRules.Circuits;
using ShiftRules.Spectra;

namespace ShiftRules.Plans.Merging;

/// <summary>What an experiment does to the circuit at one site: one shift, or a split with its shifts.</summary>
/// <param name="Site">The number of its direction, or of its split gate.</param>
/// <param name="Shifts">The shifts.</param>
/// <param name="Split">The split, if there is one.</param>
internal sealed record Change(int Site, ImmutableArray<Shift> Shifts, Split? Split = null);

/// <summary>At most two numbers, the larger first. <see cref="None"/> stands in an empty place.</summary>
internal readonly record struct UpToTwo
{
    public const int None = -1;

    public UpToTwo(int one, int other)
    {
        First = Math.Max(one, other);
        Second = Math.Min(one, other);
    }

    public int First { get; }

    public int Second { get; }

    public UpToTwo Select(Func<int, int> map) =>
        new(First == None ? None : map(First), Second == None ? None : map(Second));
}

/// <summary>
/// The distinct changes that a plan's experiments make to its circuit, and the light cone of each site.
/// </summary>
internal sealed class ChangeTable
{
    private readonly MergeAnalysis _analysis;
    private readonly LightCones _lightCones;
    private readonly Dictionary<Direction, int> _siteOfDirection = [];
    private readonly Dictionary<(int Gate, Direction? Shifted), int> _siteOfSplit = [];
    private readonly Dictionary<Shift, int> _changeOfShift = [];
    private readonly List<Change> _changes = [];
    private readonly List<BitSet> _cones = [];

    private ChangeTable(EvaluationPlan plan, MergeAnalysis analysis, LightCones lightCones)
    {
        _analysis = analysis;
        _lightCones = lightCones;
        Circuit = plan.Evaluations[0].Experiment.Circuit;
        OfEvaluation = ImmutableArray.CreateRange(plan.Evaluations, evaluation => ChangesOf(evaluation.Experiment));
    }

    /// <summary>The unshifted circuit.</summary>
    public BoundCircuit Circuit { get; }

    /// <summary>The changes of each evaluation, by their numbers.</summary>
    public ImmutableArray<UpToTwo> OfEvaluation { get; }

    public IReadOnlyList<Change> Changes => _changes;

    /// <summary>For each site, the terms that a change there can affect.</summary>
    public IReadOnlyList<BitSet> Cones => _cones;

    /// <summary>The table, or null unless the experiments are plain variants of one whole circuit.</summary>
    public static ChangeTable? Of(EvaluationPlan plan, MergeAnalysis analysis)
    {
        var experiments = plan.Evaluations.Select(evaluation => evaluation.Experiment);
        var circuit = plan.Evaluations[0].Experiment.Circuit;
        bool IsPlain(Experiment experiment) =>
            experiment.Circuit == circuit
            && experiment.Protocol == Protocol.Expectation
            && experiment.Length == circuit.Gates.Length
            && experiment.Shifts.Length <= (experiment.Split is null ? 2 : 1);
        if (!experiments.All(IsPlain))
        {
            return null;
        }

        var cones = analysis.ConesWith(experiments.Select(experiment => experiment.Split).OfType<Split>());
        return cones is null ? null : new(plan, analysis, cones);
    }

    /// <summary>
    /// Whether some term sees every site. Then no two experiments look alike to it, and none can merge.
    /// </summary>
    public bool HasTermThatSeesAll() => _cones.Count == 0 || !_cones.Aggregate((a, b) => a.Intersection(b)).IsEmpty;

    private UpToTwo ChangesOf(Experiment experiment)
    {
        if (experiment.Split is { } split)
        {
            var shifted = experiment.Shifts.IsEmpty ? null : experiment.Shifts[0].Direction;
            return new(Add(new(SiteOf(split.Gate, shifted), experiment.Shifts, split)), UpToTwo.None);
        }

        int ChangeAt(int position) =>
            position < experiment.Shifts.Length ? ChangeOf(experiment.Shifts[position]) : UpToTwo.None;
        return new(ChangeAt(0), ChangeAt(1));
    }

    private int ChangeOf(Shift shift)
    {
        if (!_changeOfShift.TryGetValue(shift, out var change))
        {
            var site = _siteOfDirection.GetOrAdd(shift.Direction, own => AddSite(_analysis.ConeOf(own, _lightCones)));
            change = Add(new(site, [shift]));
            _changeOfShift[shift] = change;
        }

        return change;
    }

    private int SiteOf(int gate, Direction? shifted) => _siteOfSplit.GetOrAdd((gate, shifted), _ =>
        {
            var cone = _analysis.ConeOf(gate, _lightCones);
            return AddSite(shifted is null ? cone : cone.Add(_analysis.ConeOf(shifted, _lightCones)));
        });

    private int Add(Change change)
    {
        _changes.Add(change);
        return _changes.Count - 1;
    }

    private int AddSite(BitSet cone)
    {
        _cones.Add(cone);
        return _cones.Count - 1;
    }
}
