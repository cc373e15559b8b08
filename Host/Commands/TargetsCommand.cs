using ShiftRules.Azure;
using ShiftRules.Host.Azure;

namespace ShiftRules.Host.Commands;

internal sealed class TargetsCommand : ToolCommand
{
    public TargetsCommand()
        : base(
            "targets",
            "The Azure Quantum targets with their limits and prices, and their status if a workspace is set.",
            example: "targets"
        ) => Add(AzureOptions.Targets);

    public override async Task RunAsync(Invocation call)
    {
        var targets = AzureTarget.List(Targeting.FileOf(call));
        var live = await StatusAsync(call);
        var rows = targets
            .Select(target => (Target: target, Live: live?.GetValueOrDefault(target.Id)))
            .Select(row =>
                (
                    row.Target,
                    Status: live is null ? null : row.Live?.CurrentAvailability ?? "NotInWorkspace",
                    Queue: row.Live?.AverageQueueTime
                )
            )
            .ToList();
        call.Report["targets"] = rows.Select(row => new Fields
        {
            ["id"] = row.Target.Id,
            ["provider"] = row.Target.Provider,
            ["kind"] = row.Target.Entry.Kind,
            ["qubits"] = row.Target.Qubits,
            ["profile"] = row.Target.Entry.Profile,
            ["maxShots"] = row.Target.MaxShots,
            ["price"] = Prices(row.Target.Prices),
            ["note"] = row.Target.Entry.Note,
            ["status"] = row.Status,
            ["queueSeconds"] = row.Queue,
        });
        string[] headers =
        [
            "target",
            "kind",
            "qubits",
            "profile",
            "shots a job",
            "price",
            .. live is null ? [] : new[] { "status", "queue, min" },
        ];
        call.Report.Table(
            headers,
            rows.Select(row =>
                new object?[]
                {
                    row.Target.Id,
                    row.Target.Entry.Kind,
                    row.Target.Qubits,
                    row.Target.Entry.Profile,
                    row.Target.MaxShots,
                    Describe(row.Target),
                    row.Status,
                    (long?)(row.Queue / 60),
                }
            )
        );
        var oldest = targets.Min(target => target.Prices.Date);
        call.Report.Line(
            Invariant(
                $"The oldest price is of {oldest:yyyy-MM-dd}. For a whole bill, add --dry-run --target ID to a command."
            )
        );
        if (
            live?.Keys.Except(targets.Select(target => target.Id), StringComparer.OrdinalIgnoreCase).ToList()
            is [_, ..] others
        )
        {
            call.Note(
                $"The workspace also offers {string.Join(", ", others)}. To use one that takes QIR, describe it in a file for --targets."
            );
        }
    }

    /// <summary>Null without a workspace, or if it does not answer: the list is of use without it.</summary>
    private static async Task<Dictionary<string, TargetReply>?> StatusAsync(Invocation call)
    {
        try
        {
            using var client = AzureWorkspace.Find(call.Terminal.Variable) is { } workspace
                ? new QuantumClient(workspace, new() { Retries = 1 })
                : null;
            return client is null ? null : await client.TargetsAsync(call.Cancellation);
        }
        catch (Exception error) when (error is RunException or InputException)
        {
            call.Note($"No live status: {error.Message}");
            return null;
        }
    }

    private static Fields Prices(PriceList prices) =>
        new()
        {
            ["currency"] = prices.Currency,
            ["date"] = Invariant($"{prices.Date:yyyy-MM-dd}"),
            ["perJob"] = prices.PerJob,
            ["perShot"] = prices.PerShot,
            ["perOneQubitGate"] = prices.PerOneQubitGate,
            ["perTwoQubitGate"] = prices.PerTwoQubitGate,
            ["perPreparationOrMeasurement"] = prices.PerPreparationOrMeasurement,
            ["perSecond"] = prices.Time is { } time ? time.PerStep / time.StepSeconds : 0,
        };

    private static string Describe(AzureTarget target) =>
        target switch
        {
            { IsFree: true } => "free",
            { Prices.Time: { } time } => $"{target.PriceOf(time.PerStep / time.StepSeconds)} a second",
            _ => $"{target.PriceOf(target.Prices.PerJob)} a job + gates",
        };
}
