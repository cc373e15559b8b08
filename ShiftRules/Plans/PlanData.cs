using ShiftRules.Plans.Arranging;
using ShiftRules.Plans.Measuring;
using ShiftRules.Plans.Merging;
using ShiftRules.Plans.Sampling;

namespace ShiftRules.Plans;

/// <summary>What planning ends in: all that it takes to run the circuits and to combine what they give.</summary>
internal abstract record PlanData(EvaluationPlan EvaluationPlan)
{
    public abstract Cost Cost { get; }

    /// <summary>The bias that synthesis adds to each polynomial, as a stored plan has it. Otherwise null.</summary>
    public ImmutableArray<double>? StoredSynthesisBiases { get; init; }

    /// <summary>The tolerance that was asked for, within which a simulator may truncate. It is not stored.</summary>
    public double? Tolerance { get; init; }

    /// <summary>If the plan is merged, the evaluations and circuits that it had before. It is not stored.</summary>
    public Cost? UnmergedCost { get; init; }

    /// <summary>The bias that synthesis adds to each polynomial.</summary>
    public ImmutableArray<double> SynthesisBiases() => StoredSynthesisBiases ?? SynthesisError.Biases(EvaluationPlan);

    /// <summary>The plan as hardware would run it. An exact one gets nominal shots.</summary>
    public abstract SampledPlanData ForHardware();

    /// <summary>The paper's shot budget.</summary>
    public virtual double ShotBudget() => EvaluationPlan.ShotBudget();

    /// <summary>
    /// The remaining stages of planning: it merges experiments, chooses the measurements, and allots the shots if there
    /// are any.
    /// </summary>
    public static PlanData Of(
        EvaluationPlan arranged,
        PlanOptions options,
        PartitionCache partitions,
        Merger? merger = null
    )
    {
        var plan = SynthesisError.Allow(arranged, options);
        var readouts = Readout.For(plan.Evaluations, options, partitions);
        var cost = new Cost(readouts.Length, Readout.CountCircuits(readouts), Shots: 0);
        var merged = merger?.Merge(plan, cost.Circuits, options, partitions);
        Cost? unmergedCost = merged is null ? null : cost;
        if (!options.IsSampled)
        {
            return new ExactPlanData(plan, readouts, merged)
            {
                Tolerance = options.Tolerance,
                UnmergedCost = unmergedCost,
            };
        }

        if (merged is not null)
        {
            (plan, readouts) = merged.WriteOut();
        }

        var circuits = CircuitTable.Of(readouts);
        var shots = ShotAllotter.Allot(plan, circuits, options);
        return new SampledPlanData(plan, circuits, shots, options.Seed!.Value)
        {
            Tolerance = options.Tolerance,
            UnmergedCost = unmergedCost,
        };
    }
}

/// <summary>A plan for a simulator that gives outcomes without shots.</summary>
/// <param name="EvaluationPlan">
/// What is simulated. It is never merged: that gives the same numbers, and a simulator is quickest with few shifts.
/// </param>
/// <param name="Readouts">They only count its circuits.</param>
/// <param name="Merged">What hardware would run in its place, if merging saves anything. It sets the cost.</param>
internal sealed record ExactPlanData(
    EvaluationPlan EvaluationPlan,
    ImmutableArray<Readout> Readouts,
    MergedPlan? Merged = null
) : PlanData(EvaluationPlan)
{
    /// <summary>What each circuit gets where it is priced or exported: enough to compare prices.</summary>
    public const long NominalShots = 1000;

    public override Cost Cost { get; } = Merged?.Cost ?? new(Readouts.Length, Readout.CountCircuits(Readouts), 0);

    public override double ShotBudget() => (Merged?.ToEvaluationPlan() ?? EvaluationPlan).ShotBudget();

    public override SampledPlanData ForHardware()
    {
        var (plan, readouts) = Merged?.WriteOut() ?? (EvaluationPlan, Readouts);
        var circuits = CircuitTable.Of(readouts);
        var shots = ShotAllotment.WithoutPilot([.. Enumerable.Repeat(NominalShots, circuits.Count)]);
        return new(plan, circuits, shots, Seed: 0) { UnmergedCost = UnmergedCost };
    }
}

/// <summary>A plan whose outcomes are estimated from the shots of its circuits.</summary>
/// <param name="EvaluationPlan">The evaluations, and how their outcomes combine.</param>
/// <param name="Circuits">The circuits of each evaluation, and how their bits give its outcomes.</param>
/// <param name="Shots">The shots of each circuit.</param>
/// <param name="Seed">Each request's own seed derives from this.</param>
internal sealed record SampledPlanData(
    EvaluationPlan EvaluationPlan,
    CircuitTable Circuits,
    ShotAllotment Shots,
    long Seed
) : PlanData(EvaluationPlan)
{
    public override Cost Cost => new(EvaluationPlan.Evaluations.Length, Circuits.Count, Shots.Planned.Sum());

    public override SampledPlanData ForHardware() => this;

    /// <summary>The same plan in one round, for hardware that cannot report back between two.</summary>
    public SampledPlanData InOneRound() =>
        this with
        {
            Shots = Shots with { Pilot = [.. Shots.Pilot.Select(_ => 0L)] },
        };

    /// <summary>One request for each circuit that has shots in this round.</summary>
    public List<ShotRequest> Requests(RoundKind round, ImmutableArray<long> shots)
    {
        var roundSeed = SeededRandom.Derive((ulong)Seed, (int)round);
        var requests = new List<ShotRequest>();
        for (var c = 0; c < Circuits.Count; c++)
        {
            if (shots[c] > 0)
            {
                var evaluation = EvaluationPlan.Evaluations[Circuits.Owners[c]];
                var seed = SeededRandom.Derive(roundSeed, c);
                requests.Add(
                    new(evaluation.Experiment, Circuits[c].Measurement, shots[c], seed, evaluation.GateTolerance)
                );
            }
        }

        return requests;
    }

    /// <summary>
    /// The pilot round if there is one, then the main round as it would be with no news from the pilot. The real main
    /// round has the same circuits, and no more shots in all.
    /// </summary>
    public IReadOnlyList<IReadOnlyList<ShotRequest>> Rounds()
    {
        var main = Requests(RoundKind.Main, Shots.AfterPilot());
        return Shots.HasPilot ? [Requests(RoundKind.Pilot, Shots.Pilot), main] : [main];
    }
}
