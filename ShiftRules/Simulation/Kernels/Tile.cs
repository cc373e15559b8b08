namespace ShiftRules.Simulation.Kernels;

/// <summary>Where a tile's amplitudes lie: number i has the index Start, XORed with Axes[b] for each bit b of i.</summary>
internal readonly unsafe struct Tile(double* data, int start, int[] axes)
{
    private static readonly int[]?[] UnitAxes = new int[]?[Limits.StateQubits + 1];

    public double* Data => data;

    public int Start => start;

    public int[] Axes => axes;

    /// <summary>The first amplitude of a tile that is in one piece.</summary>
    public double* First => data + (2L * start);

    /// <summary>The axes of a tile in one piece.</summary>
    public static int[] Contiguous(int bits) =>
        UnitAxes[bits] ??= [.. Enumerable.Range(0, bits).Select(bit => 1 << bit)];

    public bool IsSame(Tile other) => data == other.Data && start == other.Start;
}
