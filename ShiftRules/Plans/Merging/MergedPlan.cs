using ShiftRules.Paulis;
using ShiftRules.Plans.Measuring;

namespace ShiftRules.Plans.Merging;

/// <summary>
/// What merging makes of a plan. Its cost is known at once. Its evaluations are written out only on demand, since an
/// exact simulation has no use for them. Immutable.
/// </summary>
/// <param name="unmerged">The plan that was merged.</param>
/// <param name="pieces">Its numbers in terms of pieces.</param>
/// <param name="experiments">The experiments that give the pieces.</param>
/// <param name="groups">The groups in which each experiment is measured.</param>
/// <param name="analysis">The problem's analysis.</param>
internal sealed class MergedPlan(
    EvaluationPlan unmerged,
    PieceTable pieces,
    IReadOnlyList<MergedExperiment> experiments,
    ImmutableArray<IReadOnlyList<IReadOnlyList<PauliTerm>>> groups,
    MergeAnalysis analysis
)
{
    public Cost Cost { get; } = new(experiments.Count, groups.Sum(own => (long)own.Count), Shots: 0);

    /// <summary>The evaluations, with one outcome for each piece.</summary>
    public EvaluationPlan ToEvaluationPlan()
    {
        // A draw's deviation may name a piece that cancelled in the mean of the draws. It is dropped.
        var outcomes = new OutcomeSum[pieces.Pieces.Count];
        Array.Fill(outcomes, new(0, []));
        foreach (var (outcome, piece) in experiments.SelectMany(experiment => experiment.Pieces).Index())
        {
            outcomes[piece] = new(0, [outcome]);
        }

        var parts = new PauliSum?[pieces.TermSets.Count];
        PauliSum ObservableOf(int piece)
        {
            var terms = pieces.Pieces[piece].Terms;
            parts[terms] ??= analysis.PartOf(pieces.TermSets[terms]);
            return parts[terms]!;
        }

        var tolerance = unmerged.Evaluations[0].GateTolerance;
        var evaluations = experiments.Select(experiment => new Evaluation(
            experiment.ToExperiment(),
            [.. experiment.Pieces.Select(ObservableOf)],
            tolerance
        ));
        return new([.. evaluations], Substitution.Apply(pieces.Polynomials, outcomes), unmerged.Places)
        {
            IsMerged = true,
        };
    }

    /// <summary>The evaluations, and how each is measured.</summary>
    public (EvaluationPlan Plan, ImmutableArray<Readout> Readouts) WriteOut()
    {
        var plan = ToEvaluationPlan();
        return (plan, Readout.For(plan.Evaluations, evaluation => groups[evaluation]));
    }
}
