namespace ShiftRules.Simulation.Kernels;

/// <summary>A sweep's numbers, zero at first. They start on a cache line, since a vector that straddles two costs two loads.</summary>
internal sealed unsafe class Table
{
    private const int Line = 8;

    private readonly double[] _values;
    private readonly int _first;

    /// <summary>Pinning keeps the alignment through collections, and is cheap beside a sweep over a large tile. It is never needed for correctness.</summary>
    public Table(int count, bool pinned)
    {
        fixed (
            double* address = _values = pinned
                ? GC.AllocateArray<double>(count + Line, pinned: true)
                : new double[count + Line]
        )
        {
            _first = (int)(-(nint)address / sizeof(double)) & (Line - 1);
        }
    }

    public ref double GetPinnableReference() => ref _values[_first];
}
