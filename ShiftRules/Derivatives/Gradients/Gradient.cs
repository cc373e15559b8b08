using ShiftRules.Circuits;
using ShiftRules.Plans;

namespace ShiftRules.Derivatives;

/// <summary>First derivatives by shift rules.</summary>
public static class Gradient
{
    /// <summary>The most draws that a random rule takes, where the caps leave room for them.</summary>
    private const int MaxDraws = 1024;

    /// <summary>Plans ∇E(x), one number for each parameter. It spends nothing on E(x).</summary>
    /// <param name="problem">The circuit and the observable.</param>
    /// <param name="at">The parameter values; by default the problem's own.</param>
    /// <param name="method">Which rules to use.</param>
    /// <param name="options">The accuracy wanted; by default, exact.</param>
    public static Plan<Estimate> Plan(
        Problem problem,
        IReadOnlyList<double>? at = null,
        GradientMethod method = GradientMethod.Auto,
        PlanOptions? options = null
    )
    {
        var point = problem.Point(at);
        options = (options ?? new()).Resolved();
        if (method == GradientMethod.Series && !options.IsSampled)
        {
            throw new InputException(
                "the series rule draws its shifts at random: set PlanOptions.Shots or PlanOptions.Precision"
            );
        }

        // An attempt chooses a rule for each parameter. The first one ignores the caps on circuits and shots.
        var attempt = new GradientAttempt(problem, point, method, options, MaxDraws);

        // While it has more circuits than the caps allow, and has something to give up, try again with less.
        while (options.HasCaps && attempt.CanShrink && attempt.Circuits > options.CircuitsAllowed)
        {
            attempt = attempt.Shrunk();
        }

        // If even the smallest attempt does not fit, this throws and says what it would need.
        return attempt.ToPlan().WithOrigin(new GradientRequest(problem, point, method, options));
    }

    /// <summary>What the paper's rule and the decomposition would take for the same gradient.</summary>
    internal static IEnumerable<Baseline> Baselines(Problem problem, IReadOnlyList<double>? at, PlanOptions options)
    {
        var rotations = ProblemAnalysis.Of(problem).Axes.All.Sum(axis => axis.Words);
        return
        [
            Baseline.Of(RuleNames.General, options, uncapped => Plan(problem, at, GradientMethod.General, uncapped)),
            Baseline.Of(
                RuleNames.Decomposition,
                options,
                uncapped => Plan(problem, at, GradientMethod.Decomposition, uncapped),
                roughEvaluations: 2 * rotations
            ),
        ];
    }
}
