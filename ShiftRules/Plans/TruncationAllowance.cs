using ShiftRules.Plans.Arranging;

namespace ShiftRules.Plans;

/// <summary>
/// How far a simulator's states may be from the true ones in one run of a plan, and how far they were. A state that is
/// off by δ moves ⟨B⟩ by at most 2δ|B|, just as after synthesis.
/// </summary>
internal sealed class TruncationAllowance(double allowed)
{
    /// <summary>No state is cut by more than this, however large the tolerance.</summary>
    private const double Coarsest = 0.1;

    private readonly Lock _lock = new();

    /// <summary>The distance δ that each state may have.</summary>
    public double Allowed => allowed;

    /// <summary>A bound on the distance of every state so far, apart from rounding.</summary>
    public double Reached { get; private set; }

    /// <summary>
    /// What fits in the part of its tolerance that a plan's rules leave. Null if it has no tolerance.
    /// </summary>
    public static TruncationAllowance? For(PlanData plan)
    {
        if (plan.Tolerance is not { } tolerance)
        {
            return null;
        }

        var allowed = Coarsest;
        foreach (var number in plan.EvaluationPlan.Polynomials)
        {
            var sensitivity = SynthesisError.Sensitivity(plan.EvaluationPlan, number, isSynthesised: null);
            if (sensitivity > 0)
            {
                allowed = Math.Min(allowed, 0.999 * Math.Max(0, tolerance - number.Bias) / sensitivity);
            }
        }

        return new(allowed);
    }

    /// <summary>Takes note of the largest distance in one batch. Safe on several threads.</summary>
    public void Report(double distance)
    {
        lock (_lock)
        {
            Reached = Math.Max(Reached, distance);
        }
    }
}
