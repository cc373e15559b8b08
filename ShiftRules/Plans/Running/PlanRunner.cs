using ShiftRules.Plans.Combining;
using ShiftRules.Plans.Sampling;

namespace ShiftRules.Plans.Running;

/// <summary>
/// Takes a plan through a back end: it requests, lets <see cref="MainRound"/> decide, and has the results combined.
/// </summary>
internal static class PlanRunner
{
    /// <summary>The part of the progress bar that a pilot round gets.</summary>
    private const double PilotProgress = 0.4;

    public static InputException NeedsShots() =>
        new("this back end only samples: set PlanOptions.Shots or PlanOptions.Precision");

    /// <summary>
    /// The plan with which a journal began the same request, or else the plan itself. A journal of format 1 holds no
    /// plans, so for it the request is planned again in the way of that format's release.
    /// </summary>
    public static Plan Recall(Plan plan, IBackend backend)
    {
        if (backend is not IJournalledBackend journal)
        {
            return plan;
        }

        if (journal.HoldsFormat1 && plan.Origin is PlanRequest { Options.ReplaysFormat1: false } request)
        {
            return request.Replan(request.Options with { ReplaysFormat1 = true });
        }

        var stored = journal.NextStoredRound?.Plan;
        return stored?.Origin is { } origin && origin.Digest() == plan.Origin?.Digest() ? stored : plan;
    }

    public static Task<Estimate> RunAsync(
        Plan plan,
        IBackend backend,
        IProgress<double>? progress,
        CancellationToken cancellationToken
    )
    {
        cancellationToken.ThrowIfCancellationRequested();
        TruncationAllowance? truncation = null;
        if (backend is ITruncatingBackend simulator)
        {
            truncation = TruncationAllowance.For(plan.Data);
            backend = truncation is null ? backend : simulator.Within(truncation);
        }

        if (plan.Data is SampledPlanData)
        {
            return SampleAsync(plan, backend, truncation, progress, cancellationToken);
        }

        var exact = backend as IExactBackend ?? throw NeedsShots();
        return EvaluateAsync(plan, exact, truncation, progress, cancellationToken);
    }

    private static async Task<Estimate> EvaluateAsync(
        Plan plan,
        IExactBackend simulator,
        TruncationAllowance? truncation,
        IProgress<double>? progress,
        CancellationToken cancellationToken
    )
    {
        var results =
            plan.Evaluations.Count == 0
                ? []
                : await simulator.EvaluateAsync(plan.Evaluations, progress, cancellationToken).ConfigureAwait(false);
        var wasSynthesised = !simulator.AppliesGatesExactly;
        return Combiner.FromExactOutcomes(plan.Data, results, wasSynthesised, truncation?.Reached ?? 0);
    }

    private static async Task<Estimate> SampleAsync(
        Plan plan,
        IBackend backend,
        TruncationAllowance? truncation,
        IProgress<double>? progress,
        CancellationToken cancellationToken
    )
    {
        var data = plan.Sampled;
        var middle = data.Shots.HasPilot ? PilotProgress : 0;

        var pilotRound = new Round(plan, RoundKind.Pilot, data.Shots.Pilot);
        var pilotProgress = new ProgressStretch(progress, 0, middle);
        var pilot = await TallyAsync(pilotRound, backend, pilotProgress, cancellationToken).ConfigureAwait(false);

        var mainRound = StoredMainRound(plan, backend) ?? new(plan, RoundKind.Main, MainRound.Shots(data, pilot));
        var mainProgress = new ProgressStretch(progress, middle, 1);
        var main = await TallyAsync(mainRound, backend, mainProgress, cancellationToken).ConfigureAwait(false);

        var shots = pilotRound.Shots.Sum() + mainRound.Shots.Sum();
        var wasSynthesised = backend is not IExactBackend { AppliesGatesExactly: true };
        return Combiner.FromTallies(data, pilot, main, shots, wasSynthesised, truncation?.Reached ?? 0);
    }

    private static Round? StoredMainRound(Plan plan, IBackend backend) =>
        backend is IJournalledBackend { NextStoredRound: { Kind: RoundKind.Main } round } && round.Plan == plan
            ? round
            : null;

    /// <summary>Runs a round, and gives each circuit's tally; null where it had fewer than two shots.</summary>
    private static async Task<Tally?[]> TallyAsync(
        Round round,
        IBackend backend,
        IProgress<double> progress,
        CancellationToken cancellationToken
    )
    {
        var circuits = round.Plan.Sampled.Circuits;
        var tallies = new Tally?[circuits.Count];
        var requests = round.Requests();
        if (requests.Count == 0)
        {
            return tallies;
        }

        var sampling = backend is IJournalledBackend journal
            ? journal.SampleAsync(round, progress, cancellationToken)
            : backend.SampleAsync(requests, progress, cancellationToken);
        var results = await sampling.ConfigureAwait(false);
        CheckResults(requests, results);
        var keepsValues = !round.Plan.Data.EvaluationPlan.IsMerged;
        var requested = Enumerable.Range(0, circuits.Count).Where(c => round.Shots[c] > 0);
        foreach (var (c, counts) in requested.Zip(results))
        {
            cancellationToken.ThrowIfCancellationRequested();
            tallies[c] = counts.Shots < ShotSplit.Least ? null : new(circuits[c], counts, keepsValues);
        }

        return tallies;
    }

    private static void CheckResults(List<ShotRequest> requests, IReadOnlyList<Counts> results)
    {
        if (results.Count != requests.Count)
        {
            throw new RunException(
                Invariant($"the back end returned {results.Count} results, expected {requests.Count}")
            );
        }

        for (var r = 0; r < requests.Count; r++)
        {
            if (results[r].Shots >= ShotSplit.Least && results[r].Bits != requests[r].Bits)
            {
                throw new RunException(
                    Invariant($"the back end returned {results[r].Bits} bits a shot for request {r + 1}, ")
                        + Invariant($"expected {requests[r].Bits}")
                );
            }
        }
    }

    /// <summary>Reports one round's progress as a stretch of the whole.</summary>
    private sealed class ProgressStretch(IProgress<double>? whole, double from, double to) : IProgress<double>
    {
        public void Report(double value) => whole?.Report(from + (value * (to - from)));
    }
}
