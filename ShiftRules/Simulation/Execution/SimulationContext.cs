using System.Runtime.ExceptionServices;
using ShiftRules.Simulation.Kernels;

namespace ShiftRules.Simulation.Execution;

/// <summary>One call to the simulator: its kernels and threads, its cancellation, and how far it has come.</summary>
internal sealed class SimulationContext(
    KernelSet kernels,
    int threads,
    IProgress<double>? progress,
    CancellationToken cancellationToken
)
{
    private readonly Lock _gate = new();
    private double _begun;
    private double _share;
    private double _units;
    private double _done;
    private double _reported;

    public KernelSet Kernels => kernels;

    public int Threads => threads;

    public CancellationToken Cancellation => cancellationToken;

    /// <summary>Calls body(worker, index) for each index. A worker runs on one thread, and gets its indices in ascending order.</summary>
    public void For(int workers, int count, Action<int, int> body)
    {
        var next = -1;
        void Work(int worker)
        {
            for (int index; (index = Interlocked.Increment(ref next)) < count; )
            {
                cancellationToken.ThrowIfCancellationRequested();
                body(worker, index);
            }
        }

        if (Math.Min(workers, count) <= 1)
        {
            Work(0);
            return;
        }

        try
        {
            Parallel.For(0, Math.Min(workers, count), new() { TaskScheduler = TaskScheduler.Default }, Work);
        }
        catch (AggregateException errors)
        {
            ExceptionDispatchInfo.Throw(errors.InnerExceptions[0]);
        }
    }

    /// <summary>Starts a part that is this share of the job, and has about so many units of work.</summary>
    public void Begin(double share, double units) =>
        (_begun, _share, _units, _done) = (_begun + _share, share, Math.Max(units, 1), 0);

    public void Advance(double units)
    {
        cancellationToken.ThrowIfCancellationRequested();
        if (progress is null)
        {
            return;
        }

        lock (_gate)
        {
            var fraction = _begun + (_share * Math.Min(1, (_done += units) / _units));
            if (fraction >= _reported + 0.002 && fraction < 1)
            {
                progress.Report(_reported = fraction);
            }
        }
    }

    public void Finish() => progress?.Report(1);
}
