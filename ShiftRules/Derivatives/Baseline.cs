using ShiftRules.Plans;

namespace ShiftRules.Derivatives;

/// <summary>What another method would take for the same numbers.</summary>
/// <param name="Method">Its name.</param>
/// <param name="Cost">Its evaluations and circuits; null where it cannot be planned.</param>
/// <param name="ShotBudget">The paper's N ε² / σ², as <see cref="PlanData.ShotBudget"/> gives it.</param>
/// <param name="Remark">Why it cannot be planned, or where it uses another rule; else empty.</param>
internal sealed record Baseline(string Method, Cost? Cost, double? ShotBudget, string Remark)
{
    /// <summary>Past this many evaluations, a plan is not made only to compare it.</summary>
    private const double MaxCompared = 100_000;

    /// <summary>Plans a method, to see its cost. Its shots are those of the precision, if there is one.</summary>
    /// <param name="method">Its name.</param>
    /// <param name="about">About how many evaluations it takes, if that may be very many.</param>
    /// <param name="options">The options, whose caps are ignored.</param>
    /// <param name="plan">Makes the plan.</param>
    public static Baseline Of(string method, double about, PlanOptions options, Func<PlanOptions, Plan> plan)
    {
        if (about > MaxCompared)
        {
            return new(method, null, null, Invariant($"it takes about {about:N0} evaluations"));
        }

        try
        {
            var made = plan(options with { Shots = null, MaxCircuits = null });
            return new(method, made.Cost, made.Data.ShotBudget(), string.Join(' ', made.Notes));
        }
        catch (InputException refusal)
        {
            return new(method, null, null, refusal.Cause);
        }
    }
}
