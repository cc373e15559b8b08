using ShiftRules.Optimizers;
using ShiftRules.Plans;
using ShiftRules.Plans.Running;

namespace ShiftRules.Azure;

/// <summary>
/// Runs circuits as Azure Quantum jobs, and keeps a journal of them. To resume after an interruption, open the same
/// journal and run plans for the same requests again, in the same order. The journal's own plans then take their
/// place, its results are used, and no job is created twice.
/// </summary>
public sealed class AzureBackend : IBackend, IOptimizationJournal, IAsyncDisposable
{
    private readonly RunContext _run;
    private readonly BatchSequence _batches;
    private readonly SemaphoreSlim _turn = new(1);

    /// <summary>
    /// Takes the journal, which no other process can then use until this is disposed. Nothing is sent.
    /// </summary>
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
        : this(JournalAt(journal, workspace, target), target, () => workspace, options) { }

    /// <summary>
    /// Takes over an open journal. By default, a cost limit in the options approves all that it allows.
    /// </summary>
    internal AzureBackend(
        RunJournal journal,
        AzureTarget target,
        Func<AzureWorkspace> workspace,
        AzureBackendOptions? options,
        bool? approveAll = null
    )
    {
        options ??= new();
        _run = new(journal, workspace, options);
        _batches = new(_run);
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

            _run.Budget.SetTerms(options, approveAll ?? options.MaxCost is not null);
        }
        catch
        {
            journal.Dispose();
            throw;
        }
    }

    /// <summary>
    /// What the run has cost, before any resume too. Each job counts at its quote, or at its bill if that is larger.
    /// </summary>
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

    /// <summary>
    /// What a user should know of the run so far: missing, failed or lost shots, and unreadable bills.
    /// </summary>
    public IEnumerable<string> Notes
    {
        get
        {
            var (asked, kept, dropped) = _run.Journal.ShotTotals();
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
    internal bool HasFailedJobs => _batches.HasFailedJobs;

    bool IJournalledBackend.HoldsFormat1 => _run.Journal.Format == 1;

    Round? IJournalledBackend.NextStoredRound => _batches.NextStoredRound;

    /// <inheritdoc/>
    /// <exception cref="InputException">
    /// The batch does not fit the target or the cost limit, or is not the one in the journal.
    /// </exception>
    /// <exception cref="RunException">
    /// A job failed, a quota is spent, a bill cannot be read, or the service cannot be reached. The journal keeps what
    /// was received.
    /// </exception>
    public Task<IReadOnlyList<Counts>> SampleAsync(
        IReadOnlyList<ShotRequest> batch,
        IProgress<double>? progress,
        CancellationToken cancellationToken
    ) => SampleInTurnAsync(batch, null, progress, cancellationToken);

    /// <summary>
    /// Asks the service to cancel the run's unfinished jobs. One that is already executing may finish, and be billed.
    /// </summary>
    /// <returns>How many jobs it was asked to cancel.</returns>
    /// <exception cref="RunException">It refused some. All the others were still tried.</exception>
    public async Task<int> CancelAsync(CancellationToken cancellationToken = default)
    {
        var jobs = _run.Journal.OpenIds;
        return jobs.Count == 0
            ? 0
            : await JobCanceller.CancelAsync(_run.Client, jobs, cancellationToken).ConfigureAwait(false);
    }

    /// <summary>Closes the session and releases the journal. Unfinished jobs go on.</summary>
    public async ValueTask DisposeAsync()
    {
        await _run.DisposeAsync().ConfigureAwait(false);
        _turn.Dispose();
    }

    Task<IReadOnlyList<Counts>> IJournalledBackend.SampleAsync(
        Round round,
        IProgress<double>? progress,
        CancellationToken cancellationToken
    ) => SampleInTurnAsync(round.Requests(), round, progress, cancellationToken);

    ResumePoint? IOptimizationJournal.BeginOptimization(string fingerprint) => _batches.BeginOptimization(fingerprint);

    void IOptimizationJournal.Store(ResumePoint point) => _batches.Store(point);

    private static RunJournal JournalAt(string path, AzureWorkspace workspace, AzureTarget target) =>
        File.Exists(path) ? RunJournal.Open(path) : RunJournal.Create(path, RunRecord.New(workspace, target));

    /// <summary>Batches are numbered in the journal, so they go one at a time.</summary>
    private async Task<IReadOnlyList<Counts>> SampleInTurnAsync(
        IReadOnlyList<ShotRequest> batch,
        Round? round,
        IProgress<double>? progress,
        CancellationToken cancellationToken
    )
    {
        await _turn.WaitAsync(cancellationToken).ConfigureAwait(false);
        try
        {
            return await _batches.SampleAsync(batch, round, progress, cancellationToken).ConfigureAwait(false);
        }
        finally
        {
            _turn.Release();
        }
    }
}
