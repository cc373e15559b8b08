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
    private readonly double _tolerance;
    private readonly RuleBook _rules;

    // These three have an entry for each generator. Experiments and observables merge by reference, so each is made
    // only once.
    private readonly BigInteger[] _initialQubits;
    private readonly UnitaryExpansion?[] _expansions;
    private readonly PauliSum?[] _timesExtraY;
    private readonly Dictionary<PauliWord, PauliSum> _measuredWords = [];

    /// <param name="builder">Takes the experiments.</param>
    /// <param name="tangents">The circuit and its parameters' directions.</param>
    /// <param name="method">Auto for Hadamard tests, or projective, or covariance.</param>
    /// <param name="tolerance">The bias allowed to a bandwidth rule, as a fraction of its bandwidth.</param>
    public LayerPlanner(PlanBuilder builder, Tangents tangents, MetricMethod method, double tolerance)
        : base(builder, tangents.Circuit, LayerJoiner.Join(tangents.Circuit, tangents.LayersByGate()))
    {
        _method = method;
        _tolerance = tolerance;
        _rules = tangents.Analysis.Rules;
        _initialQubits = FindInitialQubits();
        _expansions = new UnitaryExpansion?[Generators.Length];
        _timesExtraY = new PauliSum?[Generators.Length];
        if (method == MetricMethod.Covariance)
        {
            builder.Note(
                "The covariance method is a block-diagonal approximation: "
                    + "it leaves out the terms between layers of commuting gates. The bias bound covers them."
            );
        }
    }

    protected override OutcomePolynomial Mean(int slot, PauliSum observable) =>
        observable.Terms.IsEmpty
            ? new OutcomePolynomial { Constant = observable.Constant }
            : new OutcomePolynomial().Add(Builder.Outcome(new(Circuit) { Length = slot + 1 }, observable));

    // The circuit starts from a product state, in which different qubits are independent.
    protected override bool AreIndependent(int early, int late) =>
        (_initialQubits[early] & _initialQubits[late]).IsZero;

    protected override OutcomePolynomial? Correlation(int early, int late) =>
        _method switch
        {
            MetricMethod.Covariance => null,
            MetricMethod.Projective => ByMeasuring(Generators[early], Generators[late]),
            _ => ByControlling(early, late),
        };

    /// <summary>The qubits of each factor of a gate, where the factors commute.</summary>
    private static IEnumerable<int[]> QubitsOfFactors(BoundGate gate)
    {
        if (gate.Kind != GateKind.Exp)
        {
            return [gate.Qubits.ToArray()];
        }

        return gate.Exponent.IsCommuting
            ? gate.Exponent.Terms.Select(term => Array.ConvertAll(term.Word.Factors(), factor => factor.Qubit))
            : [gate.Exponent.Support()];
    }

    /// <summary>
    /// The centre c for which the levels of G - c have the fewest different sizes, with those sizes as a spectrum. It
    /// tries the midpoint of the levels, and the level nearest to that.
    /// </summary>
    private static (double Centre, Spectrum Spectrum) CentredLevels(PauliSum generator)
    {
        if (Eigenvalues.Distinct(generator) is not { } levels)
        {
            return (0, Spectrum.UpTo(generator.Norm));
        }

        var middle = (levels.Min() + levels.Max()) / 2;
        double[] centres = [middle, levels.MinBy(level => Math.Abs(level - middle))];
        return centres
            .Select(centre => (Centre: centre, Spectrum: Spectrum.Of(levels.Select(level => level - centre))))
            .MinBy(option => option.Spectrum.Frequencies.Length);
    }

    /// <summary>Measures each word P of A in mid-circuit. The mean of B times that result is Re⟨BP⟩.</summary>
    private OutcomePolynomial ByMeasuring(SlotGenerator a, SlotGenerator b)
    {
        Builder.Note(
            "The projective method measures in mid-circuit and goes on, which a target must support: "
                + "the QIR base profile does not."
        );
        var correlation = new OutcomePolynomial();
        foreach (var (coefficient, word) in a.Generator.Terms)
        {
            var measured = _measuredWords.GetOrAdd(word, static key => PauliSum.Of(1, key));
            var experiment = new Experiment(Circuit)
            {
                Protocol = Protocol.Projective,
                Split = new(a.Slot, Time: 0, measured),
                Length = b.Slot + 1,
            };
            correlation.Add(Builder.Outcome(experiment, b.Generator), coefficient);
        }

        return correlation;
    }

    /// <summary>
    /// With A = c + Σ w U / i, it is Re⟨BA⟩ = c⟨B⟩ + Σ w Im⟨BU⟩. Each Im⟨BU⟩ is the mean of B times Y on the extra
    /// qubit, in a Hadamard test that applies U under control.
    /// </summary>
    private OutcomePolynomial ByControlling(int early, int late)
    {
        var b = Generators[late];
        _expansions[early] ??= Expand(Generators[early]);
        _timesExtraY[late] ??= PauliSum.SymmetricProduct(b.Generator, PauliSum.Y(Circuit.Qubits));

        var a = _expansions[early]!;
        var correlation = new OutcomePolynomial { Bias = a.BiasBound * b.Generator.Norm };
        correlation.Add(Mean(b.Slot, b.Generator), a.Centre);
        foreach (var (shift, weight) in a.Terms)
        {
            correlation.Add(Builder.Outcome(HadamardTest(b.Slot, shift), _timesExtraY[late]), weight);
        }

        return correlation;
    }

    /// <summary>
    /// A generator G word by word, or by a shift rule if that is cheaper: i(G - c) is the derivative of exp(is(G - c))
    /// at s = 0. The rule's frequencies are the levels of G - c themselves, not their differences.
    /// </summary>
    private UnitaryExpansion Expand(SlotGenerator own)
    {
        var generator = own.Generator;
        var words = generator.Terms.Select(term => (Insertion(own.Slot, term.Word), term.Coefficient));
        var wordByWord = new UnitaryExpansion([.. words], Centre: 0, BiasBound: 0);
        if (generator.Terms.Length <= 2 || !generator.IsCommuting)
        {
            return wordByWord;
        }

        var (centre, spectrum) = CentredLevels(generator);
        var savesShots = Builder.Options.Prefer == Objective.Shots;
        var rule = _rules.Shortest(spectrum, order: 1, _tolerance, savesShots);
        var isCheaper = savesShots ? rule.Norm < 0.999 * generator.Norm : rule.Evaluations < generator.Terms.Length;
        if (!isCheaper)
        {
            return wordByWord;
        }

        var direction = new Direction([(own.Slot, generator - (centre * PauliSum.Identity))]);
        var shifts = rule.Shifts.Zip(rule.Coefficients, (shift, weight) => (new Shift(direction, shift), weight));
        return new([.. shifts], centre, rule.BiasBound);
    }

    /// <summary>For each generator, a bit for every qubit of the initial state that it can depend on.</summary>
    private BigInteger[] FindInitialQubits()
    {
        // The same for each qubit, after the gates that have been passed.
        BigInteger[] ofQubit = [.. Enumerable.Range(0, Circuit.Qubits).Select(qubit => BigInteger.One << qubit)];
        BigInteger Union(int[] qubits) => qubits.Aggregate(BigInteger.Zero, (union, qubit) => union | ofQubit[qubit]);

        var ofGenerator = new BigInteger[Generators.Length];
        var passed = 0;
        foreach (var (position, own) in Generators.Index())
        {
            for (; passed < own.Slot; passed++)
            {
                // Commuting factors can come in any order, so they pass nothing on to each other.
                var factors = QubitsOfFactors(Circuit.Gates[passed]).Select(qubits => (qubits, Union(qubits))).ToList();
                foreach (var (qubits, union) in factors)
                {
                    Array.ForEach(qubits, qubit => ofQubit[qubit] |= union);
                }
            }

            ofGenerator[position] = Union(own.Generator.Support());
        }

        return ofGenerator;
    }

    /// <summary>
    /// A generator as Centre + Σ weight × U / i, up to the bias bound, where U is what a shift applies.
    /// </summary>
    private sealed record UnitaryExpansion((Shift Shift, double Weight)[] Terms, double Centre, double BiasBound);
}
