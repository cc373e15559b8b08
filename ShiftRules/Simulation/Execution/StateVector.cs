using System.Runtime.InteropServices;

namespace ShiftRules.Simulation.Execution;

/// <summary>Room for 2^<paramref name="capacity"/> amplitudes outside the managed heap, taken at first use and not cleared.</summary>
internal sealed unsafe partial class StateVector(int capacity) : IDisposable
{
    private const int CacheLine = 64;
    private const int HugePage = 2 << 20;
    private const int AdviseHugePages = 14;
    private double* _data;

    /// <summary>The state now has 2^Width amplitudes.</summary>
    public int Width { get; set; }

    public long Size => 1L << Width;

    public double* Data => _data != null ? _data : _data = Allocate((nuint)16 << capacity);

    public void Dispose()
    {
        NativeMemory.AlignedFree(_data);
        _data = null;
    }

    private static double* Allocate(nuint bytes)
    {
        try
        {
            var data = NativeMemory.AlignedAlloc(bytes, bytes < HugePage ? CacheLine : (nuint)HugePage);

            // Page faults would take longer than a short simulation. It is only advice, so its failure is none of ours.
            if (bytes >= HugePage && OperatingSystem.IsLinux())
            {
                _ = Advise(data, bytes, AdviseHugePages);
            }

            return (double*)data;
        }
        catch (OutOfMemoryException error)
        {
            throw new RunException(
                Invariant($"the system refused {bytes >> 20} MiB of memory for a state vector"),
                error
            );
        }
    }

    [LibraryImport("libc", EntryPoint = "madvise")]
    private static partial int Advise(void* address, nuint length, int advice);
}
