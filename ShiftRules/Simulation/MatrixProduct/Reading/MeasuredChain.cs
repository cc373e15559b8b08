using ShiftRules.Paulis;
using ShiftRules.Plans;
using ShiftRules.Simulation.Execution;

namespace ShiftRules.Simulation.MatrixProduct;

/// <summary>
/// Right-canonical tensors, each turned to the basis in which it is measured. The chance of the bits s₀ ... sₖ is then
/// ‖B₀[s₀] ... Bₖ[sₖ]‖², so a shot is drawn site by site.
/// </summary>
/// <param name="Tensors">From a site with the left bond 1 to the last that is measured.</param>
/// <param name="BitOf">For each tensor its bit of a shot, or <see cref="Unmeasured"/>.</param>
/// <param name="Bits">The bits of a shot.</param>
internal sealed record MeasuredChain(SiteTensor[] Tensors, int[] BitOf, int Bits)
{
    public const int Unmeasured = -1;

    private static readonly OperatorTensor FromX = OperatorTensor.Of(QubitMatrix.ToEigenbasis(Pauli.X));
    private static readonly OperatorTensor FromY = OperatorTensor.Of(QubitMatrix.ToEigenbasis(Pauli.Y));

    /// <summary>A shot is stored in this many limbs of 64 bits.</summary>
    public int Limbs => Counts.StrideOf(Bits);

    /// <param name="state">All the tensors of a right-canonical state.</param>
    /// <param name="bits">The qubit and the basis of each bit. There is at least one.</param>
    /// <param name="siteOf">The site of each qubit.</param>
    public static MeasuredChain Of(SiteTensor[] state, (int Qubit, Pauli Pauli)[] bits, int[] siteOf)
    {
        SiteTensor[] tensors = [.. state];
        var bitOf = new int[tensors.Length];
        Array.Fill(bitOf, Unmeasured);
        for (var bit = 0; bit < bits.Length; bit++)
        {
            var site = siteOf[bits[bit].Qubit];
            bitOf[site] = bit;
            tensors[site] = bits[bit].Pauli switch
            {
                Pauli.X => FromX.ApplyTo(tensors[site]),
                Pauli.Y => FromY.ApplyTo(tensors[site]),
                _ => tensors[site],
            };
        }

        var firstMeasured = bitOf.AsSpan().IndexOfAnyExcept(Unmeasured);
        var start = Array.FindLastIndex(tensors, firstMeasured, tensor => tensor.Left == 1);
        var end = bitOf.AsSpan().LastIndexOfAnyExcept(Unmeasured) + 1;
        return new(tensors[start..end], bitOf[start..end], bits.Length);
    }

    /// <summary>Splits the shots among the outcomes where those are few, and otherwise draws them one by one.</summary>
    public Counts Sample(long shots, ulong seed, int threads, SimulationContext context) =>
        new SplittingSampler(this, shots, context.Cancellation).TrySample(SeededRandom.Derive(seed, 0))
        ?? LaneSampler.Sample(this, shots, SeededRandom.Derive(seed, 1), threads, context);
}
