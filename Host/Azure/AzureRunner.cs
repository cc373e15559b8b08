using ShiftRules.Azure;
using ShiftRules.Circuits;
using ShiftRules.Host.Runs;
using ShiftRules.Plans;
using ShiftRules.Plans.Running;
using ShiftRules.QSharp;
using ShiftRules.Storage;

namespace ShiftRules.Host.Azure;

/// <summary>
/// Prices plans for a target, and runs them there. Whatever stops a run, the user is told how to go on.
/// </summary>
internal sealed class AzureRunner : Runner
{
    private readonly AzureTarget _target;

    // Both are null where the command only plans.
    private readonly RunJournal? _journal;
    private readonly AzureBackend? _backend;

    /// <summary>Takes over an open journal.</summary>
    public AzureRunner(Invocation call, RunJournal journal)
        : base(call)
    {
        _journal = journal;
        _target = journal.Target;
        _backend = AzureBackends.ToRun(call, journal);
        Targeting.Explain(call, _target, null);
    }

    private AzureRunner(Invocation call)
        : base(call) => _target = Targeting.Find(call);

    /// <summary>A resumed run was approved when it began. Each batch is still held to its terms.</summary>
    public override bool NeedsQuote => _journal?.HasBegun != true;

    /// <summary>The plan of the journal's first batch, if it has one.</summary>
    public Plan? FirstStoredPlan => ((IJournalledBackend)_backend!).NextStoredRound?.Plan;

    protected override Money? Spent => _backend is null ? null : MoneyOf(_backend.Spent);

    /// <summary>Returns a plain <see cref="Runner"/>, so that compiling the caller loads no Azure assembly.</summary>
    public static Runner Create(Invocation call, Func<StoredCommand> command)
    {
        if (OnlyPlans(call))
        {
            return new AzureRunner(call);
        }

        var named = call.Get(AzureOptions.Journal);
        return new AzureRunner(call, File.Exists(named) ? Reopen(named, command) : Begin(call, command));
    }

    public override PlanOptions OptionsFor(Problem problem, PlanOptions options) =>
        Targeting.OptionsFor(_target, problem.Circuit, options) with
        {
            ReplaysFormat1 = _journal?.Format == 1,
        };

    public override async Task<T> WithBackendAsync<T>(Func<IBackend, Task<T>> work)
    {
        var run = RunFiles.Typed(_journal!.Path);
        try
        {
            return await work(_backend!);
        }
        catch (OperationCanceledException) when (_journal.HasBegun)
        {
            Call.Terminal.Say(
                $"The jobs that were sent go on. To get their results: shiftrules resume {run}\n"
                    + $"To cancel them: shiftrules cancel {run}"
            );
            throw;
        }
        catch (RunException error) when (_journal.HasBegun)
        {
            throw new RunException($"{error.Message}\nThe results so far are kept. {HowToGoOn(run)}", error);
        }
        catch (InputException error) when (_journal.HasBegun && error.Place is null)
        {
            throw new InputException(
                $"{error.Message}\nThe results so far are kept. "
                    + $"To go on: shiftrules resume {run} [--max-cost AMOUNT] [--yes]"
            );
        }
    }

    /// <summary>The service's own totals stand beside the quotes.</summary>
    public override void ReportSpent(Cost cost, long seed)
    {
        var fields = CostReports.Write(Call, cost, seed, isForecast: false, Spent);
        var billed = _backend!.Billed;
        fields["quoted"] = MoneyOf(_backend.Quoted).ToFields();
        fields["billed"] = billed.Select(total => MoneyOf(total).ToFields());
        fields["jobsWithoutBill"] = _journal!.JobsWithoutBill;
        if (_backend.Quoted.Amount != 0 || billed.Any(total => total.Amount != 0))
        {
            Call.Report.Footer += $"\nQuoted: {_backend.Quoted}. {BillSentence(billed, _journal.JobsWithoutBill)}";
        }
    }

    public override async ValueTask DisposeAsync()
    {
        if (_backend is not null)
        {
            Call.Note(_backend.Notes);
            Call.Report["run"] = _journal!.HasBegun ? _journal.Path : null;
            await _backend.DisposeAsync();
        }

        await base.DisposeAsync();
    }

    protected override CircuitFormat FormatOf(CircuitLanguage language) =>
        language == CircuitLanguage.Qir ? QSharpFormats.Qir(_target.Profile) : base.FormatOf(language);

    /// <summary>Another request may have the same circuits, but <c>resume</c> would not give its result.</summary>
    protected override Plan Recall(Plan plan)
    {
        var recalled = PlanRunner.Recall(plan, _backend!);
        var isOtherRequest = _journal!.Command is not null && FirstStoredPlan is { } stored && stored != recalled;
        return isOtherRequest
            ? throw OtherCommand(_journal.Path, StoredCommand.Read(_journal.Command!, _journal.Path).Name)
            : recalled;
    }

    /// <summary>
    /// Checks and prices all that the command will run, and returns only if the user will pay for it.
    /// </summary>
    protected override Money? CheckAndPrice(IEnumerable<(Plan Plan, long Times)> plans)
    {
        if (!NeedsQuote)
        {
            return null;
        }

        var quote = Quote.Of(_target, []);
        foreach (var (plan, times) in plans)
        {
            quote = quote.Plus(QuoteOf(plan), times);
        }

        if (RunsNothing && quote.Price.Amount > Call.Get(AzureOptions.MaxCost))
        {
            Call.Note("The price is above --max-cost, so a real run would be refused.");
        }

        _backend?.Budget.Approve(quote);
        return MoneyOf(quote.Price);
    }

    private static Money MoneyOf(Price price) => new(price.Amount, price.Currency);

    /// <summary>A journal takes no other command than its own, which is the one that <c>resume</c> finishes.</summary>
    private static RunJournal Reopen(string path, Func<StoredCommand> command)
    {
        var journal = RunJournal.Open(path);
        try
        {
            var stored = journal.Command is { } record ? StoredCommand.Read(record, path) : null;
            return stored is null || stored.AsksTheSameAs(command()) ? journal : throw OtherCommand(path, stored.Name);
        }
        catch
        {
            journal.Dispose();
            throw;
        }
    }

    private static InputException OtherCommand(string path, string name) =>
        new(
            path,
            $"found a run of '{name}' with another problem or other options, so nothing was sent: finish it with "
                + $"'shiftrules resume {RunFiles.Typed(path)}', or give this run a journal of its own"
        );

    private static RunJournal Begin(Invocation call, Func<StoredCommand> command)
    {
        var target = Targeting.Find(call);
        target.RequireEstimates();
        call.Refuse("applies only to a run that has a journal", AzureOptions.Retry);
        if (!RunOptions.Of(call).IsSampled)
        {
            throw new InputException($"{target} cannot give exact values: expected --shots or --precision");
        }

        var run = RunRecord.New(AzureWorkspace.Require(call.Terminal.Variable), target);
        var record = command().ToRecord();
        return RunJournal.Create(call.Get(AzureOptions.Journal) ?? RunFiles.NewPath(call, run.Id), run, record);
    }

    private string HowToGoOn(string run)
    {
        var trust = _backend!.Budget.BillProblem is null ? "" : $" {AzureOptions.TrustQuotes.Name}";
        var resume = $"shiftrules resume {run}{trust}";
        return _backend.HasFailedJobs
            ? $"To send the failed jobs again: {resume} --retry all (or --retry JOB for one)"
            : $"To go on: {resume}";
    }

    private string BillSentence(IReadOnlyList<Price> billed, int jobsWithoutBill)
    {
        if (billed.Count == 0)
        {
            return "The service reported no bill.";
        }

        var gap =
            jobsWithoutBill == 0
                ? ""
                : $", with no bill in {_target.Currency} for {Cells.Counted(jobsWithoutBill, "job")}";
        return $"Billed by the service: {string.Join(" and ", billed)}{gap}.";
    }

    private Quote QuoteOf(Plan plan)
    {
        Targeting.Explain(Call, _target, plan);
        var rounds = plan.Data.ForHardware().Rounds();
        ShotRequest[] requests = [.. rounds.SelectMany(round => round)];
        if (rounds.Count > 1 && !_target.IsFree)
        {
            Call.Note(
                "A pilot round, in jobs of its own, decides how the other shots are split, "
                    + "so the final price may differ from the quote."
            );
        }

        if (Array.Exists(requests, request => request.Shots > _target.MaxShots))
        {
            Call.Note(Invariant($"A circuit with more than {_target.MaxShots:N0} shots is split into several jobs."));
        }

        using var progress = Call.Progress("compiling");
        return _target.QuoteFor(requests, progress, Call.Cancellation);
    }
}
