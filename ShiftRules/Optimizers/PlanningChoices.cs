using System.Text.Json.Serialization;
using ShiftRules.Plans;

namespace ShiftRules.Optimizers;

/// <summary>
/// The options that choose a run's circuits and are not in its <see cref="OptimizationFingerprint"/>. Checkpoints store
/// them. A target's prices are left out on purpose: a paid run must go on after they change.
/// </summary>
internal sealed record PlanningChoices(
    Grouping Grouping,
    Objective? Prefer,
    int? MaxCircuits,
    [property: JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)] bool? Merge = null
)
{
    public static PlanningChoices Of(PlanOptions options) =>
        new(options.Grouping, options.Prefer, options.MaxCircuits, options.Merge);

    /// <summary>Refuses to continue a run that was stored with these choices under other ones.</summary>
    public void RequireSame(PlanningChoices given)
    {
        RequireSame("PlanOptions.Grouping", Grouping, given.Grouping);
        RequireSame("PlanOptions.Prefer", Prefer, given.Prefer);
        RequireSame("PlanOptions.MaxCircuits", MaxCircuits, given.MaxCircuits);
        RequireSame("PlanOptions.Merge", Merge, given.Merge);
    }

    private static void RequireSame<T>(string option, T stored, T given)
    {
        string Setting(T value) => value is null ? $"no {option}" : Invariant($"{option} = {value}");
        if (!EqualityComparer<T>.Default.Equals(stored, given))
        {
            throw new InputException(
                $"the checkpoint is of a run with other options: found {Setting(given)}, expected {Setting(stored)}"
            );
        }
    }
}
