using ShiftRules.Simulation.Kernels;

namespace ShiftRules.Simulation.Compilation;

/// <summary>Consecutive instructions of a compiled circuit: the bundles of one pass, or one block.</summary>
/// <param name="First">The number of its first instruction.</param>
/// <param name="Passes">The one pass of rotations, or the passes that sum a block's words.</param>
/// <param name="Block">The words of an exponential that do not commute, or null.</param>
internal sealed record CompiledStage(int First, List<TilePass> Passes, MaskWord[]? Block = null)
{
    /// <summary>The number of the first instruction after it.</summary>
    public int End => First + (Block is null ? Passes[0].Bundles.Length : 1);

    /// <summary>The state has 2^Width amplitudes during this stage.</summary>
    public int Width => Passes[0].Tiling.Width;

    /// <summary>For a pass of rotations, its <see cref="WorkOf"/>.</summary>
    public double Work => WorkOf(End - First, Width);

    /// <summary>
    /// The estimated work of a pass, in units of one bundle on one amplitude. Fetching the state costs about as much as
    /// two bundles.
    /// </summary>
    public static double WorkOf(double bundles, int width) => Math.ScaleB(bundles + 2, width);
}
