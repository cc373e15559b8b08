using ShiftRules.Paulis;
using ShiftRules.Plans;

namespace ShiftRules.Derivatives;

/// <summary>The paper's baseline: a Hadamard test for each Pauli word or pair of words, read from the extra qubit alone.</summary>
internal sealed class LcuPlanner(PlanBuilder builder, Tangents tangents)
    : CorrelationPlanner(builder, tangents.Circuit, tangents.ByGate())
{
    private readonly PauliSum _real = PauliSum.X(tangents.Circuit.Qubits);
    private readonly PauliSum _imaginary = PauliSum.Y(tangents.Circuit.Qubits);

    // ⟨P⟩ = Im⟨iP⟩.
    protected override OutcomePolynomial Mean(int slot, PauliSum observable) =>
        observable.Terms.Aggregate(new OutcomePolynomial { Constant = observable.Constant }, (form, term) =>
            form.Add(Builder.Outcome(Test(slot, Insertion(slot, term.Word)), _imaginary), term.Coefficient)
        );

    // Re⟨QP⟩ = -Re⟨iQ iP⟩.
    protected override OutcomePolynomial Correlation(int early, int late)
    {
        var (form, (_, from, first), (_, to, second)) = (new OutcomePolynomial(), Sites[early], Sites[late]);
        foreach (var p in first.Terms)
        {
            foreach (var q in second.Terms)
            {
                form.Add(
                    Builder.Outcome(Test(to, Insertion(from, p.Word), Insertion(to, q.Word)), _real),
                    -p.Coefficient * q.Coefficient
                );
            }
        }

        return form;
    }
}
