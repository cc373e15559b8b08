using System.Security.Cryptography;
using System.Text;

namespace ShiftRules.Azure;

/// <summary>All that is known of a run, kept in step with its file. Safe for concurrent use.</summary>
internal sealed class RunJournal : IDisposable
{
    private readonly Lock _gate = new();
    private readonly JournalFile _file;
    private readonly List<string> _fingerprints = [];
    private readonly Dictionary<Guid, JobRecord> _jobs = [];
    private readonly Dictionary<JobSlot, JobRecord> _latest = [];
    private readonly HashSet<Guid> _accepted = [];
    private readonly Dictionary<Guid, ResultRecord> _results = [];
    private (RunRecord Run, AzureTarget Target)? _head;

    private RunJournal(string path, RunRecord? run)
    {
        IsNew = run is not null;
        _file = new(path, IsNew);
        try
        {
            if (run is null)
            {
                _file.Read(Apply);
            }
            else
            {
                Append(run);
            }

            if (_head is null)
            {
                throw new InputException(path, "found no record of a run, expected a run's journal");
            }
        }
        catch
        {
            Dispose();
            throw;
        }
    }

    public string Path => _file.Path;

    /// <summary>Whether this process began the run, so that the workspace holds no job of it but those recorded here.</summary>
    public bool IsNew { get; }

    public RunRecord Run => _head!.Value.Run;

    public AzureTarget Target => _head!.Value.Target;

    /// <summary>What the names of its jobs and sessions start with.</summary>
    public string Name => $"shiftrules-{Run.Id.ToString()[..8]}";

    public TermsRecord Terms { get; private set; } = new(0);

    public Ledger Ledger { get; private set; } = new(0, 0, 0);

    /// <summary>One for each batch that was begun.</summary>
    public IReadOnlyList<string> Fingerprints => _fingerprints;

    /// <summary>Whether any job may have been sent.</summary>
    public bool HasBegun => _fingerprints.Count > 0;

    /// <summary>The jobs that have no result and were not replaced.</summary>
    public List<JobRecord> OpenJobs =>
        Locked(() => _latest.Values.Where(job => !_results.ContainsKey(job.Id)).ToList());

    public static RunJournal Create(string path, RunRecord run) => new(path, run);

    public static RunJournal Open(string path) => new(path, null);

    public JobRecord? JobAt(JobSlot slot) => Locked(() => _latest.GetValueOrDefault(slot));

    public ResultRecord? ResultAt(JobSlot slot) =>
        Locked(() => _latest.TryGetValue(slot, out var job) ? _results.GetValueOrDefault(job.Id) : null);

    public bool WasAccepted(JobRecord job) => Locked(() => _accepted.Contains(job.Id));

    /// <summary>
    /// The next attempt at a slot, not yet recorded. Its id is derived and not drawn, so that even a journal that lost its
    /// end, or an old copy of one, leads to the job that exists and not to a second one.
    /// </summary>
    public JobRecord NextJob(JobSlot slot, long shots, decimal amount)
    {
        var attempt = (JobAt(slot)?.Attempt ?? 0) + 1;
        var hash = SHA256.HashData(
            Encoding.UTF8.GetBytes(Invariant($"{Run.Id}/{slot.Batch}/{slot.Request}/{slot.Part}/{attempt}"))
        );

        // The version and variant bits of an ordinary GUID.
        (hash[6], hash[8]) = ((byte)((hash[6] & 0x0F) | 0x40), (byte)((hash[8] & 0x3F) | 0x80));
        return new(new(hash.AsSpan(0, 16), bigEndian: true), slot, attempt, shots, amount);
    }

    public void Append(JournalRecord record)
    {
        lock (_gate)
        {
            // Losing an acceptance costs one more look at the workspace, which is not worth a wait for the disk.
            _file.Append(record, durable: record is not AcceptedRecord);
            Apply(record);
        }
    }

    /// <summary>Releases the run. One that was refused before its first batch leaves no file.</summary>
    public void Dispose()
    {
        _file.Dispose();
        if (IsNew && !HasBegun && File.Exists(Path))
        {
            File.Delete(Path);
        }
    }

    private static bool IsAmount(decimal? amount) => amount is null or (>= 0 and <= PriceList.Ceiling);

    private static bool IsSound(ResultRecord result) =>
        IsAmount(result.Billed)
        && result.Dropped is >= 0 and <= Limits.Shots
        && result.Counts.Values.Sum(count => (double)count) is > 0 and <= Limits.Shots
        && result.Counts.All(entry => entry.Value > 0 && !entry.Key.AsSpan().ContainsAnyExcept('0', '1'));

    private T Locked<T>(Func<T> read)
    {
        lock (_gate)
        {
            return read();
        }
    }

    private void Apply(JournalRecord record)
    {
        switch (record)
        {
            case RunRecord run when _head is null && run.Command?.Arguments.Contains(null!) != true:
                _head = (run, new(run.Target));
                break;
            case TermsRecord terms when _head is not null && IsAmount(terms.Approved) && IsAmount(terms.MaxCost):
                Terms = terms;
                break;
            case BatchRecord batch when _head is not null && batch.Batch == _fingerprints.Count:
                _fingerprints.Add(batch.Fingerprint);
                break;
            case JobRecord job
                when job.Slot.Batch == _fingerprints.Count - 1
                    && _head is not null
                    && job.Shots is > 0 and <= Limits.Shots
                    && IsAmount(job.Amount)
                    && job == NextJob(job.Slot, job.Shots, job.Amount)
                    && ResultAt(job.Slot) is null:
                _latest[job.Slot] = _jobs[job.Id] = job;
                Ledger = Ledger.With(job);
                break;
            case AcceptedRecord accepted when _jobs.ContainsKey(accepted.Id):
                _accepted.Add(accepted.Id);
                break;
            case ResultRecord result
                when _jobs.TryGetValue(result.Id, out var job) && IsSound(result) && _results.TryAdd(result.Id, result):
                Ledger = Ledger.With(job, result);
                break;
            default:
                throw new InputException(
                    "found a record that is out of range or out of order, expected the journal as ShiftRules wrote it"
                );
        }
    }
}
