using MathNet.Numerics;
using MathNet.Numerics.Integration;
using ShiftRules.Paulis;
using ShiftRules.Plans;
using ShiftRules.Rules;
using ShiftRules.Spectra;

namespace ShiftRules.Derivatives;

/// <summary>The two first-order rules whose circuits are drawn at random. Both are unbiased at the least norm.</summary>
/// <param name="draft">The plan they go into.</param>
/// <param name="maxDraws">The most draws for one rule, at least 2.</param>
internal sealed class RandomRules(PlanningContext draft, int maxDraws)
{
    /// <summary>About what the draws add to the standard error.</summary>
    private const double Penalty = 1.05;

    /// <summary>The most nodes of one quadrature panel.</summary>
    private const int MaxNodes = 20;

    // The streams before these are the rounds of shots.
    private long _stream = 2;

    /// <summary>The most draws of any rule that has been written.</summary>
    public int MostDraws { get; private set; }

    /// <summary>
    /// The stochastic rule for exp(iH), H = xG + F: a rule for G, applied inside the gate split at time t, averaged
    /// over t from 0 to 1. That is a function of bandwidth Ω = the spread of H.
    /// </summary>
    public DerivativeCandidate Stochastic(int gate, PauliSum generator, Func<PauliSum> observable, double share)
    {
        var (spectrum, bandwidth) = (
            Eigenvalues.Gaps(generator),
            Eigenvalues.Spread(draft.Circuit.Gates[gate].Exponent, new(1 << 16))
        );
        var rule = draft.Rules.Best(spectrum, 1, share / 2, generator.IsCommuting);
        var inserted = rule.Shifts.ToDictionary(shift => shift, shift => shift * generator);
        OutcomePolynomial At(double time) =>
            draft.Apply(rule, observable(), shift => new(draft.Circuit) { Split = new(gate, time, inserted[shift]) });
        if (spectrum.IsEmpty)
        {
            return DerivativeCandidate.None;
        }

        if (draft.Options.IsSampled)
        {
            // Two draws in each of equal strata leave a variance of at most Ω² (W|B|)² / (6 draws³).
            var draws =
                Draws(
                    Math.Cbrt(
                        bandwidth * bandwidth * draft.ShotsFor(rule.Norm) / (draft.Options.Precision is null ? 8 : 2)
                    ),
                    16
                )
                / 2
                * 2;
            return new("stochastic", (double)draws * rule.Evaluations, Penalty * rule.Norm, () =>
            {
                var (random, form) = (NewStream(draws), new OutcomePolynomial());
                for (var stratum = 0; stratum < draws; stratum += 2)
                {
                    form.AddMean(
                        [
                            At((stratum + (2 * random.NextDouble())) / draws),
                            At((stratum + (2 * random.NextDouble())) / draws),
                        ],
                        2.0 / draws
                    );
                }

                return form;
            });
        }

        var (panels, nodes, error) = Quadrature(
            bandwidth,
            draft.Tolerance(spectrum.Bandwidth, share / 2) / spectrum.Bandwidth
        );
        return new("stochastic", panels * nodes * rule.Evaluations, rule.Norm, () =>
        {
            Limits.Check(panels * nodes * rule.Evaluations, Limits.Experiments, "evaluations in one plan");
            var (points, form) = (
                new GaussLegendreRule(0, 1, nodes),
                new OutcomePolynomial { Bias = error * spectrum.Bandwidth * draft.Size }
            );
            for (var i = 0; i < panels * nodes; i++)
            {
                form.Add(
                    At(((i / nodes) + points.GetAbscissa(i % nodes)) / panels),
                    points.GetWeight(i % nodes) / panels
                );
            }

            return form;
        });
    }

    /// <summary>The exact series for a bandwidth W: its first K terms as they are, and K more drawn from the rest by weight.</summary>
    public DerivativeCandidate Series(Direction direction, double bandwidth, Func<PauliSum> observable)
    {
        // The draws leave a variance of at most 4 (W|B|)² / (π⁴K³).
        var draws = Draws(Math.Cbrt(draft.ShotsFor(bandwidth) / 3), 8);
        OutcomePolynomial Term(long k, double? size)
        {
            var (shift, weight) = BandwidthRules.SeriesTerm(bandwidth, k);
            weight = Math.CopySign(size ?? weight, weight);
            return draft.Apply(new(1, [(shift, weight), (-shift, -weight)]), direction, observable());
        }

        return new("series", 4 * draws, Penalty * bandwidth, () =>
        {
            var (random, tail) = (NewStream(draws), BandwidthRules.TailWeight(bandwidth, draws));
            return Enumerable
                .Range(0, draws)
                .Aggregate(new OutcomePolynomial(), (form, k) => form.Add(Term(k, null)))
                .AddMean([
                    .. Enumerable
                        .Range(0, draws)
                        .Select(_ => Term(BandwidthRules.DrawTerm(draws, random.NextDouble()), tail)),
                ]);
        });
    }

    /// <summary>
    /// Equal Gauss-Legendre panels that integrate a function of this bandwidth and of size 1 over [0, 1]. With n nodes
    /// on a panel of length h the error is at most (n!)⁴ (Ωh)²ⁿ / ((2n + 1) ((2n)!)³), by Bernstein's inequality.
    /// </summary>
    private static (double Panels, int Nodes, double Error) Quadrature(double bandwidth, double tolerance) =>
        Enumerable
            .Range(2, MaxNodes - 1)
            .Select(n =>
            {
                var factor =
                    Math.Pow(SpecialFunctions.Factorial(n), 4)
                    / (((2 * n) + 1) * Math.Pow(SpecialFunctions.Factorial(2 * n), 3));
                var panels = Math.Max(1, Math.Ceiling(bandwidth * Math.Pow(factor / tolerance, 0.5 / n)));
                return (Panels: panels, Nodes: n, Error: factor * Math.Pow(bandwidth / panels, 2 * n));
            })
            .MinBy(choice => choice.Panels * choice.Nodes);

    private int Draws(double wanted, int least) => (int)Math.Min(Math.Max(Math.Ceiling(wanted), least), maxDraws);

    private SeededRandom NewStream(int draws)
    {
        MostDraws = Math.Max(MostDraws, draws);
        return new(SeededRandom.Derive((ulong)draft.Options.Seed!.Value, _stream++));
    }
}
