using ShiftRules.Paulis;
using ShiftRules.Plans;
using ShiftRules.Rules;
using ShiftRules.Spectra;

namespace ShiftRules.Derivatives;

/// <summary>The metric as the Hessian of f(x) = -|⟨ψ(x₀)|ψ(x)⟩|² / 2 at x₀, where f = -1/2 is known.</summary>
/// <param name="builder">Takes the experiments.</param>
/// <param name="tangents">The circuit and its parameters' directions.</param>
/// <param name="method">Whether an overlap comes from the inverse circuit or from Hadamard tests.</param>
/// <param name="tolerance">The bias allowed to a bandwidth rule, as a fraction of W².</param>
/// <param name="keepsPapersRule">Whether equidistant frequencies keep their exact rule even where the bandwidth rule is shorter.</param>
internal sealed class FidelityPlanner(
    PlanBuilder builder,
    Tangents tangents,
    MetricMethod method,
    double tolerance,
    bool keepsPapersRule
) : IMetricPlanner
{
    /// <summary>f stays within this of a constant.</summary>
    private const double Spread = 0.25;

    private readonly PauliSum[] _ancilla =
        method == MetricMethod.Hadamard
            ? [PauliSum.X(tangents.Circuit.Qubits), PauliSum.Y(tangents.Circuit.Qubits)]
            : [];
    private readonly Dictionary<(string Spectrum, int Order), ShiftRule> _rules = [];

    public void Fill(SymmetricForms entries)
    {
        Line[] axes =
        [
            .. from entry in tangents.Directions.Index()
            where entry.Item is not null
            let whole = entry.Item!.Whole
            where !whole.Spectrum.IsEmpty
            select new Line(
                entry.Index,
                entry.Item!.Direction,
                whole.Spectrum,
                whole.Blocks is [{ Kind: not BlockKind.Drift }]
            ),
        ];
        Limits.Check(1.5 * axes.Length * (axes.Length - 1), Limits.Experiments, "evaluations in one plan");
        foreach (var axis in axes)
        {
            AddRule(entries[axis.Parameter, axis.Parameter], Rule(axis.Spectrum, 2), 1, s =>
                [builder.Shift(axis.Direction, axis.IsEven ? Math.Abs(s) : s)]
            );
        }

        for (var i = 0; i < axes.Length; i++)
        {
            for (var j = i + 1; j < axes.Length; j++)
            {
                AddMixed(entries, axes[i], axes[j]);
            }
        }

        if (method == MetricMethod.Hadamard)
        {
            builder.Note(IMetricPlanner.ExtraQubitNote);
        }
        else if (!keepsPapersRule)
        {
            builder.Note(
                "Overlap circuits are the fewest here. They run the circuit and then its inverse, so they are up to twice as deep."
            );
        }
    }

    /// <summary>The shorter of two rules: the second derivative along a diagonal, or the two first-order rules in turn.</summary>
    private void AddMixed(SymmetricForms entries, Line k, Line m)
    {
        // In units of their base frequencies, two equidistant spectra add up to just R_k + R_m frequencies.
        var (unitK, unitM) =
            (EquidistantRules.StepOf(k.Spectrum), EquidistantRules.StepOf(m.Spectrum)) is ({ } stepK, { } stepM)
            && Rule(Spectrum.Equidistant(k.Spectrum.Frequencies.Length + m.Spectrum.Frequencies.Length, 1), 2)
                is { BiasBound: 0 }
                ? (stepK, stepM)
                : (k.Spectrum.Bandwidth, m.Spectrum.Bandwidth);
        var diagonal = Rule(k.Spectrum.Scaled(1 / unitK).Plus(m.Spectrum.Scaled(1 / unitM)), 2);
        var (first, second, entry) = (Rule(k.Spectrum, 1), Rule(m.Spectrum, 1), entries[k.Parameter, m.Parameter]);
        if (
            first.BiasBound + second.BiasBound == 0
            && first.Evaluations * second.Evaluations < diagonal.Evaluations - 1
        )
        {
            foreach (var (shift, coefficient) in first.Shifts.Zip(first.Coefficients))
            {
                AddRule(entry, second, coefficient, s =>
                    [builder.Shift(k.Direction, shift), builder.Shift(m.Direction, s)]
                );
            }

            return;
        }

        AddRule(entry, diagonal, unitK * unitM / 2, s =>
            [builder.Shift(k.Direction, s / unitK), builder.Shift(m.Direction, s / unitM)]
        );
        entry
            .Add(entries[k.Parameter, k.Parameter], -unitM / unitK / 2)
            .Add(entries[m.Parameter, m.Parameter], -unitK / unitM / 2);
    }

    private ShiftRule Rule(Spectrum spectrum, int order)
    {
        var key = (
            string.Join(' ', spectrum.Frequencies.Append(spectrum.Bandwidth).Select(BitConverter.DoubleToInt64Bits)),
            order
        );
        if (!_rules.TryGetValue(key, out var rule))
        {
            _rules[key] = rule =
                keepsPapersRule && EquidistantRules.StepOf(spectrum) is not null
                    ? tangents.Analysis.Rules.MostExact(spectrum, order)
                    : tangents.Analysis.Rules.Shortest(
                        spectrum,
                        order,
                        tolerance,
                        builder.Options.Prefer == Objective.Shots
                    );
        }

        return rule;
    }

    private void AddRule(
        OutcomePolynomial form,
        ShiftRule rule,
        double factor,
        Func<double, ImmutableArray<Shift>> shiftsAt
    )
    {
        form.Bias += Math.Abs(factor) * rule.BiasBound * Spread;
        for (var i = 0; i < rule.Evaluations; i++)
        {
            AddFidelity(form, shiftsAt(rule.Shifts[i]), -0.5 * factor * rule.Coefficients[i]);
        }
    }

    private void AddFidelity(OutcomePolynomial form, ImmutableArray<Shift> shifts, double weight)
    {
        if (shifts.All(shift => shift.Amount == 0))
        {
            form.Constant += weight;
            return;
        }

        // The gates after the last shifted one cancel in the overlap.
        var experiment = new Experiment(tangents.Circuit, shifts)
        {
            Length = 1 + shifts.Max(shift => shift.Direction.LastGate),
        };
        if (method == MetricMethod.Overlap)
        {
            form.Add(builder.Outcome(experiment with { Protocol = Protocol.Overlap }), weight);
        }

        foreach (var part in _ancilla)
        {
            var outcome = builder.Outcome(experiment with { Protocol = Protocol.HadamardTest }, part);
            form.AddProduct(outcome, outcome, weight);
        }
    }

    /// <summary>A parameter's line. It is even if it has one generator, since the size of ⟨exp(isG)⟩ is even in s.</summary>
    private sealed record Line(int Parameter, Direction Direction, Spectrum Spectrum, bool IsEven);
}
