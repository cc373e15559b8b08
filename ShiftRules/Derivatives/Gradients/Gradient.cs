using ShiftRules.Circuits;
using ShiftRules.Plans;

namespace ShiftRules.Derivatives;

/// <summary>First derivatives by shift rules.</summary>
public static class Gradient
{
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
        var (point, settings) = (problem.Point(at), (options ?? new()).Resolved());
        if (method == GradientMethod.Series && !settings.IsSampled)
        {
            throw new InputException(
                "the series rule draws its shifts at random: set PlanOptions.Shots or PlanOptions.Precision"
            );
        }

        // A plan with more circuits than the caps allow first takes fewer draws, and then the fewest circuits at any cost.
        var room = settings.Room;
        for (var maxDraws = MaxDraws; ; )
        {
            var draft = new PlanningContext(problem, point, new(settings, ProblemAnalysis.Of(problem).Partitions))
            {
                Outputs = point.Length,
            };
            var random = new RandomRules(draft, maxDraws);
            var chain = new ChainRule(draft, new(draft, random), method);
            DerivativeCandidate[] recipes = [.. point.Select((_, k) => chain.For(k))];
            var forms = Array.ConvertAll(recipes, recipe => recipe.Write().Merge());
            var circuits = random.MostDraws > 2 || draft.WeighsShots ? draft.Builder.Circuits(forms) : 0;
            if (circuits <= room)
            {
                AddNotes(draft, method, recipes, maxDraws < MaxDraws ? random.MostDraws : 0);
                RuleChoice Choice(OutcomePolynomial form, int k) =>
                    new(recipes[k].Method, form.Linear.Count, form.Norm);
                return draft.Builder.Build(forms, [.. forms.Select(Choice)]);
            }

            (maxDraws, settings) =
                random.MostDraws > 2
                    ? ((int)Math.Max(2, random.MostDraws * room / circuits), settings)
                    : (maxDraws, settings with { Prefer = Objective.Circuits });
        }
    }

    /// <summary>What the paper's rule and the decomposition would take for the same gradient.</summary>
    internal static IEnumerable<Baseline> Baselines(Problem problem, IReadOnlyList<double>? at, PlanOptions options) =>
        [
            Baseline.Of("general", 0, options, own => Plan(problem, at, GradientMethod.General, own)),
            Baseline.Of(
                "decomposition",
                2 * ProblemAnalysis.Of(problem).Axes.All.Sum(axis => axis.Words),
                options,
                own => Plan(problem, at, GradientMethod.Decomposition, own)
            ),
        ];

    private static void AddNotes(
        PlanningContext draft,
        GradientMethod method,
        DerivativeCandidate[] recipes,
        int cappedDraws
    )
    {
        var asked = method.ToString().ToLowerInvariant();
        var others = recipes.SelectMany(
            (recipe, k) =>
                recipe.Method.Split('+').Select(name => (Name: name, Parameter: draft.Problem.Circuit.Parameters[k]))
        );
        foreach (
            var same in others
                .Where(use =>
                    method != GradientMethod.Auto && use.Name != asked && use.Name != DerivativeCandidate.None.Method
                )
                .GroupBy(use => use.Name)
        )
        {
            var names =
                string.Join(", ", same.Take(5).Select(use => use.Parameter))
                + (same.Count() > 5 ? Invariant($" and {same.Count() - 5} more") : "");
            var cause = same.Key switch
            {
                "stochastic" => "a gate has the form exp(i(xG + F))",
                "bandwidth" => "the frequencies are too many or too close for the general rule",
                _ when method == GradientMethod.Stochastic => "a gate has no F, and so needs no split",
                _ => "a generator does not have three equally spaced eigenvalues",
            };
            draft.Builder.Note($"The {same.Key} rule is used for {names}: {cause}.");
        }

        if (cappedDraws is > 0 and < 8)
        {
            draft.Builder.Note(
                Invariant(
                    $"The caps leave only {cappedDraws} random draws a rule, so the standard errors are wide and rough."
                )
            );
        }
    }
}
