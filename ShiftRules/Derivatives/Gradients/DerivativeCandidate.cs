using ShiftRules.Plans;
using ShiftRules.Rules;

namespace ShiftRules.Derivatives;

/// <summary>A way to get one derivative, with its cost. It asks for no outcome until its form is written.</summary>
/// <param name="Method">The name of the rule, or the names of several joined by <c>+</c>.</param>
/// <param name="Evaluations">How many evaluations it takes.</param>
/// <param name="Norm">The sum of its weights' sizes, a little more where random draws add variance.</param>
/// <param name="Write">Makes the form.</param>
internal sealed record DerivativeCandidate(
    string Method,
    double Evaluations,
    double Norm,
    Func<OutcomePolynomial> Write
)
{
    /// <summary>For a derivative that is provably zero.</summary>
    public static DerivativeCandidate None { get; } = new("none", 0, 0, () => new());

    public static DerivativeCandidate Of(string method, ShiftRule rule, Func<OutcomePolynomial> write) =>
        rule.Evaluations == 0 ? None : new(method, rule.Evaluations, rule.Norm, write);

    public static DerivativeCandidate Sum(IEnumerable<(double Factor, DerivativeCandidate Recipe)> parts)
    {
        var used = parts.Where(part => part.Factor != 0 && part.Recipe != None).ToList();
        return used.Count == 0 ? None
            : used is [(1, var only)] ? only
            : new(
                string.Join(
                    '+',
                    used.Select(part => part.Recipe.Method).Distinct().SelectMany(names => names.Split('+')).Distinct()
                ),
                used.Sum(part => part.Recipe.Evaluations),
                used.Sum(part => Math.Abs(part.Factor) * part.Recipe.Norm),
                () =>
                    used.Aggregate(new OutcomePolynomial(), (form, part) => form.Add(part.Recipe.Write(), part.Factor))
            );
    }

    /// <summary>The same, but every call of <see cref="Write"/> gives one form, so that its random draws are shared.</summary>
    public DerivativeCandidate Once()
    {
        var form = new Lazy<OutcomePolynomial>(Write);
        return this == None ? this : this with { Write = () => form.Value };
    }
}
