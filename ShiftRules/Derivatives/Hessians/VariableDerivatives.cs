using ShiftRules.Paulis;
using ShiftRules.Plans;
using ShiftRules.Rules;
using ShiftRules.Spectra;

namespace ShiftRules.Derivatives;

/// <summary>Writes the first and second derivatives by a Hessian's variables as weighted sums of outcomes.</summary>
/// <param name="context">The plan they go into.</param>
/// <param name="rules">Which rules to use.</param>
/// <param name="needsSlope">Whether a variable's first derivative is wanted too.</param>
/// <param name="willMerge">Whether the experiments are likely to be merged.</param>
internal sealed class VariableDerivatives(
    PlanningContext context,
    CurvatureRules rules,
    Func<HessianVariable, bool> needsSlope,
    bool willMerge
)
{
    private readonly Dictionary<(HessianVariable, ShiftRule, PauliSum), OutcomePolynomial> _written = [];

    /// <summary>∂E/∂u.</summary>
    public OutcomePolynomial First(HessianVariable u) => Along(u, rules.Axial(u, withFirst: true).First!);

    /// <summary>H_uv = ∂²E/∂u∂v. It is null, for zero, if no term of the observable feels both.</summary>
    public OutcomePolynomial? Second(HessianVariable u, HessianVariable v)
    {
        if (u == v)
        {
            return Along(u, rules.Axial(u, needsSlope(u)).Second);
        }

        if (u.Terms is not null && !u.Terms.Meets(v.Terms!))
        {
            return null;
        }

        // H_uv and H_vu take the same experiments.
        if (u.Number > v.Number)
        {
            (u, v) = (v, u);
        }

        var mixed = rules.Mixed(u, v);
        return mixed.Scheme switch
        {
            HessianScheme.Diagonal => FromOneDiagonal(u, v, mixed),
            HessianScheme.TwoDiagonal => FromTwoDiagonals(u, v, mixed),
            _ => FromRepeatedRule(u, v, mixed),
        };
    }

    /// <summary>H_uv = (g₊'' - a² H_uu - b² H_vv) / 2ab. For a = b = 1 this is Eq. (36).</summary>
    private OutcomePolynomial FromOneDiagonal(HessianVariable u, HessianVariable v, MixedRule mixed)
    {
        // The terms that feel only one of the two must be read as well, to cancel their part in H_uu and H_vv. Merging
        // would need experiments of their own for them, so there they are left out of all three.
        var shared = willMerge ? TermsFeelingBoth(u, v) : null;
        var (a, b) = mixed.Slant;
        var diagonal = AlongDiagonal(u, v, mixed, sign: 1, shared ?? Observable(u.Terms?.Union(v.Terms!)));
        var alongU = Along(u, rules.SecondForWeight(u, needsSlope(u), a / (2 * b)), shared);
        var alongV = Along(v, rules.SecondForWeight(v, needsSlope(v), b / (2 * a)), shared);
        return new OutcomePolynomial()
            .Add(diagonal, 1 / (2 * a * b))
            .Add(alongU, -a / (2 * b))
            .Add(alongV, -b / (2 * a));
    }

    /// <summary>H_uv = (g₊'' - g₋'') / 4ab. For a = b = 1 this is Eq. (38).</summary>
    private OutcomePolynomial FromTwoDiagonals(HessianVariable u, HessianVariable v, MixedRule mixed)
    {
        var (a, b) = mixed.Slant;
        var observable = TermsFeelingBoth(u, v);
        var rising = AlongDiagonal(u, v, mixed, sign: 1, observable);
        var falling = AlongDiagonal(u, v, mixed, sign: -1, observable);
        return new OutcomePolynomial().Add(rising, 1 / (4 * a * b)).Add(falling, -1 / (4 * a * b));
    }

    /// <summary>H_uv = Σ_j d_j Σ_i c_i E(s_i, t_j), from the first-order rules (s, c) of u and (t, d) of v.</summary>
    private OutcomePolynomial FromRepeatedRule(HessianVariable u, HessianVariable v, MixedRule mixed)
    {
        var observable = TermsFeelingBoth(u, v);
        var ruleOfV = mixed.RuleOfV!;

        // Each inner sum brings the bias of u's rule. That of v's rule acts on ∂E/∂u, which is at most Ω_u |B|.
        var bias = ruleOfV.BiasBound == 0 ? 0 : ruleOfV.BiasBound * u.Spectrum.Bandwidth * context.ObservableSize;
        var sum = new OutcomePolynomial { Bias = bias };
        foreach (var (t, coefficient) in ruleOfV.Shifts.Zip(ruleOfV.Coefficients))
        {
            sum.Add(
                context.Apply(mixed.Rule, observable, s => new(context.Circuit, Step(u, s), Step(v, t))),
                coefficient
            );
        }

        return sum;
    }

    /// <summary>g±'' = a² H_uu ± 2ab H_uv + b² H_vv, where g±(s) shifts u by as and v by ±bs.</summary>
    private OutcomePolynomial AlongDiagonal(
        HessianVariable u,
        HessianVariable v,
        MixedRule mixed,
        int sign,
        PauliSum observable
    )
    {
        var (a, b) = mixed.Slant;
        return context.Apply(mixed.Rule, observable, s => new(context.Circuit, Step(u, a * s), Step(v, sign * b * s)));
    }

    /// <summary>
    /// A rule along one variable, by default for all its terms. Many entries use it, and it is written once.
    /// </summary>
    private OutcomePolynomial Along(HessianVariable u, ShiftRule rule, PauliSum? observable = null)
    {
        var read = observable ?? Observable(u.Terms);
        return _written.GetOrAdd((u, rule, read), _ =>
            context.Apply(rule, read, s => new(context.Circuit, Step(u, s)))
        );
    }

    private PauliSum TermsFeelingBoth(HessianVariable u, HessianVariable v) =>
        Observable(u.Terms?.Intersection(v.Terms!));

    private PauliSum Observable(BitSet? terms) => terms is null ? context.Observable.Whole : context.Observable[terms];

    private Shift Step(HessianVariable variable, double amount) =>
        context.Builder.Shift(variable.Direction, variable.Folded(amount));
}
