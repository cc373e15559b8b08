using MathNet.Numerics;
using MathNet.Numerics.Integration;
using ShiftRules.Paulis;
using ShiftRules.Plans;
using ShiftRules.Rules;
using ShiftRules.Spectra;

namespace ShiftRules.Derivatives;

/// <summary>
/// The stochastic rule for a gate exp(iH) with H = xG + F, Eq. (33): E' = ∫₀¹ D(t) dt. Here D(t) = Σ cᵢ E(sᵢ, t) is a
/// shift rule for G alone, and E(s, t) has exp(isG) inside the gate, which is split at the time t. The size of D is at
/// most Ω |B| for G's bandwidth Ω. Its frequencies in t are at most Λ, the spread of the levels of H.
/// </summary>
internal sealed class StochasticRule(PlanningContext context, RandomDraws draws)
{
    /// <summary>The most nodes of one quadrature panel.</summary>
    private const int MaxNodes = 20;

    /// <summary>The rule with random times if the plan has shots, and with a quadrature if it is exact.</summary>
    /// <param name="gate">The gate's position.</param>
    /// <param name="generator">G.</param>
    /// <param name="observable">What to read.</param>
    /// <param name="share">
    /// The part of a number's tolerance to use: half in the shift rule, half in the integral.
    /// </param>
    public DerivativeCandidate Create(int gate, PauliSum generator, Func<PauliSum> observable, double share)
    {
        var spectrum = Eigenvalues.Gaps(generator);
        if (spectrum.IsEmpty)
        {
            return DerivativeCandidate.Zero;
        }

        var spread = Eigenvalues.Spread(context.Circuit.Gates[gate].Exponent, new WorkAllowance(1 << 16));
        var rule = context.Rules.Best(spectrum, order: 1, share / 2, generator.IsCommuting);
        var inserted = rule.Shifts.ToDictionary(shift => shift, shift => shift * generator);
        OutcomePolynomial Integrand(double time) =>
            context.Apply(rule, observable(), shift =>
                new(context.Circuit) { Split = new(gate, time, inserted[shift]) }
            );

        return context.Options.IsSampled
            ? AtRandomTimes(Integrand, rule, spread)
            : ByQuadrature(Integrand, rule, spread, spectrum.Bandwidth, share / 2);
    }

    /// <summary>
    /// The fewest Gauss-Legendre nodes, on equal panels, that integrate a function of size 1 and bandwidth Λ over
    /// [0, 1]. With n nodes on panels of length h the error is at most (n!)⁴ (Λh)²ⁿ / ((2n + 1) ((2n)!)³), since by
    /// Bernstein's inequality the derivative of order 2n is at most Λ²ⁿ.
    /// </summary>
    private static (double Panels, int Nodes, double Error) ChooseQuadrature(double spread, double tolerance) =>
        Enumerable
            .Range(2, MaxNodes - 1)
            .Select(n =>
            {
                var numerator = Math.Pow(SpecialFunctions.Factorial(n), 4);
                var factor = numerator / (((2 * n) + 1) * Math.Pow(SpecialFunctions.Factorial(2 * n), 3));
                var panels = Math.Max(1, Math.Ceiling(spread * Math.Pow(factor / tolerance, 0.5 / n)));
                return (Panels: panels, Nodes: n, Error: factor * Math.Pow(spread / panels, 2 * n));
            })
            .MinBy(choice => choice.Panels * choice.Nodes);

    /// <summary>Cuts [0, 1] into K/2 equal stretches, and draws two times from each. That has no bias.</summary>
    private DerivativeCandidate AtRandomTimes(Func<double, OutcomePolynomial> integrand, ShiftRule rule, double spread)
    {
        // The draws leave a variance of at most Λ² (Ω|B|)² / (6K³), and N shots one of at most (Ω|B|)² / N. So K grows
        // as the cube root of Λ²N. A precision is a promise, and gets the larger margin.
        var margin = context.Options.Precision is null ? 8 : 2;
        var wanted = Math.Cbrt(spread * spread * context.ShotsFor(rule.Norm) / margin);
        var stretches = draws.Allow(wanted, usual: 16) / 2;
        var count = 2 * stretches;
        return new(RuleNames.Stochastic, (double)count * rule.Evaluations, RandomDraws.NormPenalty * rule.Norm, () =>
        {
            var random = draws.Take(count);
            var integral = new OutcomePolynomial();
            for (var stretch = 0; stretch < stretches; stretch++)
            {
                var first = integrand((stretch + random.NextDouble()) / stretches);
                var second = integrand((stretch + random.NextDouble()) / stretches);
                integral.AddMean([first, second], 1.0 / stretches);
            }

            return integral;
        });
    }

    private DerivativeCandidate ByQuadrature(
        Func<double, OutcomePolynomial> integrand,
        ShiftRule rule,
        double spread,
        double bandwidth,
        double share
    )
    {
        var (panels, nodes, error) = ChooseQuadrature(spread, context.Tolerance(bandwidth, share) / bandwidth);
        var evaluations = panels * nodes * rule.Evaluations;
        return new(RuleNames.Stochastic, evaluations, rule.Norm, () =>
        {
            Limits.Check(evaluations, Limits.Experiments, "evaluations in one plan");
            var quadrature = new GaussLegendreRule(0, 1, nodes);
            var integral = new OutcomePolynomial { Bias = error * bandwidth * context.ObservableSize };
            for (var panel = 0; panel < panels; panel++)
            {
                for (var node = 0; node < nodes; node++)
                {
                    var time = (panel + quadrature.GetAbscissa(node)) / panels;
                    integral.Add(integrand(time), quadrature.GetWeight(node) / panels);
                }
            }

            return integral;
        });
    }
}
