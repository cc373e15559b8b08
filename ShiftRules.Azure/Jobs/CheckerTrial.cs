namespace ShiftRules.Azure;

/// <summary>
/// Tries one program on a checker: a free syntax checker or simulator of the target's provider. Only the job's final
/// status matters, so its counts are never read.
/// </summary>
internal sealed class CheckerTrial(RunContext run)
{
    private const long Shots = 10;

    private RunJournal Journal => run.Journal;

    /// <summary>Whether the trial failed, so that only a retry sends it again.</summary>
    public bool HasFailed { get; private set; }

    /// <summary>
    /// Takes the trial from wherever the journal left it to its end. Without a checker it does nothing.
    /// </summary>
    /// <exception cref="RunException">The checker rejected the program.</exception>
    public async Task RunAsync(CompiledRequest program, CancellationToken cancellationToken)
    {
        var trial = Journal.Trial;
        var end = Journal.TrialEnd;
        if (trial is null || (end?.Failure is not null && run.Options.Retries(trial.Id)))
        {
            var checker = await FindCheckerAsync(program, cancellationToken).ConfigureAwait(false);
            if (checker is null)
            {
                return;
            }

            trial = Journal.NextTrial(checker);
            end = null;
            Journal.Append(trial);
        }

        end ??= await FinishAsync(trial, program, cancellationToken).ConfigureAwait(false);
        if (end?.Failure is { } failure)
        {
            HasFailed = true;
            throw new RunException(
                $"the trial job {trial.Id} on {trial.Checker} {failure}\nNothing was sent to {Journal.Target}. "
                    + "To go on without a trial, set AzureBackendOptions.SkipTrial"
            );
        }
    }

    private async Task<AzureTarget?> FindCheckerAsync(CompiledRequest program, CancellationToken cancellationToken)
    {
        var offered = await run.OfferedTargetsAsync(cancellationToken).ConfigureAwait(false);
        return Journal.Checkers.FirstOrDefault(checker =>
            offered.GetValueOrDefault(checker.Id) is { CurrentAvailability: "Available" } live
            && live.Holds(program.Summary.Qubits)
            && checker.Qubits >= program.Summary.Qubits
            && checker.LimitedTo(live.Profile).Profile >= program.Target.Profile
        );
    }

    /// <summary>
    /// Sends the job unless it exists, and waits for it. Null if the workspace keeps us from the checker.
    /// </summary>
    private async Task<TrialEndRecord?> FinishAsync(
        TrialRecord trial,
        CompiledRequest program,
        CancellationToken cancellationToken
    )
    {
        var exists =
            !Journal.IsNew && await run.Client.JobAsync(trial.Id, cancellationToken).ConfigureAwait(false) is not null;
        if (!exists && !await TrySendAsync(trial, program, cancellationToken).ConfigureAwait(false))
        {
            return null;
        }

        ItemReply? reply;
        var polls = 0;
        do
        {
            await Task.Delay(run.Client.Settings.Pause(polls), cancellationToken).ConfigureAwait(false);
            reply = await run.Client.CreatedJobAsync(trial.Id, cancellationToken).ConfigureAwait(false);
            polls++;
        } while (reply is { HasEnded: false });

        var end = EndOf(trial, reply);
        Journal.Append(end);
        return end;
    }

    private async Task<bool> TrySendAsync(
        TrialRecord trial,
        CompiledRequest program,
        CancellationToken cancellationToken
    )
    {
        var checker = Journal.Checkers.First(checker => checker.Id == trial.Checker);
        run.Report($"trying one circuit on {checker}, which is free (run {Journal.Path})");
        var name = Invariant($"{Journal.Name}-trial{trial.Attempt}");
        var shots = Math.Min(Shots, checker.MaxShots);
        var order = new JobOrder(trial.Id, name, checker, program.Summary.EntryPoint, shots, Session: null);
        var refusal = await run.Client.CreateJobAsync(order, program.Qir, cancellationToken).ConfigureAwait(false);
        if (refusal is not null)
        {
            run.Report($"{checker} did not take the trial, so one job goes alone instead: {refusal.Fault}");
        }

        return refusal is null;
    }

    private TrialEndRecord EndOf(TrialRecord trial, ItemReply? reply)
    {
        if (reply is null)
        {
            return new(trial.Id, Bill.None, "is no longer in the workspace");
        }

        var bill = new BillReader(Journal.Target.Currency, isFree: true, run.Client.Clean).Read(reply.CostEstimate);
        return new(trial.Id, bill, reply.HasSucceeded ? null : run.Client.Clean(reply.DescribeEnd()));
    }
}
