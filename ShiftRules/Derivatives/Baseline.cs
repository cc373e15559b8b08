using ShiftRules.Plans;

namespace ShiftRules.Derivatives;

/// <summary>What another method would take for the same numbers.</summary>
/// <param name="Method">Its name.</param>
/// <param name="Cost">Its evaluations and circuits; null where it cannot be planned.</param>
/// <param name="ShotBudget">N ε² / σ² of Eq. (14), as <see cref="PlanData.ShotBudget"/> gives it.</param>
/// <param name="Remark">Why it cannot be planned, or where it uses another rule; else empty.</param>
internal sealed record Baseline(string Method, Cost? Cost, double? ShotBudget, string Remark)
{
    /// <summary>Past this many evaluations, a plan is not made only to compare it.</summary>
    private const double MaxCompared = 100_000;

    /// <summary>Plans a method, to see its cost. Its shots are those of the precision, if there is one.</summary>
    /// <param name="method">Its name.</param>
    /// <param name="options">The options, whose caps are ignored.</param>
    /// <param name="makePlan">Plans the method with the options that it is given.</param>
    /// <param name="roughEvaluations">About how many evaluations it takes, if that may be very many.</param>
    public static Baseline Of(
        string method,
        PlanOptions options,
        Func<PlanOptions, Plan> makePlan,
        double roughEvaluations = 0
    )
    {
        if (roughEvaluations > MaxCompared)
        {
            return new(method, null, null, Invariant($"it takes about {roughEvaluations:N0} evaluations"));
        }

        try
        {
            var plan = makePlan(options with { Shots = null, MaxCircuits = null });
            return new(method, plan.Cost, plan.Data.ShotBudget(), string.Join(' ', plan.Notes));
        }
        catch (InputException refusal)
        {
            return new(method, null, null, refusal.Cause);
        }
    }
}
