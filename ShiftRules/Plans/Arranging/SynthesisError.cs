using ShiftRules.Circuits;
using ShiftRules.Plans.Combining;

namespace ShiftRules.Plans.Arranging;

/// <summary>
/// A gate whose terms do not commute reaches hardware as native gates that only approximate it. This says how close
/// they must come, and what bias is left.
/// </summary>
internal static class SynthesisError
{
    /// <summary>The error of a circuit that counts as rounding.</summary>
    private const double Finest = 1e-12;

    private const double Coarsest = 0.01;

    /// <summary>The plan, with the error allowed to each of its circuits.</summary>
    public static EvaluationPlan Allow(EvaluationPlan plan, PlanOptions options) =>
        plan.WithGateTolerance(Tolerance(plan, options));

    /// <summary>What synthesis adds to each polynomial's bias bound.</summary>
    public static ImmutableArray<double> Biases(EvaluationPlan plan)
    {
        bool[] isSynthesised = [.. plan.Evaluations.Select(evaluation => IsSynthesised(evaluation.Experiment))];
        var tolerance = plan.Evaluations.FirstOrDefault().GateTolerance;
        return [.. plan.Polynomials.Select(number => tolerance * Sensitivity(plan, number, isSynthesised))];
    }

    public static bool IsSynthesised(Experiment experiment) =>
        experiment.Lower().Gates.Exists(gate => !Synthesis.IsExact(gate.Exponent));

    /// <summary>The error that fits in the allowed bias, or else is lost in the shot noise or near rounding.</summary>
    private static double Tolerance(EvaluationPlan plan, PlanOptions options)
    {
        if (options.AllowedBias is not { } allowed)
        {
            return options.Shots is { } shots ? 0.005 / Math.Sqrt(shots) : 10 * Finest;
        }

        // Synthesis gets what the rules left of the allowed bias, and at least a hundredth of it.
        double Affordable(ResultPolynomial number) =>
            Math.Max(allowed - number.Bias, allowed / 100) / Sensitivity(plan, number, isSynthesised: null);

        var least = plan.Polynomials.Select(Affordable).DefaultIfEmpty().Min();
        return Math.Clamp(0.999 * least, Finest, Coarsest);
    }

    /// <summary>
    /// A number's error for each unit of synthesis error: a state that is off by δ moves ⟨B⟩ by at most 2δ|B|. Without
    /// <paramref name="isSynthesised"/>, every evaluation counts.
    /// </summary>
    public static double Sensitivity(EvaluationPlan plan, ResultPolynomial number, bool[]? isSynthesised)
    {
        var sum = 0.0;
        foreach (var (outcome, weight) in number.LargestSlopes(plan.Sizes))
        {
            if (isSynthesised is null || isSynthesised[plan.Owners[outcome]])
            {
                sum += 2 * Math.Abs(weight) * plan.Sizes[outcome];
            }
        }

        return sum;
    }
}
