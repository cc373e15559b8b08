using ShiftRules.Circuits;
using ShiftRules.Host.Azure;
using ShiftRules.Host.Runs;
using ShiftRules.Plans;
using ShiftRules.Plans.Merging;
using ShiftRules.Storage;

namespace ShiftRules.Host;

/// <summary>Runs a command's plans on the back end that the user chose, and reports what they cost.</summary>
internal abstract class Runner(Invocation call) : IAsyncDisposable
{
    /// <summary>Whether the command only plans: in a dry run, or to save the plan.</summary>
    public bool RunsNothing => OnlyPlans(call);

    /// <summary>Whether the plans must be checked and priced before they run.</summary>
    public virtual bool NeedsQuote => RunsNothing;

    protected Invocation Call => call;

    /// <summary>What the plans run so far were billed. Null where they are free.</summary>
    protected virtual Money? Spent => null;

    /// <summary>The one place where the back end is chosen.</summary>
    /// <param name="call">The command line.</param>
    /// <param name="command">
    /// Makes what a journal keeps of it. By default that is enough for a command with one plan.
    /// </param>
    public static Runner Open(Invocation call, Func<StoredCommand>? command = null)
    {
        SaveOptions.Check(call);
        var kind = call.Get(RunOptions.Backend);
        if (kind == BackendKind.Azure)
        {
            call.Refuse("applies only to --backend local or qsharp", RunOptions.ForNoise);
        }

        if (kind != BackendKind.Local)
        {
            call.Refuse("applies only to --backend local", RunOptions.Simulator);
        }

        var usesTarget = kind == BackendKind.Azure || (call.Has(AzureOptions.Target) && OnlyPlans(call));
        return usesTarget
            ? AzureRunner.Create(call, command ?? (() => StoredCommand.Of(call)))
            : new SimulatorRunner(call, SimulatorSettings.Of(call));
    }

    /// <summary>The command line's options for planning, with what this back end adds to them.</summary>
    public PlanOptions OptionsFor(Problem problem) => OptionsFor(problem, RunOptions.Of(call));

    /// <summary>These options, with what this back end adds to them.</summary>
    public virtual PlanOptions OptionsFor(Problem problem, PlanOptions options) => options;

    /// <summary>Does work on the back end. If it stops a paid run, the user is told how to go on.</summary>
    public abstract Task<T> WithBackendAsync<T>(Func<IBackend, Task<T>> work);

    /// <summary>
    /// Takes a command's one plan to its report: it prices it, saves it or runs it, as the user asked.
    /// </summary>
    public async Task FinishAsync(Plan plan, Presentation presentation)
    {
        if (call.Get(SaveOptions.Folder) is { } folder)
        {
            Save(SavedPlan.InOneRound(plan), presentation, folder);
            return;
        }

        plan = RunsNothing ? plan : Recall(plan);
        call.Note(plan.Notes);
        var price = CheckAndPrice([(plan, 1)]);
        if (RunsNothing)
        {
            ResultReports.WritePlan(call, plan);
            CostReports.WriteSavings(call, plan.Data.UnmergedCost, plan.Cost, "the plan");
            CostReports.Write(call, plan.Cost, call.Seed, isForecast: true, price);
            return;
        }

        var (ran, numbers) = await WithBackendAsync(backend => RunWithProgressAsync(plan, backend));
        call.Note(ran.Notes);
        ReportSpent(numbers.Cost, (plan.Data as SampledPlanData)?.Seed ?? call.Seed);
        ResultReports.Write(call, ran, numbers, presentation);
    }

    /// <summary>Reports what a command spent, and the seed of its shots.</summary>
    public virtual void ReportSpent(Cost cost, long seed) =>
        CostReports.Write(call, cost, seed, isForecast: false, Spent);

    /// <summary>
    /// Checks the plans of a command that runs many, each some number of times. A dry run reports their cost.
    /// </summary>
    public void ReportForecast(Cost total, IEnumerable<(Plan Plan, long Times)> plans)
    {
        var price = CheckAndPrice(plans);
        if (RunsNothing)
        {
            CostReports.Write(call, total, call.Seed, isForecast: true, price);
        }
    }

    public virtual ValueTask DisposeAsync() => ValueTask.CompletedTask;

    /// <summary>
    /// Checks that the back end can take the plans, before anything runs. Gives their price if they have one.
    /// </summary>
    protected abstract Money? CheckAndPrice(IEnumerable<(Plan Plan, long Times)> plans);

    /// <summary>The plan with which a journal began the same request, or else the plan itself.</summary>
    protected virtual Plan Recall(Plan plan) => plan;

    protected virtual CircuitFormat FormatOf(CircuitLanguage language) => SaveOptions.FormatOf(language);

    protected static bool OnlyPlans(Invocation call) => call.Has(RunOptions.DryRun) || call.Has(SaveOptions.Folder);

    private async Task<(Plan Plan, Estimate Numbers)> RunWithProgressAsync(Plan plan, IBackend backend)
    {
        using var progress = call.Progress(plan.Cost.ToString());
        return await Unmerging.RunAsync(plan, backend, call.Note, progress, call.Cancellation);
    }

    private void Save(Plan plan, Presentation presentation, string folder)
    {
        var report = presentation.Stored(call);
        call.Note(plan.Notes);
        if (plan.Sampled.Shots is { Precision: not null, IsCapped: false })
        {
            call.Note(
                "A saved plan has no pilot round, so it asks for all the shots that guarantee the precision. "
                    + "Fewer often reach it, and 'combine' takes any number."
            );
        }

        if (presentation.Plot is not null)
        {
            call.Note("Nothing is drawn until there are counts: give --plot to 'combine'.");
        }

        var price = CheckAndPrice([(plan, 1)]);
        var earlier = PlanFolder.Earlier(folder);
        var format = FormatOf(call.Get(SaveOptions.Language));
        using var progress = call.Progress("writing");
        var saved = PlanFolder.Write(plan, report, folder, format, progress, call.Cancellation);
        if (earlier is not null && earlier.Id != saved.Id)
        {
            call.Note(
                "The folder held another plan, which is replaced. Counts of its circuits do not fit this one: "
                    + $"combine them with {Path.Combine(folder, PlanFolder.ReplacedFileName)}."
            );
        }

        var planFile = Path.Combine(folder, PlanFolder.PlanFileName);
        ResultReports.WritePlan(call, plan);
        CostReports.WriteSavings(call, plan.Data.UnmergedCost, plan.Cost, "the plan");
        CostReports.Write(call, plan.Cost, call.Seed, isForecast: true, price);
        call.Report["plan"] = planFile;
        call.Report.Line($"Wrote {Cells.Counted(plan.Cost.Circuits, "circuit")} and {planFile}.");
        call.Report.Line($"With their counts, run: shiftrules combine {RunFiles.Typed(folder)} --counts FILE");
    }
}
