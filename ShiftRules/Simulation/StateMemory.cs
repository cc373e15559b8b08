namespace ShiftRules.Simulation;

/// <summary>Whether state vectors fit in this machine's memory, asked before any is allocated.</summary>
internal static class StateMemory
{
    /// <summary>Up to this width (64 MiB a vector), a few vectors are taken to fit anywhere.</summary>
    public const int SmallWidth = 22;

    public static bool Fits(int width, int vectors) =>
        width <= SmallWidth || (width <= Limits.StateQubits && Bytes(width, vectors) <= FreeBytes());

    public static void Require(int width, int vectors)
    {
        if (Fits(width, vectors))
        {
            return;
        }

        const double GiB = 1 << 30;
        var cause = Invariant($"the limit is {Limits.StateQubits}");
        if (width <= Limits.StateQubits)
        {
            cause =
                Invariant(
                    $"{vectors} state vector(s) of that size take {Bytes(width, vectors) / GiB:G3} GiB of memory "
                ) + Invariant($"where {FreeBytes() / GiB:F1} GiB are free");
        }

        throw new InputException(
            Invariant($"too many qubits for the local simulator: the state spans {width} or more, and {cause}. ")
                + "A dry run plans a circuit of any width, and another back end may run it"
        )
        {
            IsOutOfRoom = true,
        };
    }

    private static double Bytes(int width, int vectors) => Math.ScaleB(16.0 * vectors, width);

    /// <summary>
    /// The runtime notes the load at each collection. Its threshold is about 90 % of the machine's memory, or of a
    /// container's limit.
    /// </summary>
    private static double FreeBytes()
    {
        GC.Collect(0);
        var memory = GC.GetGCMemoryInfo();
        return Math.Max(0, memory.HighMemoryLoadThresholdBytes - memory.MemoryLoadBytes);
    }
}
