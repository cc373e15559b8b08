using ShiftRules.Circuits;
using ShiftRules.Plans;

namespace ShiftRules.Optimizers;

/// <summary>
/// A digest of a run's problem, start, optimiser and accuracy. With the <see cref="PlanningChoices"/> and the seed,
/// these decide its course on a given back end. Checkpoints store the digest, so the digested text must not change.
/// </summary>
internal static class OptimizationFingerprint
{
    public static string Of(
        Problem problem,
        ImmutableArray<double> start,
        OptimizerOptions settings,
        PlanOptions options
    )
    {
        // The steps decide how shots are shared. An exact run can be given more of them later.
        var steps = options.IsSampled ? settings.Steps : null;
        return ProblemDigest.Of(
            problem,
            start,
            Invariant($"{settings.Optimizer} {settings.Budget} {settings.Convergence:R} {settings.LearningRate:R} ")
                + Invariant($"{settings.Method} {settings.Model} {problem.Maximize}"),
            Invariant($"{options.Shots} {options.Precision:R} {options.Tolerance:R} {steps} {problem.Observable}")
        );
    }
}
