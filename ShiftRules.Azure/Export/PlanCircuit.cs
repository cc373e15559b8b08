using ShiftRules.Plans;
using ShiftRules.Plans.Measuring;

namespace ShiftRules.Azure;

/// <summary>One distinct circuit of a plan, with the shots of all its rounds together.</summary>
/// <param name="Evaluation">The position of its evaluation in the plan.</param>
/// <param name="Setting">What is read from its bits.</param>
/// <param name="Request">The circuit.</param>
internal sealed record PlanCircuit(int Evaluation, MeasurementCircuit Setting, ShotRequest Request)
{
    /// <summary>What each circuit gets where the plan has no shots: enough to compare prices.</summary>
    public const long NominalShots = 1000;

    public static List<PlanCircuit> Of(Plan plan)
    {
        Limits.Check(plan.Cost.Circuits, Limits.Circuits, "circuits to compile");
        var shots =
            plan.Cost.Shots == 0
                ? null
                : plan.Rounds()
                    .SelectMany(round => round)
                    .AggregateBy(
                        request => (request.Experiment, request.Measurement),
                        0L,
                        (sum, request) => sum + request.Shots
                    )
                    .ToDictionary();
        ShotRequest Request(Evaluation evaluation, Measurement measurement) =>
            new(
                evaluation.Experiment,
                measurement,
                shots?[(evaluation.Experiment, measurement)] ?? NominalShots,
                0,
                evaluation.GateTolerance
            );

        return
        [
            .. plan.Evaluations.SelectMany(
                (evaluation, e) =>
                    plan
                        .Data.Readouts[e]
                        .Settings.Select(setting => new PlanCircuit(
                            e,
                            setting,
                            Request(evaluation, setting.Measurement)
                        ))
            ),
        ];
    }
}
