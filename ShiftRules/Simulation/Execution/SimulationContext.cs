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
    /// <summary>Progress is reported when it has grown by this fraction.</summary>
    private const double LeastReportedGain = 0.002;

    private readonly Lock _lock = new();
    private double _earlierShares;
    private double _share;
    private double _units;
    private double _unitsDone;
    private double _reported;

    public KernelSet Kernels => kernels;

    public int Threads => threads;

    public CancellationToken Cancellation => cancellationToken;

    /// <summary>
    /// Is told about how many nanoseconds a batch will take on state vectors. It may throw to stop it.
    /// </summary>
    public Action<double>? OnQuote { get; set; }

    /// <summary>
    /// Calls body(worker, index) for each index below <paramref name="count"/>. A worker runs on one thread, and gets
    /// its indices in ascending order.
    /// </summary>
    public void For(int workers, int count, Action<int, int> body)
    {
        var lastTaken = -1;
        void Work(int worker)
        {
            var index = Interlocked.Increment(ref lastTaken);
            while (index < count)
            {
                cancellationToken.ThrowIfCancellationRequested();
                body(worker, index);
                index = Interlocked.Increment(ref lastTaken);
            }
        }

        RunWorkers(Math.Min(workers, count), Work);
    }

    /// <summary>
    /// The same with body(worker, index, next), where next is the index that the worker will get after this one. It is
    /// <paramref name="count"/> where that is not known.
    /// </summary>
    public void ForWithNext(int workers, int count, Action<int, int, int> body)
    {
        var lastTaken = -1;
        void Work(int worker)
        {
            var index = Interlocked.Increment(ref lastTaken);
            while (index < count)
            {
                // The last indices are not taken ahead, so that no worker waits while another has two.
                cancellationToken.ThrowIfCancellationRequested();
                var takesAhead = workers == 1 || index + (2 * workers) < count;
                var next = takesAhead ? Math.Min(Interlocked.Increment(ref lastTaken), count) : count;
                body(worker, index, next);
                index = takesAhead ? next : Interlocked.Increment(ref lastTaken);
            }
        }

        RunWorkers(Math.Min(workers, count), Work);
    }

    /// <summary>Starts a part that is this share of the call, and has about so many units of work.</summary>
    public void Begin(double share, double units)
    {
        _earlierShares += _share;
        _share = share;
        _units = Math.Max(units, 1);
        _unitsDone = 0;
    }

    /// <summary>Counts units of the current part as done, and stops if the call is cancelled.</summary>
    public void Advance(double units)
    {
        cancellationToken.ThrowIfCancellationRequested();
        if (progress is null)
        {
            return;
        }

        lock (_lock)
        {
            _unitsDone += units;
            var fraction = _earlierShares + (_share * Math.Min(1, _unitsDone / _units));
            if (fraction >= _reported + LeastReportedGain && fraction < 1)
            {
                _reported = fraction;
                progress.Report(fraction);
            }
        }
    }

    public void Finish() => progress?.Report(1);

    private static void RunWorkers(int workers, Action<int> work)
    {
        if (workers <= 1)
        {
            work(0);
            return;
        }

        try
        {
            Parallel.For(0, workers, new() { TaskScheduler = TaskScheduler.Default }, work);
        }
        catch (AggregateException errors)
        {
            ExceptionDispatchInfo.Throw(errors.InnerExceptions[0]);
        }
    }
}
