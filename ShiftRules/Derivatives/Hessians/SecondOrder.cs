using ShiftRules.Paulis;
using ShiftRules.Plans;
using ShiftRules.Rules;
using ShiftRules.Spectra;

namespace ShiftRules.Derivatives;

/// <summary>The derivatives by variables, up to second order, as forms.</summary>
/// <param name="draft">The plan they go into.</param>
/// <param name="rules">Which rules to use.</param>
/// <param name="needsSlope">Whether a variable's first derivative is wanted too.</param>
internal sealed class SecondOrder(PlanningContext draft, CurvatureRules rules, Func<Variable, bool> needsSlope)
{
    private readonly Dictionary<(Variable, ShiftRule), OutcomePolynomial> _axial = [];

    public OutcomePolynomial Slope(Variable variable) => Along(variable, rules.Axial(variable, true).First!);

    /// <summary>∂²E/∂u∂v. It is zero if no term of the observable feels both.</summary>
    public OutcomePolynomial? Curvature(Variable u, Variable v)
    {
        if (u == v)
        {
            return Along(u, rules.Axial(u, needsSlope(u)).Second);
        }

        if (u.Terms?.Meets(v.Terms!) == false)
        {
            return null;
        }

        (u, v) = u.Number < v.Number ? (u, v) : (v, u);
        var (scheme, rule, other, a, b) = rules.Mixed(u, v);
        var observable = Observable(
            scheme == HessianScheme.Diagonal ? u.Terms?.Union(v.Terms!) : u.Terms?.Intersection(v.Terms!)
        );
        Experiment At(double s, double t) => new(draft.Circuit, Step(u, s), Step(v, t));
        OutcomePolynomial Diagonal(double sign) =>
            draft.Apply(rule, observable, shift => At(a * shift, sign * b * shift));

        // Along (a, ±b) the second derivative is a² H_uu ± 2ab H_uv + b² H_vv.
        var form = new OutcomePolynomial();
        switch (scheme)
        {
            case HessianScheme.Diagonal:
                return form.Add(Diagonal(1), 1 / (2 * a * b))
                    .Add(Along(u, rules.Second(u, needsSlope(u), a / (2 * b))), -a / (2 * b))
                    .Add(Along(v, rules.Second(v, needsSlope(v), b / (2 * a))), -b / (2 * a));
            case HessianScheme.TwoDiagonal:
                return form.Add(Diagonal(1), 1 / (4 * a * b)).Add(Diagonal(-1), -1 / (4 * a * b));
            default:
                // The error of u's rule on each of v's points, and that of v's rule on ∂E/∂u, which is at most W|B|.
                form.Bias = other!.BiasBound == 0 ? 0 : other.BiasBound * u.Spectrum.Bandwidth * draft.Size;
                foreach (var (t, weight) in other.Shifts.Zip(other.Coefficients))
                {
                    form.Add(draft.Apply(rule, observable, s => At(s, t)), weight);
                }

                return form;
        }
    }

    private PauliSum Observable(BitSet? terms) => terms is null ? draft.Observable.Whole : draft.Observable[terms];

    private Shift Step(Variable variable, double amount) =>
        draft.Builder.Shift(variable.Direction, variable.Folded(amount));

    private OutcomePolynomial Along(Variable variable, ShiftRule rule) =>
        _axial.TryGetValue((variable, rule), out var known)
            ? known
            : _axial[(variable, rule)] = draft.Apply(rule, Observable(variable.Terms), shift =>
                new(draft.Circuit, Step(variable, shift))
            );
}
