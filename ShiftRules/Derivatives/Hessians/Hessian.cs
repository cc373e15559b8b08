using ShiftRules.Circuits;
using ShiftRules.Plans;

namespace ShiftRules.Derivatives;

/// <summary>Second derivatives by shift rules.</summary>
public static class Hessian
{
    /// <summary>With more axes, the general rule's 1.5 n² evaluations take seconds to plan, and are counted.</summary>
    private const int MostAxesPlanned = 250;

    /// <summary>Plans the Hessian of E at x.</summary>
    /// <param name="problem">The circuit and the observable.</param>
    /// <param name="at">The parameter values; by default the problem's own.</param>
    /// <param name="hessian">What to compute, and by which rules.</param>
    /// <param name="options">The accuracy wanted; by default, exact.</param>
    public static Plan<HessianEstimate> Plan(
        Problem problem,
        IReadOnlyList<double>? at = null,
        HessianOptions? hessian = null,
        PlanOptions? options = null
    )
    {
        var point = problem.Point(at);
        hessian ??= new();
        options = (options ?? new()).Resolved();

        var attempt = BestAttempt(problem, point, hessian, options);
        if (options.HasCaps && attempt.WeighsShots && attempt.CountCircuits() > options.CircuitsAllowed)
        {
            // The caps leave no room for circuits that are spent in order to save shots.
            attempt = BestAttempt(problem, point, hessian, options with { Prefer = Objective.Circuits });
        }

        return attempt.ToPlan().WithOrigin(new HessianRequest(problem, point, hessian, options));
    }

    /// <summary>What the paper's rule and the decomposition would take for the same numbers.</summary>
    internal static IEnumerable<Baseline> Baselines(
        Problem problem,
        IReadOnlyList<double>? at,
        HessianOptions hessian,
        PlanOptions options
    )
    {
        Func<PlanOptions, Plan> By(HessianMethod method) =>
            uncapped => Plan(problem, at, hessian with { Method = method, Scheme = null }, uncapped);

        var rotations = ProblemAnalysis.Of(problem).Axes.All.Select(axis => axis.Words).ToList();
        var pairs = HessianChainRule.CountPairs(rotations, hessian.DiagonalOnly);
        var counted =
            rotations.Count > MostAxesPlanned
                ? GeneralHessianCount.Of(problem, problem.Point(at), hessian, options)
                : null;
        return
        [
            counted ?? Baseline.Of(RuleNames.General, options, By(HessianMethod.General)),
            Baseline.Of(RuleNames.Decomposition, options, By(HessianMethod.Decomposition), roughEvaluations: 2 * pairs),
        ];
    }

    /// <summary>
    /// The better of two attempts: with every axis shifted as a whole, and with the short ones word by word.
    /// </summary>
    private static HessianAttempt BestAttempt(
        Problem problem,
        ImmutableArray<double> point,
        HessianOptions hessian,
        PlanOptions options
    )
    {
        var whole = new HessianAttempt(problem, point, hessian, options, splitsShortAxes: false);
        if (!whole.HasShortAxis)
        {
            return whole;
        }

        var split = new HessianAttempt(problem, point, hessian, options, splitsShortAxes: true);
        return split.IsBetterThan(whole) ? split : whole;
    }
}
