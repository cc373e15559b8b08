using ShiftRules.Azure;
using ShiftRules.Circuits;
using ShiftRules.Plans;

namespace ShiftRules.Host.Azure;

/// <summary>Prices plans for a target, and runs them there. Whatever stops a run, the user is told how to go on.</summary>
internal sealed class AzureRunner : Runner, IBackend
{
    private readonly AzureTarget _target;
    private readonly Circuit _circuit;

    // Both are null in a dry run.
    private readonly RunJournal? _journal;
    private readonly AzureBackend? _backend;

    private AzureRunner(Invocation call, Problem problem)
        : base(call)
    {
        _circuit = problem.Circuit;
        if (IsDryRun)
        {
            _target = Targeting.Find(call);
            return;
        }

        var options = new AzureBackendOptions
        {
            MaxCost = call.Get(AzureOptions.MaxCost),
            SkipTrial = call.Has(AzureOptions.SkipTrial),
            TrustQuotes = call.Has(AzureOptions.TrustQuotes),
            Log = call.Terminal.Say,
            Confirm = Confirm,
        };
        _journal =
            call.Get(AzureOptions.Journal) is { } path && File.Exists(path)
                ? RunJournal.Open(path)
                : Begin(call, problem);
        _target = _journal.Target;
        try
        {
            options = WithRetries(options, _journal);
            if (call.Get(AzureOptions.Target) is { } id && !id.Equals(_target.Id, StringComparison.OrdinalIgnoreCase))
            {
                throw new InputException(
                    _journal.Path,
                    $"found a run on {_target}, expected one on {id}: give this run a journal of its own"
                );
            }
        }
        catch
        {
            _journal.Dispose();
            throw;
        }

        _backend = Journals.Backend(call, _journal, options);
        Targeting.Explain(call, _target, null);
    }

    public override PlanOptions Options =>
        Targeting.OptionsFor(Call, _target, _circuit) with
        {
            ReplaysFormat1 = _journal is { IsNew: false },
        };

    public override IBackend Backend => this;

    protected override (decimal Amount, string Currency)? Spent =>
        _backend?.Spent is var (amount, currency) ? (amount, currency) : null;

    private string Resume => $"shiftrules resume {Journals.Typed(_journal!.Path)}";

    /// <summary>Returns a plain <see cref="Runner"/>, so that compiling the caller loads no Azure assembly.</summary>
    public static Runner Create(Invocation call, Problem problem) => new AzureRunner(call, problem);

    public async Task<IReadOnlyList<Counts>> SampleAsync(
        IReadOnlyList<ShotRequest> batch,
        IProgress<double>? progress,
        CancellationToken cancellationToken
    )
    {
        try
        {
            return await _backend!.SampleAsync(batch, progress, cancellationToken);
        }
        catch (OperationCanceledException) when (_journal!.HasBegun)
        {
            var cancel = $"shiftrules cancel {Journals.Typed(_journal.Path)}";
            Call.Terminal.Say(
                $"The jobs that were sent go on. To get their results: {Resume}\nTo cancel them: {cancel}"
            );
            throw;
        }
        catch (RunException error) when (_journal!.HasBegun)
        {
            var resume = _backend!.Budget.BillProblem is null ? Resume : $"{Resume} {AzureOptions.TrustQuotes.Name}";
            var next = _backend.HasFailedJobs
                ? $"To send the failed jobs again: {resume} --retry all (or --retry JOB for one)"
                : $"To go on: {resume}";
            throw new RunException($"{error.Message}\nThe results so far are kept. {next}", error);
        }
        catch (InputException error) when (_journal!.HasBegun && error.Place is null)
        {
            throw new InputException(
                $"{error.Message}\nThe results so far are kept. To go on: {Resume} [--max-cost AMOUNT] [--yes]"
            );
        }
    }

    public override async ValueTask DisposeAsync()
    {
        if (_backend is not null)
        {
            _backend.Notes.ToList().ForEach(Call.Note);
            Call.Report["run"] = _journal!.HasBegun ? _journal.Path : null;
            await _backend.DisposeAsync();
        }

        await base.DisposeAsync();
    }

    /// <summary>Checks and prices all that the command will run, and returns only if the user will pay for it.</summary>
    protected override Task<(decimal Amount, string Currency)?> QuoteAsync(IEnumerable<(Plan Plan, long Times)> plans)
    {
        // A resumed run was approved when it began. Each batch is still held to its terms.
        if (_journal?.HasBegun == true)
        {
            return base.QuoteAsync(plans);
        }

        var quote = plans.Aggregate(Quote.Of(_target, []), (sum, part) => sum.Plus(QuoteOf(part.Plan), part.Times));
        if (IsDryRun && quote.Price.Amount > Call.Get(AzureOptions.MaxCost))
        {
            Call.Note("The price is above --max-cost, so a real run would be refused.");
        }

        _backend?.Budget.Approve(quote);
        return Task.FromResult<(decimal, string)?>((quote.Price.Amount, quote.Price.Currency));
    }

    protected override string? ReportBills(Fields cost)
    {
        if (_backend is null)
        {
            return null;
        }

        static Fields FieldsOf(Price price) => new() { ["amount"] = price.Amount, ["currency"] = price.Currency };
        var billed = _backend.Billed;
        var jobsWithoutBill = _journal!.JobsWithoutBill;
        cost["quoted"] = FieldsOf(_backend.Quoted);
        cost["billed"] = billed.Select(FieldsOf);
        cost["jobsWithoutBill"] = jobsWithoutBill;
        if (_backend.Quoted.Amount == 0 && billed.All(total => total.Amount == 0))
        {
            return null;
        }

        if (billed.Count == 0)
        {
            return $"Quoted: {_backend.Quoted}. The service reported no bill.";
        }

        var gap =
            jobsWithoutBill == 0
                ? ""
                : $", with no bill in {_target.Currency} for {Cells.Counted(jobsWithoutBill, "job")}";
        return $"Quoted: {_backend.Quoted}. Billed by the service: {string.Join(" and ", billed)}{gap}.";
    }

    private static RunJournal Begin(Invocation call, Problem problem)
    {
        var target = Targeting.Find(call);
        target.RequireEstimates();
        call.Refuse("applies only to a run that has a journal", AzureOptions.Retry);
        if (!RunOptions.Of(call).IsSampled)
        {
            throw new InputException($"{target} cannot give exact values: expected --shots or --precision");
        }

        var run = RunRecord.New(
            AzureWorkspace.Require(call.Terminal.Variable),
            target,
            Journals.CommandOf(call, problem)
        );
        return RunJournal.Create(call.Get(AzureOptions.Journal) ?? Journals.NewPath(call, run.Id), run);
    }

    private Quote QuoteOf(Plan plan)
    {
        Targeting.Explain(Call, _target, plan);
        IReadOnlyList<IReadOnlyList<ShotRequest>> rounds =
            plan.Cost.Shots > 0 ? plan.Rounds() : [PlanCircuit.Of(plan).ConvertAll(circuit => circuit.Request)];
        if (rounds.Count > 1 && !_target.IsFree)
        {
            Call.Note(
                "A pilot round, in jobs of its own, decides how the other shots are split, so the final price may differ from the quote."
            );
        }

        if (rounds.Any(round => round.Any(request => request.Shots > _target.MaxShots)))
        {
            Call.Note(Invariant($"A circuit with more than {_target.MaxShots:N0} shots is split into several jobs."));
        }

        using var progress = Call.Progress("compiling");
        return _target.QuoteFor([.. rounds.SelectMany(round => round)], progress, Call.Cancellation);
    }

    private AzureBackendOptions WithRetries(AzureBackendOptions options, RunJournal journal)
    {
        var (given, open) = (
            Call.Get(AzureOptions.Retry)?.Split(',', StringSplitOptions.TrimEntries) ?? [],
            journal.OpenIds
        );
        return options with
        {
            RetryFailed = given.Contains("all"),
            RetryJobs =
            [
                .. given
                    .Except(["all"])
                    .Select(text =>
                        Guid.TryParse(text, out var id) && open.Contains(id)
                            ? id
                            : throw new InputException(
                                AzureOptions.Retry.Name,
                                $"found '{text}', expected 'all' or the id of a job of this run that has no result"
                            )
                    ),
            ],
        };
    }

    private void Confirm(string offer)
    {
        if (!Call.Confirm($"Send {offer}?"))
        {
            throw new InputException($"did not send {offer}: a paid run needs your confirmation, or --yes");
        }
    }
}
