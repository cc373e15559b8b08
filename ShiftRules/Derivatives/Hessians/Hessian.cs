using ShiftRules.Circuits;
using ShiftRules.Plans;

namespace ShiftRules.Derivatives;

/// <summary>Second derivatives by shift rules.</summary>
public static class Hessian
{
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
        var (point, what, settings) = (problem.Point(at), hessian ?? new(), (options ?? new()).Resolved());
        var (n, entries) = (point.Length, what.DiagonalOnly ? point.Length : (long)point.Length * point.Length);
        Limits.Check(entries, Limits.Outputs, "numbers in one result");
        Attempt Try(bool splitsShortAxes)
        {
            var draft = new PlanningContext(problem, point, new(settings, ProblemAnalysis.Of(problem).Partitions))
            {
                Outputs = (int)entries,
            };
            var variables = new Variables(draft, what.Method, splitsShortAxes);
            return new(draft, variables, Write(draft, variables, what));
        }

        var best = Try(false);
        if (best.Variables.HasShortAxis)
        {
            var split = Try(true);
            best = split.Score(best).CompareTo(best.Score(best)) < 0 ? split : best;
        }

        // A plan with more circuits than the caps allow takes the fewest at any cost.
        if (
            best.Draft.WeighsShots
            && best.Draft.Builder.Circuits(best.Forms.OfType<OutcomePolynomial>().Distinct()) > settings.Room
        )
        {
            return Plan(problem, point, what, settings with { Prefer = Objective.Circuits });
        }

        return best.Draft.Builder.Build(best.Forms, all => new HessianEstimate(
            all.Slice(0, (int)entries),
            what.WithGradient ? all.Slice((int)entries, n) : null,
            what.WithValue ? all.Slice(all.Values.Length - 1, 1) : null
        ));
    }

    /// <summary>What the paper's rule and the decomposition would take for the same numbers.</summary>
    internal static IEnumerable<Baseline> Baselines(
        Problem problem,
        IReadOnlyList<double>? at,
        HessianOptions hessian,
        PlanOptions options
    )
    {
        var words = ProblemAnalysis.Of(problem).Axes.All.Select(axis => axis.Words).ToList();
        var pairs = hessian.DiagonalOnly ? words.Sum(count => count * count) : Math.Pow(words.Sum(), 2);
        return
        [
            Baseline.Of("general", 0, options, own =>
                Plan(problem, at, hessian with { Method = HessianMethod.General, Scheme = null }, own)
            ),
            Baseline.Of("decomposition", 2 * pairs, options, own =>
                Plan(problem, at, hessian with { Method = HessianMethod.Decomposition, Scheme = null }, own)
            ),
        ];
    }

    /// <summary>H_km = Σ J_uk J_vm ∂²E/∂u∂v + Σ ∂²u/∂x_k∂x_m ∂E/∂u over the variables, then the gradient and the value if wanted.</summary>
    private static OutcomePolynomial?[] Write(PlanningContext draft, Variables variables, HessianOptions what)
    {
        var n = draft.At.Length;
        var jacobian = Enumerable
            .Range(0, n)
            .Select(k => Combined(draft.Axes.Slopes(draft.At, k), variables))
            .ToArray();
        var bends = Bends(draft, variables, what.DiagonalOnly);
        var counts = Array.ConvertAll(jacobian, row => (double)row.Count);
        Limits.Check(
            what.DiagonalOnly ? counts.Sum(count => count * count) : Math.Pow(counts.Sum(), 2),
            4 * Limits.Outputs,
            "pairs of angles in one Hessian"
        );

        static double Largest(IEnumerable<List<(Variable Variable, double Factor)>> rows) =>
            rows.Select(row => row.Sum(use => Math.Abs(use.Factor))).DefaultIfEmpty().Max();
        var share =
            1
            / Math.Max(
                Math.Pow(Largest(jacobian), 2) + Largest(bends.Values),
                what.WithGradient ? Largest(jacobian) : 0
            );
        var bent = bends.Values.SelectMany(row => row.Select(use => use.Variable)).ToHashSet();
        var derivatives = new SecondOrder(draft, new(draft, what, share), variable =>
            what.WithGradient || bent.Contains(variable)
        );
        OutcomePolynomial Slopes(IEnumerable<(Variable Variable, double Factor)> row) =>
            row.Aggregate(new OutcomePolynomial(), (form, use) =>
                form.Add(derivatives.Slope(use.Variable), use.Factor)
            );

        var entries = new OutcomePolynomial?[what.DiagonalOnly ? n : n * n];
        for (var k = 0; k < n; k++)
        {
            for (var m = k; m < (what.DiagonalOnly ? k + 1 : n); m++)
            {
                var entry = bends.TryGetValue((k, m), out var bend) ? Slopes(bend) : null;
                foreach (var (u, left) in jacobian[k])
                {
                    foreach (var (v, right) in jacobian[m])
                    {
                        if (derivatives.Curvature(u, v) is { } curvature)
                        {
                            (entry ??= new()).Add(curvature, left * right);
                        }
                    }
                }

                entries[what.DiagonalOnly ? k : (k * n) + m] = entries[what.DiagonalOnly ? k : (m * n) + k] =
                    entry?.Merge();
            }
        }

        List<OutcomePolynomial?> forms = [.. entries];
        if (what.WithGradient)
        {
            forms.AddRange(jacobian.Select(Slopes));
        }

        if (what.WithValue)
        {
            forms.Add(Expectation.Write(draft.Builder, draft.Circuit, draft.Problem.Observable));
        }

        return [.. forms];
    }

    /// <summary>∂²u/∂x_k∂x_m for k ≤ m, where an angle that is not affine has any.</summary>
    private static Dictionary<(int K, int M), List<(Variable Variable, double Factor)>> Bends(
        PlanningContext draft,
        Variables variables,
        bool diagonalOnly
    ) =>
        (
            from axis in draft.Axes.All.Index()
            where !axis.Item.Angle.IsAffine
            from k in axis.Item.Angle.Parameters
            from m in axis.Item.Angle.Parameters
            where diagonalOnly ? k == m : k <= m
            let curvature = draft.Axes.Curvature(axis.Index, draft.At, k, m)
            where curvature != 0
            group (axis.Index, curvature) by (k, m)
        ).ToDictionary(entry => entry.Key, entry => Combined(entry, variables));

    /// <summary>A combination of axes as one of variables.</summary>
    private static List<(Variable Variable, double Factor)> Combined(
        IEnumerable<(int Axis, double Factor)> axes,
        Variables variables
    ) =>
        [
            .. from axis in axes
            from use in variables.OfAxis[axis.Axis]
            group axis.Factor * use.Factor by use.Variable into same
            where same.Sum() != 0
            select (same.Key, same.Sum()),
        ];

    private sealed record Attempt(PlanningContext Draft, Variables Variables, OutcomePolynomial?[] Forms)
    {
        private double Norm => Math.Sqrt(Forms.Sum(form => Math.Pow(form?.Norm ?? 0, 2)));

        /// <summary>The objective for the whole plan, with norms measured against another's.</summary>
        public (double, double) Score(Attempt other) =>
            Draft.Score(Draft.Builder.Evaluations(Forms.OfType<OutcomePolynomial>().Distinct()), Norm, other.Norm);
    }
}
