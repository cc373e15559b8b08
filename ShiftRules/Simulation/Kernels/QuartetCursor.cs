using System.Numerics;
using System.Runtime.CompilerServices;

namespace ShiftRules.Simulation.Kernels;

/// <summary>
/// Two masks p and q, which divide a tile's cells into quartets: a, b = a ^ p, c = a ^ q and d = a ^ p ^ q.
/// </summary>
/// <param name="P">A mask on the indices within a tile, with no lane bit.</param>
/// <param name="Q">Another.</param>
/// <param name="Lanes">The amplitudes of a cell.</param>
internal readonly record struct QuartetMasks(int P, int Q, int Lanes)
{
    /// <summary>
    /// The index bits that are 0 at each quartet's cell a. A count without them meets each quartet once.
    /// </summary>
    public int Skipped => Bits.Highest(P) | Bits.Highest(Math.Min(Q, P ^ Q)) | (Lanes - 1);
}

/// <summary>
/// The byte offsets of a quartet's cells, or of their table entries, as a loop counts through a tile.
/// </summary>
internal struct QuartetOffsets
{
    /// <summary>The offset for the cell a.</summary>
    public XorIndex A;

    /// <summary>XORed with the offset for a, it gives that for b.</summary>
    public nint AcrossP;

    /// <summary>XORed with the offset for a, it gives that for c.</summary>
    public nint AcrossQ;

    /// <summary>Starts at the first quartet, as <see cref="XorIndex.Start"/> does.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Start(int start, int[] values, nint unit, QuartetMasks masks)
    {
        A.Start(start, values, unit, masks.Skipped);
        AcrossP = unit * XorIndex.Across(values, masks.P);
        AcrossQ = unit * XorIndex.Across(values, masks.Q);
    }
}

/// <summary>Reads the quartets of one tile in turn, and writes them to another tile or to the same.</summary>
internal unsafe struct QuartetCursor<T>
    where T : unmanaged, ILanes<T>
{
    /// <summary>The amplitudes of the tile, where the count ends.</summary>
    public int Size;

    /// <summary>The bits that the count leaves out.</summary>
    public int Skipped;

    /// <summary>Whether the quartets are written to another place than they are read from.</summary>
    public bool Moves;

    private byte* _source;
    private byte* _target;
    private QuartetOffsets _from;
    private QuartetOffsets _to;
    private Prefetcher<T> _prefetcher;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Start(in LoopPlaces places, QuartetMasks masks)
    {
        var (source, target, _, wanted) = places;
        _prefetcher.Start(wanted, masks.Skipped);
        Size = 1 << source.Axes.Length;
        Skipped = masks.Skipped;
        Moves = !source.IsSame(target);
        _source = (byte*)source.Data;
        _target = (byte*)target.Data;
        _from.Start(source.Start, source.Axes, sizeof(Complex), masks);
        _to.Start(target.Start, target.Axes, sizeof(Complex), masks);
    }

    /// <summary>Reads the current quartet, and moves on to the next.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Load(
        nint flippedBit,
        out AmplitudeCell<T> a,
        out AmplitudeCell<T> b,
        out AmplitudeCell<T> c,
        out AmplitudeCell<T> d
    )
    {
        _prefetcher.Request(flippedBit);
        var offset = _from.A.Advance(flippedBit);
        var acrossP = offset ^ _from.AcrossP;
        var acrossQ = _from.AcrossQ;
        var data = _source;
        Read((T*)(data + offset), out a);
        Read((T*)(data + acrossP), out b);
        Read((T*)(data + (offset ^ acrossQ)), out c);
        Read((T*)(data + (acrossP ^ acrossQ)), out d);
    }

    /// <summary>Writes the current quartet, and moves on to the next.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Store(
        nint flippedBit,
        ref AmplitudeCell<T> a,
        ref AmplitudeCell<T> b,
        ref AmplitudeCell<T> c,
        ref AmplitudeCell<T> d
    )
    {
        var offset = _to.A.Advance(flippedBit);
        var acrossP = offset ^ _to.AcrossP;
        var acrossQ = _to.AcrossQ;
        var data = _target;
        Write((T*)(data + offset), ref a);
        Write((T*)(data + acrossP), ref b);
        Write((T*)(data + (offset ^ acrossQ)), ref c);
        Write((T*)(data + (acrossP ^ acrossQ)), ref d);
    }

    // Cells move vector by vector. If one were copied whole, the compiler would keep it on the stack.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Read(T* address, out AmplitudeCell<T> cell)
    {
        cell.Re = address[0];
        cell.Im = address[1];
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Write(T* address, ref AmplitudeCell<T> cell)
    {
        address[0] = cell.Re;
        address[1] = cell.Im;
    }
}
