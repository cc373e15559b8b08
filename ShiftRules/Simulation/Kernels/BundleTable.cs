namespace ShiftRules.Simulation.Kernels;

/// <summary>
/// The numbers of a <see cref="WordBundle"/>, zero at first. For a sum, an entry is one vector with d for each lane.
/// For a rotation, it is a vector of cos d and then one of sin d.
/// </summary>
internal sealed unsafe class BundleTable
{
    private const int DoublesPerCacheLine = 8;

    private readonly double[] _values;

    /// <summary>The first value is on a cache line, since a vector that straddles two costs two loads.</summary>
    private readonly int _first;

    /// <summary>Makes room for <paramref name="count"/> doubles.</summary>
    /// <param name="count">The doubles of all entries.</param>
    /// <param name="pinned">Whether to keep the alignment through collections. That affects only the speed.</param>
    public BundleTable(int count, bool pinned)
    {
        var length = count + DoublesPerCacheLine;
        _values = pinned ? GC.AllocateArray<double>(length, pinned: true) : new double[length];
        fixed (double* address = _values)
        {
            _first = (int)(-(nint)address / sizeof(double)) & (DoublesPerCacheLine - 1);
        }
    }

    /// <summary>Lets <c>fixed</c> take the address of the first entry.</summary>
    public ref double GetPinnableReference() => ref _values[_first];
}
