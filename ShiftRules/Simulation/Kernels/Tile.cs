namespace ShiftRules.Simulation.Kernels;

/// <summary>
/// Where a tile's amplitudes lie in memory: number i has the index Start, XORed with Axes[b] for each bit b of i.
/// </summary>
internal readonly unsafe struct Tile(double* data, int start, int[] axes)
{
    private static readonly int[]?[] ContiguousAxesByBits = new int[]?[Limits.StateQubits + 1];

    /// <summary>The amplitude with the index 0.</summary>
    public double* Data => data;

    public int Start => start;

    public int[] Axes => axes;

    /// <summary>The first amplitude of a contiguous tile.</summary>
    public double* First => data + (2L * start);

    /// <summary>The axes 1, 2, 4, ... of a tile whose amplitudes are all neighbours.</summary>
    public static int[] ContiguousAxes(int bits)
    {
        ContiguousAxesByBits[bits] ??= [.. Enumerable.Range(0, bits).Select(bit => 1 << bit)];
        return ContiguousAxesByBits[bits]!;
    }

    public bool IsSame(Tile other) => data == other.Data && start == other.Start;
}
