using System.Numerics;
using ShiftRules.Circuits;
using ShiftRules.Paulis;
using ShiftRules.Plans;
using ShiftRules.Rules;
using ShiftRules.Spectra;

namespace ShiftRules.Derivatives;

/// <summary>
/// Reads a whole layer of commuting generators in each circuit. Within a layer a covariance is a plain expectation
/// value. Between layers the earlier generator is applied under control, or measured in mid-circuit, or left out.
/// </summary>
internal sealed class LayerPlanner : CorrelationPlanner
{
    private readonly MetricMethod _method;
    private readonly RuleBook _rules;
    private readonly double _tolerance;
    private readonly BigInteger[] _cones;
    private readonly Source?[] _sources;
    private readonly PauliSum?[] _targets;
    private readonly Dictionary<PauliWord, PauliSum> _probes = [];

    /// <param name="builder">Takes the experiments.</param>
    /// <param name="tangents">The circuit and its parameters' directions.</param>
    /// <param name="method">Auto for Hadamard tests, or projective, or covariance.</param>
    /// <param name="tolerance">The bias allowed to a bandwidth rule, as a fraction of its bandwidth.</param>
    public LayerPlanner(PlanBuilder builder, Tangents tangents, MetricMethod method, double tolerance)
        : base(builder, tangents.Circuit, Layers.Join(tangents.Circuit, tangents.ByGate()))
    {
        _rules = tangents.Analysis.Rules;
        (_method, _tolerance, _cones, _sources, _targets) = (
            method,
            tolerance,
            Cones(),
            new Source?[Sites.Length],
            new PauliSum?[Sites.Length]
        );
        if (method == MetricMethod.Covariance)
        {
            builder.Note(
                "The covariance method is a block-diagonal approximation: it leaves out the terms between layers of commuting gates. "
                    + "The bias bound covers them."
            );
        }
    }

    protected override OutcomePolynomial Mean(int slot, PauliSum observable) =>
        observable.Terms.IsEmpty
            ? new OutcomePolynomial { Constant = observable.Constant }
            : new OutcomePolynomial().Add(Builder.Outcome(new(Circuit) { Length = slot + 1 }, observable));

    // The circuit starts from a product state.
    protected override bool AreIndependent(int early, int late) => (_cones[early] & _cones[late]).IsZero;

    protected override OutcomePolynomial? Correlation(int early, int late) =>
        _method switch
        {
            MetricMethod.Covariance => null,
            MetricMethod.Projective => Measured(Sites[early], Sites[late]),
            _ => Controlled(early, late),
        };

    /// <summary>The mean of B times an earlier result of P is Re⟨BP⟩.</summary>
    private OutcomePolynomial Measured(Site early, Site late)
    {
        Builder.Note(
            "The projective method measures in mid-circuit and goes on, which a target must support: the QIR base profile does not."
        );
        var form = new OutcomePolynomial();
        foreach (var (coefficient, word) in early.Generator.Terms)
        {
            var probe = _probes.TryGetValue(word, out var known) ? known : _probes[word] = PauliSum.Of(1, word);
            var experiment = new Experiment(Circuit)
            {
                Protocol = Protocol.Projective,
                Split = new(early.Slot, 0, probe),
                Length = late.Slot + 1,
            };
            form.Add(Builder.Outcome(experiment, late.Generator), coefficient);
        }

        return form;
    }

    /// <summary>With U applied under control, B times Y on the extra qubit has the mean Im⟨BU⟩.</summary>
    private OutcomePolynomial Controlled(int early, int late)
    {
        var (source, (_, slot, generator)) = (_sources[early] ??= Expand(Sites[early]), Sites[late]);
        var target = _targets[late] ??= PauliSum.SymmetricProduct(generator, PauliSum.Y(Circuit.Qubits));
        var form = new OutcomePolynomial { Bias = source.BiasBound * generator.Norm }.Add(
            Mean(slot, generator),
            source.Centre
        );
        foreach (var (shift, weight) in source.Terms)
        {
            form.Add(Builder.Outcome(Test(slot, shift), target), weight);
        }

        return form;
    }

    /// <summary>
    /// A generator word by word, or by a shift rule on exp(is(G - c)) if that is cheaper. The rule's frequencies are the
    /// eigenvalues of G - c themselves, not their differences.
    /// </summary>
    private Source Expand(Site site)
    {
        var (_, slot, generator) = site;
        var words = new Source(
            [.. generator.Terms.Select(term => (Insertion(slot, term.Word), term.Coefficient))],
            0,
            0
        );
        if (generator.Terms.Length <= 2 || !generator.IsCommuting)
        {
            return words;
        }

        var (centre, spectrum) = (0.0, Spectrum.UpTo(generator.Norm));
        if (Eigenvalues.Distinct(generator) is { } eigenvalues)
        {
            var middle = (eigenvalues.Min() + eigenvalues.Max()) / 2;
            (centre, spectrum) = new[] { middle, eigenvalues.MinBy(value => Math.Abs(value - middle)) }
                .Select(c => (Centre: c, Spectrum: Spectrum.Of(eigenvalues.Select(value => value - c))))
                .MinBy(option => option.Spectrum.Frequencies.Length);
        }

        var savesShots = Builder.Options.Prefer == Objective.Shots;
        var rule = _rules.Shortest(spectrum, 1, _tolerance, savesShots);
        var isCheaper = savesShots ? rule.Norm < 0.999 * generator.Norm : rule.Evaluations < generator.Terms.Length;
        var direction = new Direction([(slot, generator - (centre * PauliSum.Identity))]);
        var terms = rule.Shifts.Zip(rule.Coefficients, (shift, weight) => (new Shift(direction, shift), weight));
        return isCheaper ? new([.. terms], centre, rule.BiasBound) : words;
    }

    /// <summary>For each site, a bit for every qubit of the initial state that its generator can depend on.</summary>
    private BigInteger[] Cones()
    {
        BigInteger[] reach = [.. Enumerable.Range(0, Circuit.Qubits).Select(qubit => BigInteger.One << qubit)];
        BigInteger Union(IEnumerable<int> qubits) =>
            qubits.Aggregate(BigInteger.Zero, (cone, qubit) => cone | reach[qubit]);

        var (cones, done) = (new BigInteger[Sites.Length], 0);
        foreach (var (i, site) in Sites.Index())
        {
            for (; done < site.Slot; done++)
            {
                var (kind, qubits, exponent) = Circuit.Gates[done];
                IEnumerable<int[]> factors =
                    kind != GateKind.Exp
                        ?
                        [
                            [.. qubits],
                        ]
                    : exponent.IsCommuting
                        ? exponent.Terms.Select(term => Array.ConvertAll(term.Word.Factors(), factor => factor.Qubit))
                    : [exponent.Support()];

                // Commuting factors can come in any order, so they do not pass a cone on to each other.
                foreach (var (touched, cone) in factors.Select(touched => (touched, Union(touched))).ToList())
                {
                    Array.ForEach(touched, qubit => reach[qubit] |= cone);
                }
            }

            cones[i] = Union(site.Generator.Support());
        }

        return cones;
    }

    /// <summary>G = Centre + Σ weight × U / i, up to the bias bound, where U is what a shift applies.</summary>
    private sealed record Source((Shift Shift, double Weight)[] Terms, double Centre, double BiasBound);
}
