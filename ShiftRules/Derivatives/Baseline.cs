using ShiftRules.Plans;

namespace ShiftRules.Derivatives;

/// <summary>What another method would take for the same numbers.</summary>
/// <param name="Method">Its name.</param>
/// <param name="Cost">Its evaluations and circuits; null where it cannot be planned.</param>
/// <param name="ShotBudget">The paper's N ε² / σ², as <see cref="Batch.ShotBudget"/> gives it.</param>
/// <param name="Remark">Why it cannot be planned, or where it uses another rule; else empty.</param>
internal sealed record Baseline(string Method, Cost? Cost, double? ShotBudget, string Remark)
{
    /// <summary>Plans the method with these options, but for any cap. Its shots are those of the precision, if there is one.</summary>
    public static Baseline Of(string method, PlanOptions options, Func<PlanOptions, Plan> plan)
    {
        try
        {
            var made = plan(options with { Shots = null, MaxCircuits = null });
            return new(method, made.Cost, made.Batch.ShotBudget(), string.Join(' ', made.Notes));
        }
        catch (InputException refusal)
        {
            return new(method, null, null, refusal.Cause);
        }
    }
}
