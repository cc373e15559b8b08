namespace ShiftRules.Simulation.MatrixProduct;

/// <summary>Consecutive tensors of a state, which may be all of them.</summary>
/// <param name="First">The site of the first.</param>
/// <param name="Tensors">At least one.</param>
/// <param name="Error">
/// A bound on the distance ‖ψ - ψ̃‖ of the whole state from the true one, apart from rounding.
/// </param>
internal sealed record ChainStretch(int First, SiteTensor[] Tensors, double Error = 0)
{
    public int Last => First + Tensors.Length - 1;

    /// <summary>|0...0⟩, which is canonical about every site.</summary>
    public static ChainStretch Zero(int sites) => new(0, [.. Enumerable.Repeat(SiteTensor.Zero, sites)]);
}
