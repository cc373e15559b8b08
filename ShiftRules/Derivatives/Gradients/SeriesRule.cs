using ShiftRules.Paulis;
using ShiftRules.Plans;
using ShiftRules.Rules;

namespace ShiftRules.Derivatives;

/// <summary>
/// The infinite series E' = Σ_k w_k [E(s_k) - E(-s_k)] of <see cref="DerivativeSeries"/>, which holds for any
/// frequencies up to a bandwidth Ω. Its first K terms are taken as they are. K more are drawn from the rest, each with
/// a probability in proportion to |w_k|. That has no bias, and the least possible norm, Ω.
/// </summary>
internal sealed class SeriesRule(PlanningContext context, RandomDraws draws)
{
    public DerivativeCandidate Create(Direction direction, double bandwidth, Func<PauliSum> observable)
    {
        OutcomePolynomial Difference(double shift, double weight) =>
            context.Apply(new ShiftRule(order: 1, [(shift, weight), (-shift, -weight)]), direction, observable());

        // The draws leave a variance of at most 4 (Ω|B|)² / (π⁴K³), and N shots one of at most (Ω|B|)² / N.
        var count = draws.Allow(Math.Cbrt(context.ShotsFor(bandwidth) / 3), usual: 8);
        return new(RuleNames.Series, Evaluations: 4 * count, RandomDraws.NormPenalty * bandwidth, () =>
        {
            var series = new OutcomePolynomial();
            for (var k = 0; k < count; k++)
            {
                var (shift, weight) = DerivativeSeries.Term(bandwidth, k);
                series.Add(Difference(shift, weight));
            }

            // A drawn term stands for the whole tail, so it has the tail's weight and its own sign.
            var random = draws.Take(count);
            var tailWeight = DerivativeSeries.TailWeight(bandwidth, from: count);
            var drawn = new OutcomePolynomial[count];
            for (var i = 0; i < count; i++)
            {
                var k = DerivativeSeries.DrawTerm(from: count, random.NextDouble());
                var (shift, weight) = DerivativeSeries.Term(bandwidth, k);
                drawn[i] = Difference(shift, Math.CopySign(tailWeight, weight));
            }

            return series.AddMean(drawn);
        });
    }
}
