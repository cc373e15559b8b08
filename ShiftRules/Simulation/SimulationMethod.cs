namespace ShiftRules.Simulation;

/// <summary>How the <see cref="LocalSimulator"/> holds a state.</summary>
public enum SimulationMethod
{
    /// <summary>State vectors, unless they do not fit or are estimated to take much longer than the other.</summary>
    Auto,

    /// <summary>Every amplitude of each light cone. Time and memory double with each qubit of a cone.</summary>
    StateVector,

    /// <summary>
    /// A matrix product state. Time and memory grow with the entanglement, and only linearly with width.
    /// </summary>
    MatrixProductState,
}
