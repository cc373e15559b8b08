namespace ShiftRules.Derivatives;

/// <summary>How the metric tensor is measured.</summary>
public enum MetricMethod
{
    /// <summary>
    /// The whole tensor from the fewest circuits: mostly Hadamard tests that each read a whole layer of generators.
    /// </summary>
    Auto,

    /// <summary>
    /// Shift rules on the overlap with the unshifted state. No extra qubit, but up to twice the depth.
    /// </summary>
    Overlap,

    /// <summary>
    /// The same rules, with the overlap's real and imaginary part from Hadamard tests. One extra qubit.
    /// </summary>
    Hadamard,

    /// <summary>
    /// A linear combination of unitaries: one Hadamard test for each pair of Pauli words. One extra qubit.
    /// </summary>
    Lcu,

    /// <summary>Pauli words measured in mid-circuit, in place of the extra qubit.</summary>
    Projective,

    /// <summary>
    /// An approximation: only the blocks within each layer of commuting generators, from their covariances.
    /// </summary>
    Covariance,
}
