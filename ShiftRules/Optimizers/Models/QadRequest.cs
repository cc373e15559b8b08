using ShiftRules.Circuits;
using ShiftRules.Plans;

namespace ShiftRules.Optimizers;

/// <summary>A model of some kind, or the interpolation through the caller's own shifts.</summary>
internal sealed record QadRequest(
    Problem Problem,
    ImmutableArray<double> At,
    QadModelKind Kind,
    IReadOnlyList<IReadOnlyList<double>>? Shifts,
    PlanOptions Options
) : PlanRequest(Problem, At, Options)
{
    protected override FormattableString Quantity => $"qad {Kind} {string.Join(';', Shifts?.Select(TextOf) ?? [])}";

    public override Plan Replan(PlanOptions options) =>
        Shifts is null ? Qad.Plan(Problem, At, Kind, options) : Qad.Interpolate(Problem, Shifts, At, options);
}
