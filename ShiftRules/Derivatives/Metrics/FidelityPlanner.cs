using ShiftRules.Paulis;
using ShiftRules.Plans;
using ShiftRules.Rules;
using ShiftRules.Spectra;

namespace ShiftRules.Derivatives;

/// <summary>
/// The metric as the Hessian of f(x) = -|⟨ψ(x₀)|ψ(x)⟩|² / 2 at x₀, Eq. (45). The value f(x₀) = -1/2 needs no circuit.
/// </summary>
/// <param name="builder">Takes the experiments.</param>
/// <param name="tangents">The circuit and its parameters' directions.</param>
/// <param name="method">
/// Hadamard gets an overlap from Hadamard tests; overlap and auto from the inverse circuit. Only auto gives up the
/// paper's rule for equidistant frequencies where a bandwidth rule is shorter.
/// </param>
/// <param name="tolerance">The bias allowed to a bandwidth rule of order d, as a fraction of Ωᵈ.</param>
internal sealed class FidelityPlanner(PlanBuilder builder, Tangents tangents, MetricMethod method, double tolerance)
    : IMetricPlanner
{
    /// <summary>f stays within this of a constant.</summary>
    private const double HalfSpread = 0.25;

    // What a Hadamard test reads from the extra qubit, for the overlap's real and imaginary part.
    private readonly PauliSum[] _overlapParts =
        method == MetricMethod.Hadamard
            ? [PauliSum.X(tangents.Circuit.Qubits), PauliSum.Y(tangents.Circuit.Qubits)]
            : [];
    private readonly Dictionary<(SpectrumKey Spectrum, int Order), ShiftRule> _rules = [];

    public void Fill(MetricEntries entries)
    {
        MovingParameter[] moving =
        [
            .. from entry in tangents.Directions.Index()
            where entry.Item is not null && !entry.Item.Whole.Spectrum.IsEmpty
            select new MovingParameter(entry.Index, entry.Item!.Direction, entry.Item.Whole),
        ];
        Limits.Check(1.5 * moving.Length * (moving.Length - 1), Limits.Experiments, "evaluations in one plan");
        foreach (var k in moving)
        {
            AddRule(entries[k.Parameter, k.Parameter], Rule(k.Spectrum, order: 2), factor: 1, shift =>
                [builder.Shift(k.Direction, k.IsEven ? Math.Abs(shift) : shift)]
            );
        }

        for (var i = 0; i < moving.Length; i++)
        {
            for (var j = i + 1; j < moving.Length; j++)
            {
                AddMixed(entries, moving[i], moving[j]);
            }
        }

        if (method == MetricMethod.Hadamard)
        {
            builder.Note(IMetricPlanner.ExtraQubitNote);
        }
        else if (method == MetricMethod.Auto)
        {
            builder.Note(
                "Overlap circuits are the fewest here. "
                    + "They run the circuit and then its inverse, so they are up to twice as deep."
            );
        }
    }

    /// <summary>
    /// The shorter of two ways: the two first-order rules in turn, or the second derivative along a diagonal.
    /// </summary>
    private void AddMixed(MetricEntries entries, MovingParameter k, MovingParameter m)
    {
        var (unitK, unitM) = DiagonalUnits(k.Spectrum, m.Spectrum);
        var diagonal = Rule(k.Spectrum.Scaled(1 / unitK).Plus(m.Spectrum.Scaled(1 / unitM)), order: 2);
        var ruleOfK = Rule(k.Spectrum, order: 1);
        var ruleOfM = Rule(m.Spectrum, order: 1);
        var entry = entries[k.Parameter, m.Parameter];

        // The diagonal's shift 0 needs no circuit.
        var bothAreExact = ruleOfK.BiasBound == 0 && ruleOfM.BiasBound == 0;
        if (bothAreExact && ruleOfK.Evaluations * ruleOfM.Evaluations < diagonal.Evaluations - 1)
        {
            foreach (var (shiftOfK, coefficient) in ruleOfK.Shifts.Zip(ruleOfK.Coefficients))
            {
                AddRule(entry, ruleOfM, coefficient, shiftOfM =>
                    [builder.Shift(k.Direction, shiftOfK), builder.Shift(m.Direction, shiftOfM)]
                );
            }

            return;
        }

        // Eq. (36) in the units a and b: F_km = ab/2 × (g'' - F_kk / a² - F_mm / b²) for g(s) = f(s/a, s/b).
        AddRule(entry, diagonal, unitK * unitM / 2, shift =>
            [builder.Shift(k.Direction, shift / unitK), builder.Shift(m.Direction, shift / unitM)]
        );
        entry.Add(entries[k.Parameter, k.Parameter], -unitM / unitK / 2);
        entry.Add(entries[m.Parameter, m.Parameter], -unitK / unitM / 2);
    }

    /// <summary>
    /// The frequencies that a diagonal makes equal. In units of their base frequencies, two equidistant spectra add up
    /// to just R_k + R_m frequencies. Where that gives no exact rule, the bandwidths give the least norm.
    /// </summary>
    private (double K, double M) DiagonalUnits(Spectrum k, Spectrum m)
    {
        if (EquidistantRules.StepOf(k) is { } baseOfK && EquidistantRules.StepOf(m) is { } baseOfM)
        {
            var sums = Spectrum.Equidistant(k.Frequencies.Length + m.Frequencies.Length, 1);
            if (Rule(sums, order: 2).BiasBound == 0)
            {
                return (baseOfK, baseOfM);
            }
        }

        return (k.Bandwidth, m.Bandwidth);
    }

    private ShiftRule Rule(Spectrum spectrum, int order) => _rules.GetOrAdd((new(spectrum), order), _ =>
        {
            var book = tangents.Analysis.Rules;
            var keepsPapersRule = method != MetricMethod.Auto && EquidistantRules.StepOf(spectrum) is not null;
            return keepsPapersRule
                ? book.MostExact(spectrum, order)
                : book.Shortest(spectrum, order, tolerance, savesShots: builder.Options.Prefer == Objective.Shots);
        });

    /// <summary>Adds factor × Σ cᵢ f(sᵢ), where the caller says which steps a rule's shift sᵢ stands for.</summary>
    private void AddRule(
        OutcomePolynomial entry,
        ShiftRule rule,
        double factor,
        Func<double, ImmutableArray<Shift>> stepsAt
    )
    {
        entry.Bias += Math.Abs(factor) * rule.BiasBound * HalfSpread;
        for (var i = 0; i < rule.Evaluations; i++)
        {
            AddFidelity(entry, stepsAt(rule.Shifts[i]), -0.5 * factor * rule.Coefficients[i]);
        }
    }

    /// <summary>Adds weight × |⟨ψ(x₀)|ψ(x₀ + shifts)⟩|².</summary>
    private void AddFidelity(OutcomePolynomial entry, ImmutableArray<Shift> shifts, double weight)
    {
        if (shifts.All(shift => shift.Amount == 0))
        {
            entry.Constant += weight;
            return;
        }

        // The gates after the last shifted one cancel in the overlap.
        var experiment = new Experiment(tangents.Circuit, shifts)
        {
            Protocol = method == MetricMethod.Hadamard ? Protocol.HadamardTest : Protocol.Overlap,
            Length = 1 + shifts.Max(shift => shift.Direction.LastGate),
        };
        if (experiment.Protocol == Protocol.Overlap)
        {
            entry.Add(builder.Outcome(experiment), weight);
            return;
        }

        // The fidelity is Re² + Im² of the overlap.
        foreach (var part in _overlapParts)
        {
            var outcome = builder.Outcome(experiment, part);
            entry.AddProduct(outcome, outcome, weight);
        }
    }

    /// <summary>A parameter that changes the state.</summary>
    private sealed record MovingParameter(int Parameter, Direction Direction, ShiftAnalysis Analysis)
    {
        public Spectrum Spectrum => Analysis.Spectrum;

        /// <summary>
        /// Whether f is even in it. That holds if it acts as one exp(isG), whose overlap is ⟨exp(isG)⟩.
        /// </summary>
        public bool IsEven => Analysis.Blocks is [{ Kind: not BlockKind.Drift }];
    }
}
