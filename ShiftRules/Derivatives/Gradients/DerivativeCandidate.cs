using ShiftRules.Plans;
using ShiftRules.Rules;

namespace ShiftRules.Derivatives;

/// <summary>
/// A way to get one derivative, with its cost. Nothing enters the plan until <paramref name="Write"/> is called, so a
/// candidate that loses a comparison leaves no trace.
/// </summary>
/// <param name="Name">One of <see cref="RuleNames"/>, or several joined by <c>+</c>.</param>
/// <param name="Evaluations">How many evaluations it takes.</param>
/// <param name="Norm">The sum of its weights' sizes, a little more where random draws add variance.</param>
/// <param name="Write">Asks the plan's builder for the outcomes, and returns the derivative in terms of them.</param>
internal sealed record DerivativeCandidate(string Name, double Evaluations, double Norm, Func<OutcomePolynomial> Write)
{
    /// <summary>For a derivative that is provably zero.</summary>
    public static DerivativeCandidate Zero { get; } = new(RuleNames.None, 0, 0, () => new());

    /// <summary>The names of the rules that it is made of.</summary>
    public string[] Names => Name.Split('+');

    private bool IsZero => ReferenceEquals(this, Zero);

    /// <summary>The candidate that applies one shift rule.</summary>
    public static DerivativeCandidate Of(string name, ShiftRule rule, Func<OutcomePolynomial> write) =>
        rule.Evaluations == 0 ? Zero : new(name, rule.Evaluations, rule.Norm, write);

    public static DerivativeCandidate Sum(IEnumerable<DerivativeCandidate> parts) =>
        WeightedSum(parts.Select(part => (1.0, part)));

    public static DerivativeCandidate WeightedSum(IEnumerable<(double Factor, DerivativeCandidate Candidate)> parts)
    {
        var used = parts.Where(part => part.Factor != 0 && !part.Candidate.IsZero).ToList();
        if (used.Count == 0)
        {
            return Zero;
        }

        if (used is [(1, var only)])
        {
            return only;
        }

        var names = used.DistinctBy(part => part.Candidate.Name).SelectMany(part => part.Candidate.Names).Distinct();
        var evaluations = used.Sum(part => part.Candidate.Evaluations);
        var norm = used.Sum(part => Math.Abs(part.Factor) * part.Candidate.Norm);
        return new(string.Join('+', names), evaluations, norm, () =>
        {
            var sum = new OutcomePolynomial();
            used.ForEach(part => sum.Add(part.Candidate.Write(), part.Factor));
            return sum;
        });
    }

    /// <summary>The same, but written only once however often it is used, so that all uses share its draws.</summary>
    public DerivativeCandidate WrittenOnce()
    {
        var written = new Lazy<OutcomePolynomial>(Write);
        return IsZero ? this : this with { Write = () => written.Value };
    }
}
