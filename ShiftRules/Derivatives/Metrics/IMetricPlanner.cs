using ShiftRules.Plans;

namespace ShiftRules.Derivatives;

/// <summary>One way to write the metric's entries in terms of experiments.</summary>
internal interface IMetricPlanner
{
    const string ExtraQubitNote =
        "The Hadamard tests need one extra qubit, which controls gates of the circuit. The overlap and projective methods need none.";

    void Fill(SymmetricForms entries);
}

/// <summary>A symmetric matrix of forms. An entry that is never touched is zero and costs nothing.</summary>
internal sealed class SymmetricForms(int size)
{
    private readonly OutcomePolynomial?[] _forms = new OutcomePolynomial?[size * size];

    public IReadOnlyList<OutcomePolynomial?> RowMajor => _forms;

    public OutcomePolynomial this[int k, int m] => _forms[(m * size) + k] = _forms[(k * size) + m] ??= new();
}
