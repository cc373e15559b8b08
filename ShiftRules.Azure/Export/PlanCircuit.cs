using ShiftRules.Plans;
using ShiftRules.Plans.Measuring;
using ShiftRules.Plans.Sampling;

namespace ShiftRules.Azure;

/// <summary>One distinct circuit of a plan, with the shots of all its rounds together.</summary>
internal sealed record PlanCircuit(int Evaluation, MeasurementCircuit Setting, ShotRequest Request)
{
    public const long NominalShots = ExactPlanData.NominalShots;

    public static List<PlanCircuit> Of(Plan plan)
    {
        var data = plan.Data is ExactPlanData exact ? exact.WithNominalShots() : plan.Sampled;
        var requests = data.Requests(RoundKind.Main, data.Shots.Most);
        return
        [
            .. requests.Select((request, c) => new PlanCircuit(data.Circuits.Owners[c], data.Circuits[c], request)),
        ];
    }
}
