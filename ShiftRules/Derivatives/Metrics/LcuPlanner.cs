using ShiftRules.Paulis;
using ShiftRules.Plans;

namespace ShiftRules.Derivatives;

/// <summary>
/// The paper's baseline, a linear combination of unitaries: a Hadamard test for each word or pair of words, read from
/// the extra qubit alone.
/// </summary>
internal sealed class LcuPlanner(PlanBuilder builder, Tangents tangents)
    : CorrelationPlanner(builder, tangents.Circuit, tangents.LayersByGate())
{
    private readonly PauliSum _realPart = PauliSum.X(tangents.Circuit.Qubits);
    private readonly PauliSum _imaginaryPart = PauliSum.Y(tangents.Circuit.Qubits);

    protected override OutcomePolynomial Mean(int slot, PauliSum observable)
    {
        var mean = new OutcomePolynomial { Constant = observable.Constant };
        foreach (var (coefficient, word) in observable.Terms)
        {
            // ⟨P⟩ = Im⟨iP⟩.
            mean.Add(Builder.Outcome(HadamardTest(slot, Insertion(slot, word)), _imaginaryPart), coefficient);
        }

        return mean;
    }

    protected override OutcomePolynomial Correlation(int early, int late)
    {
        var a = Generators[early];
        var b = Generators[late];
        var correlation = new OutcomePolynomial();
        foreach (var p in a.Generator.Terms)
        {
            foreach (var q in b.Generator.Terms)
            {
                // Re⟨QP⟩ = -Re⟨iQ iP⟩.
                var test = HadamardTest(b.Slot, Insertion(a.Slot, p.Word), Insertion(b.Slot, q.Word));
                correlation.Add(Builder.Outcome(test, _realPart), -p.Coefficient * q.Coefficient);
            }
        }

        return correlation;
    }
}
