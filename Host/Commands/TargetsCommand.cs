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
        var offered = await OfferedTargetsAsync(call);
        var rows = targets.Select(target => RowOf(target, offered)).ToList();
        call.Report["targets"] = rows.Select(FieldsOf);

        List<string> headers = ["target", "kind", "qubits", "profile", "shots a job", "price"];
        if (offered is not null)
        {
            headers.AddRange("status", "queue, min");
        }

        call.Report.Table([.. headers], rows.Select(CellsOf));
        var oldest = targets.Min(target => target.Prices.Date);
        call.Report.Line(
            Invariant($"The oldest price is of {oldest:yyyy-MM-dd}. ")
                + "For a whole bill, add --dry-run --target ID to a command."
        );

        var listed = targets.Select(target => target.Id);
        var unlisted = offered?.Keys.Except(listed, StringComparer.OrdinalIgnoreCase).ToList() ?? [];
        if (unlisted.Count > 0)
        {
            call.Note(
                $"The workspace also offers {string.Join(", ", unlisted)}. "
                    + "To use one that takes QIR, describe it in a file for --targets."
            );
        }
    }

    private static TargetRow RowOf(AzureTarget target, Dictionary<string, TargetReply>? offered)
    {
        if (offered is null)
        {
            return new(target, Status: null, QueueSeconds: null);
        }

        return offered.TryGetValue(target.Id, out var live)
            ? new(target.LimitedTo(live.Profile), live.CurrentAvailability, live.AverageQueueTime)
            : new(target, "NotInWorkspace", QueueSeconds: null);
    }

    private static Fields FieldsOf(TargetRow row) =>
        new()
        {
            ["id"] = row.Target.Id,
            ["provider"] = row.Target.Provider,
            ["kind"] = row.Target.Entry.Kind,
            ["qubits"] = row.Target.Qubits,
            ["profile"] = row.Target.Entry.Profile,
            ["maxShots"] = row.Target.MaxShots,
            ["price"] = PriceFields(row.Target.Prices),
            ["note"] = row.Target.Entry.Note,
            ["status"] = row.Status,
            ["queueSeconds"] = row.QueueSeconds,
        };

    private static object?[] CellsOf(TargetRow row) =>
        [
            row.Target.Id,
            row.Target.Entry.Kind,
            row.Target.Qubits,
            row.Target.Entry.Profile,
            row.Target.MaxShots,
            DescribePrice(row.Target),
            row.Status,
            (long?)(row.QueueSeconds / 60),
        ];

    /// <summary>Null without a workspace, or if it does not answer: the list is of use without it.</summary>
    private static async Task<Dictionary<string, TargetReply>?> OfferedTargetsAsync(Invocation call)
    {
        try
        {
            if (AzureWorkspace.Find(call.Terminal.Variable) is not { } workspace)
            {
                return null;
            }

            using var client = new QuantumClient(workspace, new() { Retries = 1 });
            return await client.TargetsAsync(call.Cancellation);
        }
        catch (Exception error) when (error is RunException or InputException)
        {
            call.Note($"No live status: {error.Message}");
            return null;
        }
    }

    private static Fields PriceFields(PriceList prices) =>
        new()
        {
            ["currency"] = prices.Currency,
            ["date"] = Invariant($"{prices.Date:yyyy-MM-dd}"),
            ["perJob"] = prices.PerJob,
            ["perShot"] = prices.PerShot,
            ["perOneQubitGate"] = prices.PerOneQubitGate,
            ["perTwoQubitGate"] = prices.PerTwoQubitGate,
            ["perPreparationOrMeasurement"] = prices.PerPreparationOrMeasurement,
            ["perSecond"] = prices.Time?.PerSecond ?? 0,
        };

    private static string DescribePrice(AzureTarget target) =>
        target switch
        {
            { IsFree: true } => "free",
            { Prices.Time: { } time } => $"{target.PriceOf(time.PerSecond)} a second",
            _ => $"{target.PriceOf(target.Prices.PerJob)} a job + gates",
        };

    /// <summary>A target under its live profile, with its live state if a workspace gave one.</summary>
    private sealed record TargetRow(AzureTarget Target, string? Status, double? QueueSeconds);
}
