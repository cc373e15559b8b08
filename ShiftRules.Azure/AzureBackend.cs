using ShiftRules.Plans;

namespace ShiftRules.Azure;

/// <summary>
/// Runs circuits as Azure Quantum jobs, and keeps a journal of them. To resume after an interruption, open the same journal
/// and run the same plans again, with the same seeds: stored results are replayed, and no job is created twice.
/// </summary>
public sealed class AzureBackend : IBackend, IAsyncDisposable
{
    private readonly RunContext _run;
    private readonly SemaphoreSlim _turn = new(1);
    private int _batch;
    private JobBatchRunner? _latest;
    private (long Asked, long Kept, long Dropped) _shots;

    /// <summary>Takes the journal, which no other process can then use until this is disposed. Nothing is sent.</summary>
    /// <param name="workspace">Where the jobs run.</param>
    /// <param name="target">What they run on.</param>
    /// <param name="journal">The path of the journal. If the file exists, its run is continued.</param>
    /// <param name="options">The cost limit, which a paid target needs.</param>
    public AzureBackend(
        AzureWorkspace workspace,
        AzureTarget target,
        string journal,
        AzureBackendOptions? options = null
    )
        : this(
            File.Exists(journal)
                ? RunJournal.Open(journal)
                : RunJournal.Create(journal, RunRecord.New(workspace, target)),
            target,
            () => workspace,
            options ?? new(),
            approveAll: options?.MaxCost is not null
        ) { }

    /// <summary>Takes over an open journal.</summary>
    internal AzureBackend(
        RunJournal journal,
        AzureTarget target,
        Func<AzureWorkspace> workspace,
        AzureBackendOptions options,
        bool approveAll
    )
    {
        _run = new(journal, workspace, options);
        try
        {
            target.RequireEstimates();
            if (target.Id != journal.Target.Id)
            {
                throw new InputException(
                    journal.Path,
                    $"found a run on {journal.Target}, expected one on {target}: give this run a journal of its own"
                );
            }

            _run.Budget.SetTerms(options, approveAll);
        }
        catch
        {
            journal.Dispose();
            throw;
        }
    }

    /// <summary>What the run has cost, before any resume too. Each job counts at its quote, or at its bill if that is larger.</summary>
    public Price Spent => _run.Budget.Spent;

    /// <summary>The quotes of the jobs that <see cref="Spent"/> counts, whatever their bills.</summary>
    public Price Quoted => _run.Journal.Target.PriceOf(_run.Journal.Ledger.Quoted + _run.Journal.Ledger.Unsettled);

    /// <summary>
    /// The service's own totals so far, one for each currency that it used, with the target's first. Quantinuum may
    /// bill a job both in credits and in money. Empty if no bill has come.
    /// </summary>
    public IReadOnlyList<Price> Billed
    {
        get
        {
            var bills = _run.Journal.Bills;
            var own = bills.Select(bill => bill.Amount).OfType<decimal>().Select(_run.Journal.Target.PriceOf);
            var others = bills.Select(bill => bill.OtherTotal).OfType<Price>();
            var byCurrency = own.Concat(others).GroupBy(price => price.Currency, StringComparer.OrdinalIgnoreCase);
            return [.. byCurrency.Select(prices => new Price(prices.Sum(price => price.Amount), prices.Key))];
        }
    }

    /// <summary>What a user should know of the run so far: missing, failed or lost shots, and unreadable bills.</summary>
    public IEnumerable<string> Notes
    {
        get
        {
            var (asked, kept, dropped) = _shots;
            if (kept + dropped != asked)
            {
                yield return Invariant(
                    $"{_run.Journal.Target} returned {kept + dropped:N0} shots where {asked:N0} were asked for; "
                ) + "the estimates use those returned.";
            }

            if (_run.Journal.UnreadableBill is { } unreadable && _run.Journal.Terms.TrustsQuotes)
            {
                yield return "Bills that could not be read count at their quotes, so the real cost may be higher. "
                    + $"For job {unreadable.Job}: {Printable.Of(unreadable.Fault)}.";
            }

            if (dropped > 0)
            {
                yield return Invariant(
                    $"{dropped:N0} of {kept + dropped:N0} shots failed or lost a qubit and were left out; "
                ) + "if that depends on the outcome, the result is biased.";
            }
        }
    }

    internal SpendingLimit Budget => _run.Budget;

    /// <summary>Whether the latest batch has jobs that only a retry can replace.</summary>
    internal bool HasFailedJobs => _latest?.HasFailedJobs == true;

    /// <inheritdoc/>
    /// <exception cref="InputException">The batch does not fit the target or the cost limit, or is not the one in the journal.</exception>
    /// <exception cref="RunException">A job failed, a quota is spent, a bill cannot be read, or the service cannot be reached. The journal keeps what was received.</exception>
    public async Task<IReadOnlyList<Counts>> SampleAsync(
        IReadOnlyList<ShotRequest> batch,
        IProgress<double>? progress,
        CancellationToken cancellationToken
    )
    {
        await _turn.WaitAsync(cancellationToken).ConfigureAwait(false);
        try
        {
            var journal = _run.Journal;
            Limits.Check(
                batch.Sum(request => (double)journal.Target.JobsFor(request)),
                Limits.Experiments,
                "jobs in one batch"
            );
            JobSlot[] slots =
            [
                .. batch.SelectMany(
                    (request, index) =>
                        Enumerable
                            .Range(0, (int)journal.Target.JobsFor(request))
                            .Select(part => new JobSlot(_batch, index, part))
                ),
            ];
            if (slots.Length > 0)
            {
                var record = Checked(new(_batch, Fingerprint.Of(batch, cancellationToken)));
                if (slots.Any(slot => journal.ResultAt(slot) is null))
                {
                    _latest = new(_run, record, batch, slots, progress);
                    await _latest.RunAsync(cancellationToken).ConfigureAwait(false);
                }

                // Earlier batches are replayed whatever their bills, so that a resume collects the last one's results.
                if (_batch == journal.Fingerprints.Count - 1)
                {
                    _run.Budget.RequireReadableBills();
                }

                _batch++;
            }

            progress?.Report(1);
            var results = slots.ToLookup(slot => slot.Request, slot => journal.ResultAt(slot)!);
            return [.. batch.Select((request, index) => Combine(request, [.. results[index]]))];
        }
        finally
        {
            _turn.Release();
        }
    }

    /// <summary>Asks the service to cancel the run's unfinished jobs. One that is already executing may finish, and be billed.</summary>
    /// <returns>How many jobs it was asked to cancel.</returns>
    /// <exception cref="RunException">It refused some. All the others were still tried.</exception>
    public async Task<int> CancelAsync(CancellationToken cancellationToken = default)
    {
        if (_run.Journal.OpenIds is not [_, ..] jobs)
        {
            return 0;
        }

        var (client, asked, refusals) = (_run.Client, 0, ImmutableList<string>.Empty);
        await client
            .ForEachAsync(
                jobs,
                async (job, token) =>
                {
                    async Task<bool> IsRunningAsync() =>
                        await client.JobAsync(job, token).ConfigureAwait(false) is { HasEnded: false };
                    if (!await IsRunningAsync().ConfigureAwait(false))
                    {
                        return;
                    }

                    var reply = await client.CancelJobAsync(job, token).ConfigureAwait(false);
                    if (reply.IsSuccess)
                    {
                        Interlocked.Increment(ref asked);
                    }
                    else if (await IsRunningAsync().ConfigureAwait(false))
                    {
                        ImmutableInterlocked.Update(ref refusals, list => list.Add($"job {job}: {reply.Fault}"));
                    }
                },
                cancellationToken
            )
            .ConfigureAwait(false);
        var unfinished = refusals.Count + asked;
        return refusals.IsEmpty
            ? asked
            : throw new RunException(
                Invariant(
                    $"{refusals.Count:N0} of {unfinished:N0} unfinished jobs could not be cancelled and may be billed, such as {refusals[0]}"
                )
            );
    }

    /// <summary>Closes the session and releases the journal. Unfinished jobs go on.</summary>
    public async ValueTask DisposeAsync()
    {
        await _run.DisposeAsync().ConfigureAwait(false);
        _turn.Dispose();
    }

    private BatchRecord Checked(BatchRecord record)
    {
        var journal = _run.Journal;
        return record.Batch == journal.Fingerprints.Count || journal.Fingerprints[record.Batch] == record.Fingerprint
            ? record
            : throw new InputException(
                journal.Path,
                Invariant(
                    $"batch {record.Batch + 1} now has other circuits or shots than it had, so its stored results were not used and nothing was sent. "
                )
                    + $"Expected the same problem, options and seed, and ShiftRules {Printable.Of(journal.Run.Version)}, which began the run"
            );
    }

    private Counts Combine(ShotRequest request, List<ResultRecord> parts)
    {
        if (parts.Count == 0)
        {
            return new(request.Shots == 0 ? [] : [new("", request.Shots)]);
        }

        if (parts.Exists(part => part.Counts.Keys.Any(outcome => outcome.Length != request.Bits)))
        {
            throw new InputException(
                _run.Journal.Path,
                Invariant($"found a result of another width for job {parts[0].Id}, expected {request.Bits} bits")
            );
        }

        var counts = new Counts(parts.SelectMany(part => part.Counts));
        _shots = (
            _shots.Asked + request.Shots,
            _shots.Kept + counts.Shots,
            _shots.Dropped + parts.Sum(part => part.Dropped)
        );
        return counts;
    }
}
