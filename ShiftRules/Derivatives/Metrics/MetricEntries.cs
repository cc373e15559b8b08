using ShiftRules.Plans;

namespace ShiftRules.Derivatives;

/// <summary>A symmetric matrix of polynomials. An entry that is never touched is zero and costs nothing.</summary>
internal sealed class MetricEntries(int size)
{
    private readonly OutcomePolynomial?[] _entries = new OutcomePolynomial?[size * size];

    public IReadOnlyList<OutcomePolynomial?> RowMajor => _entries;

    /// <summary>The one polynomial that stands at both (k, m) and (m, k), for the caller to add to.</summary>
    public OutcomePolynomial this[int k, int m]
    {
        get
        {
            var entry = _entries[(k * size) + m] ?? new();
            _entries[(k * size) + m] = entry;
            _entries[(m * size) + k] = entry;
            return entry;
        }
    }
}
