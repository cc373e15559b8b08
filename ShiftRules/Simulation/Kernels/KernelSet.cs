using System.Numerics;
using System.Runtime.Intrinsics;

namespace ShiftRules.Simulation.Kernels;

/// <summary>
/// The hot loops, for one vector width. Amplitudes lie in cells: a vector of real parts, then a vector of imaginary parts.
/// Every loop works on one tile of a state, whose first amplitude has the index <c>origin</c> in the whole state.
/// </summary>
internal abstract unsafe class KernelSet(int laneBits, int tileBits)
{
    /// <summary>Tiles of 256 KiB, so that two of them and their tables stay in a second-level cache.</summary>
    private const int DefaultTileBits = 14;

    public static KernelSet Fastest { get; } =
        Of(
            Vector512.IsHardwareAccelerated ? 8
            : Vector256.IsHardwareAccelerated ? 4
            : 2
        );

    /// <summary>A cell holds 2^LaneBits amplitudes.</summary>
    public int LaneBits => laneBits;

    /// <summary>A tile holds at most 2^TileBits amplitudes.</summary>
    public int TileBits => tileBits;

    /// <summary>Any width runs on any processor, in software if need be.</summary>
    public static KernelSet Of(int lanes, int tileBits = DefaultTileBits) =>
        lanes switch
        {
            8 => new VectorKernels<Lanes512>(BitOperations.Log2(8), tileBits),
            4 => new VectorKernels<Lanes256>(BitOperations.Log2(4), tileBits),
            _ => new VectorKernels<Lanes128>(BitOperations.Log2(2), tileBits),
        };

    /// <summary>The table of cos d and sin d for a sweep whose words have these angles, or null if they are all 0.</summary>
    public abstract Table? Turns(Sweep sweep, ReadOnlySpan<double> angles);

    /// <summary>The table of d for a sweep whose words have these coefficients.</summary>
    public abstract Table Weights(Sweep sweep, ReadOnlySpan<double> coefficients);

    /// <summary>
    /// Reads the source, applies exp(iH) for each sweep that has a table, and writes the target, with <paramref name="work"/>
    /// in between. Any of the three may be the same. Where a list of sweeps is cut does not change a bit.
    /// </summary>
    public abstract void Turn(
        Tile source,
        Tile work,
        Tile target,
        int origin,
        ReadOnlySpan<Sweep> sweeps,
        ReadOnlySpan<Table?> turns
    );

    /// <summary>The sum of ⟨ψ|H|ψ⟩ over the sweeps. Unless <paramref name="work"/> is the source, it may be overwritten.</summary>
    public abstract double Mean(
        Tile source,
        Tile work,
        int origin,
        ReadOnlySpan<Sweep> sweeps,
        ReadOnlySpan<Table?> weights
    );

    /// <summary>Re ⟨bra|H|ket⟩, for tiles in one piece.</summary>
    public abstract double Element(double* bra, double* ket, int origin, Sweep sweep, Table weights);

    /// <summary>Adds <paramref name="factor"/> × iH|ket⟩ to <paramref name="sum"/>, for tiles in one piece.</summary>
    public abstract void Add(double* sum, double factor, double* ket, int origin, Sweep sweep, Table weights);

    /// <summary>target = x a + y b, for <paramref name="amplitudes"/> amplitudes. The target may be a or b.</summary>
    public abstract void Mix(double* target, double x, double* a, double y, double* b, long amplitudes);

    /// <summary>⟨bra|ket⟩.</summary>
    public abstract Complex Inner(double* bra, double* ket, long amplitudes);

    /// <summary>Writes |amplitude|² in the order of the indices.</summary>
    public abstract void Squares(double* state, Span<double> squares);
}
