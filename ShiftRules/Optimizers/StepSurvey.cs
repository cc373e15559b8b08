using System.Text.Json.Serialization;
using ShiftRules.Plans;

namespace ShiftRules.Optimizers;

/// <summary>
/// What the plans of one step and of one value take at the start of a run. It is all that a <see cref="Schedule"/>
/// needs from the planners, and journals store it.
/// </summary>
/// <param name="Circuits">The circuits of each plan of a step. Empty if no parameter can be varied.</param>
/// <param name="ValueCircuits">The circuits of one value.</param>
/// <param name="Notes">What a user should know of those plans.</param>
internal sealed record StepSurvey(ImmutableArray<long> Circuits, long ValueCircuits, ImmutableArray<string> Notes)
{
    /// <summary>Whether merging changed the step. If not, it stays off for the whole run.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingDefault)]
    public bool IsMerged { get; init; }

    public static StepSurvey Of(StepMethod method, Position start, PlanOptions options)
    {
        // Under a total of shots only the circuits are counted here, so the precision has no say.
        var surveying = options.Shots is null ? options : options with { Precision = null };
        var hasParameters = method.Normalized.Coordinates.Count > 0;
        Plan[] plans = hasParameters
            ? [.. method.PlanFactories.Select(factory => factory.Create(start, surveying))]
            : [];

        // The cheapest grouping of the terms can depend on the shots, so the value is planned with many and with few.
        PlanOptions[] extremes = [surveying, surveying with { Shots = (surveying.Shots / 10) + 1 }];
        var valueCircuits = extremes.Max(extreme =>
            method.Normalized.ValueFactory.Create(start, extreme).Cost.Circuits
        );
        return new([.. plans.Select(plan => plan.Cost.Circuits)], valueCircuits, [.. method.Notes(plans)])
        {
            IsMerged = plans.Any(plan => plan.Data.UnmergedCost is not null || plan.Shape is CurvesShape),
        };
    }

    /// <summary>Whether a stored survey can be of this method.</summary>
    public bool Fits(StepMethod method) =>
        Circuits.Length == (method.Normalized.Coordinates.Count > 0 ? method.PlanFactories.Count : 0)
        && Circuits.Append(ValueCircuits).All(circuits => circuits is >= 0 and <= Limits.Circuits)
        && !Notes.Contains(null!);
}
