using System.Collections.Concurrent;
using ShiftRules.Circuits;
using ShiftRules.Paulis;
using ShiftRules.Plans;
using ShiftRules.Plans.Measuring;
using ShiftRules.Plans.Merging;
using ShiftRules.Rules;
using ShiftRules.Spectra;

namespace ShiftRules.Derivatives;

/// <summary>
/// What planners find out about a problem that holds at all parameter values. The problem owns it, so only the first
/// plan for a problem pays for it. Each part is made when it is first needed. Safe for concurrent use.
/// </summary>
internal sealed class ProblemAnalysis
{
    private readonly Lazy<Axes> _axes;
    private readonly Lazy<AnalyzedDirection[]> _axisDirections;
    private readonly Lazy<CircuitSpectra> _spectra;
    private readonly Lazy<MergeAnalysis> _merging;
    private readonly ConcurrentDictionary<BitSet, PauliSum> _observableParts = [];

    private ProblemAnalysis(Problem problem)
    {
        Observable = problem.Observable.WithoutConstant();
        _axes = new(() => new(problem.Circuit));
        _axisDirections = new(() => [.. Axes.All.Select(axis => Analyze(axis.Direction))]);
        _spectra = new(() => new(problem));
        _merging = new(() => new(problem, Spectra, ObservablePart));
    }

    public Axes Axes => _axes.Value;

    public CircuitSpectra Spectra => _spectra.Value;

    public MergeAnalysis Merging => _merging.Value;

    /// <summary>The observable without its constant, which no derivative needs.</summary>
    public PauliSum Observable { get; }

    /// <summary>The rules that have been solved for.</summary>
    public RuleBook Rules { get; } = new();

    /// <summary>The groups that have been chosen for the observable and its parts.</summary>
    public PartitionCache Partitions { get; } = new();

    public static ProblemAnalysis Of(Problem problem) => problem.Analysis(static owner => new ProblemAnalysis(owner));

    /// <summary>A builder for a plan that shifts the problem's circuit and reads its observable.</summary>
    /// <param name="options">The accuracy wanted; by default, exact.</param>
    /// <param name="mergesByDefault">Whether experiments are merged where the options do not say.</param>
    /// <param name="keepsNoise">See <see cref="Merger.KeepsNoise"/>.</param>
    public PlanBuilder NewBuilder(PlanOptions? options, bool mergesByDefault, bool keepsNoise = false)
    {
        var merges = options?.Merges(mergesByDefault) ?? mergesByDefault;
        return new(options, Partitions) { Merger = merges ? new(Merging, keepsNoise) : null };
    }

    /// <summary>The direction of the axis at this position of <see cref="Axes.All"/>. Its spectra are kept.</summary>
    public AnalyzedDirection AlongAxis(int axis) => _axisDirections.Value[axis];

    /// <summary>Any other direction. Its spectra are kept only for as long as the caller holds it.</summary>
    public AnalyzedDirection Analyze(Direction direction) => new(direction, this);

    /// <summary>The direction in which a parameter moves the gates at a point, or null if it moves none.</summary>
    public AnalyzedDirection? Tangent(ImmutableArray<double> at, int parameter)
    {
        (int Axis, double Rate)[] rates = [.. Axes.Slopes(at, parameter)];
        if (rates is [(var axis, 1)])
        {
            return AlongAxis(axis);
        }

        var direction = Axes.Tangent(rates);
        return direction.Parts.IsEmpty ? null : Analyze(direction);
    }

    /// <summary>
    /// The observable cut down to some terms, given as bits of <see cref="LightCones"/>. It is the same instance in
    /// every plan, which lets <see cref="Partitions"/> find its groups again.
    /// </summary>
    public PauliSum ObservablePart(BitSet terms) => _observableParts.GetOrAdd(terms, CutDownTo);

    private PauliSum CutDownTo(BitSet terms) =>
        PauliSum.Of(Spectra.Cones.TermsOf(terms).Select(position => Observable.Terms[position]));
}
