using System.Numerics;
using System.Runtime.Intrinsics;

namespace ShiftRules.Simulation.Kernels;

/// <summary>
/// The hot loops, for one vector width. Amplitudes lie in <see cref="AmplitudeCell{T}"/>s. Every loop works on one tile
/// of a state, whose first amplitude has the index <c>origin</c> in the whole state. H is a bundle's weighted sum.
/// </summary>
internal abstract unsafe class KernelSet(int laneBits, int tileBits)
{
    /// <summary>Tiles of 256 KiB, so that two of them and their tables stay in a second-level cache.</summary>
    public const int DefaultTileBits = 14;

    /// <summary>The kernels for the widest vectors that this processor has.</summary>
    public static KernelSet Fastest { get; } = Of(HardwareLanes());

    /// <summary>A cell holds 2^LaneBits amplitudes.</summary>
    public int LaneBits => laneBits;

    /// <summary>A tile holds at most 2^TileBits amplitudes.</summary>
    public int TileBits => tileBits;

    /// <summary>Any width runs on any processor, in software if need be.</summary>
    public static KernelSet Of(int lanes, int tileBits = DefaultTileBits) =>
        lanes switch
        {
            8 => new VectorKernels<Lanes512>(laneBits: 3, tileBits),
            4 => new VectorKernels<Lanes256>(laneBits: 2, tileBits),
            _ => new VectorKernels<Lanes128>(laneBits: 1, tileBits),
        };

    /// <summary>The table of cos d and sin d for words with these angles, or null if the angles are all 0.</summary>
    public abstract BundleTable? RotationTable(WordBundle bundle, ReadOnlySpan<double> angles);

    /// <summary>The table of d for words with these coefficients.</summary>
    public abstract BundleTable WeightTable(WordBundle bundle, ReadOnlySpan<double> coefficients);

    /// <summary>Applies exp(iH) for each bundle that has a table.</summary>
    public abstract void Rotate(
        in TileRoute route,
        ReadOnlySpan<WordBundle> bundles,
        ReadOnlySpan<BundleTable?> rotations
    );

    /// <summary>
    /// The sum of ⟨ψ|H|ψ⟩ over the bundles.
    /// </summary>
    public abstract double Mean(
        in TileRoute route,
        ReadOnlySpan<WordBundle> bundles,
        ReadOnlySpan<BundleTable?> weights
    );

    /// <summary>Re ⟨bra|H|ket⟩, for contiguous tiles.</summary>
    public abstract double MatrixElement(double* bra, double* ket, int origin, WordBundle bundle, BundleTable weights);

    /// <summary>Adds <paramref name="factor"/> × iH|ket⟩ to <paramref name="sum"/>, for contiguous tiles.</summary>
    public abstract void AddProduct(
        double* sum,
        double factor,
        double* ket,
        int origin,
        WordBundle bundle,
        BundleTable weights
    );

    /// <summary>target = x a + y b, for <paramref name="amplitudes"/> amplitudes. The target may be a or b.</summary>
    public abstract void Combine(double* target, double x, double* a, double y, double* b, long amplitudes);

    /// <summary>The same with complex factors.</summary>
    public abstract void Combine(double* target, Complex x, double* a, Complex y, double* b, long amplitudes);

    /// <summary>⟨bra|ket⟩.</summary>
    public abstract Complex Inner(double* bra, double* ket, long amplitudes);

    /// <summary>Writes |amplitude|² in the order of the indices.</summary>
    public abstract void Probabilities(double* state, Span<double> probabilities);

    private static int HardwareLanes()
    {
        if (Vector512.IsHardwareAccelerated)
        {
            return 8;
        }

        return Vector256.IsHardwareAccelerated ? 4 : 2;
    }
}
