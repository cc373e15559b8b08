using ShiftRules.Optimizers;
using ShiftRules.Plans;
using ShiftRules.Plans.Running;

namespace ShiftRules.Azure;

/// <summary>
/// A run's place in its journal. Batches are numbered in the order in which they are asked for. One that the journal
/// has is answered from it as far as it goes, and a new one is stored before its first job is sent.
/// </summary>
internal sealed class BatchSequence(RunContext run)
{
    private readonly RunJournal _journal = run.Journal;
    private readonly StoredRounds _rounds = new(run.Journal);
    private int _nextBatch;

    /// <summary>The batch with which the present optimisation began.</summary>
    private int _firstBatchOfOptimization;

    private JobBatchRunner? _latestRunner;

    /// <summary>Whether the latest batch has jobs that only a retry can replace.</summary>
    public bool HasFailedJobs => _latestRunner?.HasFailedJobs == true;

    public Round? NextStoredRound => _rounds.At(_nextBatch);

    /// <param name="requests">The batch.</param>
    /// <param name="round">The round that it is, or null if the caller gave bare requests.</param>
    /// <param name="progress">Receives the fraction of the jobs that have a result.</param>
    /// <param name="cancellationToken">Stops the waiting. The jobs go on.</param>
    public async Task<IReadOnlyList<Counts>> SampleAsync(
        IReadOnlyList<ShotRequest> requests,
        Round? round,
        IProgress<double>? progress,
        CancellationToken cancellationToken
    )
    {
        var slots = SlotsOf(requests);
        if (slots.Count > 0)
        {
            var record = RecordOf(requests, round, cancellationToken);
            if (slots.Exists(slot => _journal.ResultAt(slot) is null))
            {
                _latestRunner = new(run, record, requests, slots, progress);
                await _latestRunner.RunAsync(cancellationToken).ConfigureAwait(false);
            }

            // Earlier batches are replayed whatever their bills, so that a resume collects the last one's results.
            if (_nextBatch == _journal.Batches.Count - 1)
            {
                run.Budget.RequireReadableBills();
            }

            _nextBatch++;
        }

        progress?.Report(1);
        var results = slots.ToLookup(slot => slot.Request, slot => _journal.ResultAt(slot)!);
        return [.. requests.Select((request, index) => CountsOf(request, [.. results[index]]))];
    }

    /// <inheritdoc cref="IOptimizationJournal.BeginOptimization"/>
    public ResumePoint? BeginOptimization(string fingerprint)
    {
        _firstBatchOfOptimization = _nextBatch;
        if (_journal.LatestState(_nextBatch) is not { Survey: { } survey } state)
        {
            return null;
        }

        var checkpoint = state.ReadCheckpoint(_journal.Path);
        if (checkpoint.State.Fingerprint != fingerprint)
        {
            // An optimisation that bought nothing has no claim to its place. One that broke off in its first move has.
            var endedWithoutBatch = checkpoint.State.Stop is not null && state.NextBatch == _nextBatch;
            return _nextBatch == _journal.Batches.Count || endedWithoutBatch ? null : throw OtherRun();
        }

        _nextBatch = state.NextBatch;
        return new(checkpoint, survey, state.Stopping);
    }

    /// <summary>Only a state at the journal's end is new. The journal has a later one than any other.</summary>
    public void Store(ResumePoint point)
    {
        if (_journal.Format > 1 && _nextBatch == _journal.Batches.Count)
        {
            var checkpoint = StateRecord.Of(point.Checkpoint).Checkpoint;
            _journal.Append(
                new StateRecord(checkpoint, point.Survey, point.Stopping, _firstBatchOfOptimization, _nextBatch)
            );
        }
    }

    /// <summary>One slot for each job. A request above the target's cap on shots takes several.</summary>
    private List<JobSlot> SlotsOf(IReadOnlyList<ShotRequest> requests)
    {
        var target = _journal.Target;
        Limits.Check(requests.Sum(request => (double)target.JobsFor(request)), Limits.Experiments, "jobs in one batch");
        var slots = new List<JobSlot>();
        foreach (var (index, request) in requests.Index())
        {
            var parts = Enumerable.Range(0, (int)target.JobsFor(request));
            slots.AddRange(parts.Select(part => new JobSlot(_nextBatch, index, part)));
        }

        return slots;
    }

    /// <summary>
    /// The record of the next batch: the journal's own, which these requests must match, or a new one.
    /// </summary>
    private BatchRecord RecordOf(IReadOnlyList<ShotRequest> requests, Round? round, CancellationToken cancellationToken)
    {
        var stored = _journal.Batches.ElementAtOrDefault(_nextBatch);
        if (round is not null && NextStoredRound is { } own && own.Plan == round.Plan && own.Kind == round.Kind)
        {
            return stored!;
        }

        var fingerprint = BatchFingerprint.Of(requests, cancellationToken);
        if (stored is not null)
        {
            return stored.Fingerprint == fingerprint ? stored : throw OtherRun();
        }

        var storesPlan = round is not null && _journal.Format > 1;
        return storesPlan ? StoredRounds.RecordOf(round!, _nextBatch, fingerprint) : new(_nextBatch, fingerprint);
    }

    private InputException OtherRun() =>
        new(
            _journal.Path,
            Invariant($"batch {_nextBatch + 1} now has other circuits or shots than it had, so its stored results ")
                + "were not used and nothing was sent. Expected the same problem, options and seed as when ShiftRules "
                + $"{Printable.Of(_journal.Run.Version)} began the run"
        );

    private Counts CountsOf(ShotRequest request, List<ResultRecord> parts)
    {
        // A circuit that measures nothing needs no job.
        if (parts.Count == 0)
        {
            return new(request.Shots == 0 ? [] : [new("", request.Shots)]);
        }

        if (parts.Exists(part => part.Counts.Keys.Any(bits => bits.Length != request.Bits)))
        {
            throw new InputException(
                _journal.Path,
                Invariant($"found a result of another width for job {parts[0].Id}, expected {request.Bits} bits")
            );
        }

        return new(parts.SelectMany(part => part.Counts));
    }
}
