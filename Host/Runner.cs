using ShiftRules.Circuits;
using ShiftRules.Derivatives;
using ShiftRules.Host.Azure;
using ShiftRules.Plans;

namespace ShiftRules.Host;

/// <summary>Runs a command's plans on the back end that the user chose, and reports what they cost.</summary>
internal abstract class Runner(Invocation call) : IAsyncDisposable
{
    /// <summary>What to plan with. The seed is set.</summary>
    public virtual PlanOptions Options => RunOptions.Of(call);

    /// <summary>Not to be touched in a dry run.</summary>
    public abstract IBackend Backend { get; }

    public bool IsDryRun => call.Get(RunOptions.DryRun);

    protected Invocation Call => call;

    /// <summary>What the plans run so far were billed. Null where they are free.</summary>
    protected virtual (decimal Amount, string Currency)? Spent => null;

    /// <summary>The one place where the back end is chosen.</summary>
    public static Runner Open(Invocation call, Problem problem)
    {
        var kind = call.Get(RunOptions.Backend);
        if (kind != BackendKind.Qsharp)
        {
            call.Refuse("applies only to --backend qsharp", RunOptions.Noise);
        }

        return kind == BackendKind.Azure || (call.Has(AzureOptions.Target) && call.Get(RunOptions.DryRun))
            ? AzureRunner.Create(call, problem)
            : new SimulatorRunner(call);
    }

    /// <summary>Runs a command's one plan, and reports its cost. In a dry run it reports the cost alone, and gives null.</summary>
    public Task<Estimate?> RunAsync(Plan<Estimate> plan) => RunAsync(plan, estimate => estimate.Cost);

    /// <summary>The same for any result, from which <paramref name="spent"/> reads what the run spent.</summary>
    public async Task<T?> RunAsync<T>(Plan<T> plan, Func<T, Cost> spent)
        where T : class
    {
        foreach (var note in plan.Notes)
        {
            call.Note(note);
        }

        var price = await QuoteAsync([(plan, 1)]);
        if (IsDryRun)
        {
            ReportCost(plan.Cost, price);
            return null;
        }

        var backend = Backend;
        using var progress = call.Progress(plan.Cost.ToString());
        var result = await plan.RunAsync(backend, progress, call.Cancellation);
        ReportCost(spent(result));
        if (
            (result as Estimate ?? (result as HessianEstimate)?.Hessian)?.StandardErrors.DefaultIfEmpty().Max()
                is { } error
            && error > Options.Precision
        )
        {
            call.Note(
                Invariant($"The largest standard error is {error:G3}, above the precision of {Options.Precision}.")
            );
        }

        return result;
    }

    /// <summary>Reports what a command spent, or would spend, and the seed of its shots.</summary>
    public void ReportCost(Cost cost) => ReportCost(cost, Spent);

    /// <summary>Checks the plans of a command that runs many, each some number of times. A dry run reports their cost and price.</summary>
    public async Task ReportForecastAsync(Cost total, IEnumerable<(Plan Plan, long Times)> plans)
    {
        var price = await QuoteAsync(plans);
        if (IsDryRun)
        {
            ReportCost(total, price);
        }
    }

    public virtual ValueTask DisposeAsync() => ValueTask.CompletedTask;

    /// <summary>Checks that the back end can take the plans, before anything runs, and gives their total price if they have one.</summary>
    protected virtual Task<(decimal Amount, string Currency)?> QuoteAsync(IEnumerable<(Plan Plan, long Times)> plans) =>
        Task.FromResult<(decimal, string)?>(null);

    /// <summary>Adds the service's own totals to the cost's fields, and gives a line of text on them if there is one.</summary>
    protected virtual string? ReportBills(Fields cost) => null;

    protected void ReportCost(Cost cost, (decimal Amount, string Currency)? price)
    {
        var fields = Fields.Of(cost);
        var line = $"{(IsDryRun ? "Would cost" : "Cost")}: {cost}";
        if (price is var (amount, currency))
        {
            fields["price"] = new Fields { ["amount"] = amount, ["currency"] = currency };
            line += Invariant($", {currency} {Math.Round(amount, 2, MidpointRounding.ToPositiveInfinity):N2}");
        }

        call.Report["cost"] = fields;
        if (cost.Shots > 0)
        {
            call.Report["seed"] = call.Seed;
            line += IsDryRun ? "" : Invariant($" (seed {call.Seed})");
        }

        var bills = ReportBills(fields);
        call.Report.Footer = bills is null ? line : $"{line}{Environment.NewLine}{bills}";
    }
}
