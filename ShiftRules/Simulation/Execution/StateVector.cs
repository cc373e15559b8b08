using System.Runtime.InteropServices;

namespace ShiftRules.Simulation.Execution;

/// <summary>
/// Room for 2^<paramref name="capacity"/> amplitudes outside the managed heap, taken at first use and not cleared.
/// </summary>
internal sealed unsafe partial class StateVector(int capacity) : IDisposable
{
    private const int BytesPerAmplitude = 16;
    private const int CacheLine = 64;
    private const int HugePage = 2 << 20;
    private const int AdviseHugePages = 14;
    private double* _data;

    /// <summary>The state now has 2^Width amplitudes.</summary>
    public int Width { get; set; }

    public long Size => 1L << Width;

    /// <summary>The first amplitude. Ask for it once before several threads do.</summary>
    public double* Data
    {
        get
        {
            if (_data == null)
            {
                _data = Allocate((nuint)BytesPerAmplitude << capacity);
            }

            return _data;
        }
    }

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

            // Faults of small pages would take longer than a short simulation. The system may ignore this advice.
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
