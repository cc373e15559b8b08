namespace ShiftRules.Simulation.MatrixProduct;

/// <summary>How large a matrix product state may become.</summary>
/// <param name="MostBond">The largest bond.</param>
/// <param name="Cancellation">Stops the work.</param>
internal sealed record BondLimits(int MostBond, CancellationToken Cancellation)
{
    /// <summary>
    /// The complex numbers that one state may have, at 16 bytes each. It gets a sixteenth of the machine's memory,
    /// since a run also holds other forms of it, its environments and the products with a gate.
    /// </summary>
    public static double MostEntries => MachineBytes / 16.0 / 16;

    /// <summary>All the memory, and not what is free just now, so that a run is refused always or never.</summary>
    public static long MachineBytes { get; } = GC.GetGCMemoryInfo().TotalAvailableMemoryBytes;
}
