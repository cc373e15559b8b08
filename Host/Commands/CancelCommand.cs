using ShiftRules.Azure;
using ShiftRules.Host.Azure;
using ShiftRules.Host.Runs;

namespace ShiftRules.Host.Commands;

internal sealed class CancelCommand : ToolCommand
{
    public CancelCommand()
        : base(
            "cancel",
            "Cancel a run's unfinished Azure Quantum jobs. Its results are kept.",
            example: "cancel grad-20261221-093000-5f3a9c1e"
        ) => Operand("RUN", "The path that the run printed, or its name in the runs folder.");

    public override async Task RunAsync(Invocation call)
    {
        var path = RunFiles.Find(call);
        if (CheckpointFile.IsOne(path))
        {
            throw new InputException(
                path,
                "found the checkpoint of an optimisation on a simulator, which has no jobs to "
                    + "cancel: delete the file to drop it"
            );
        }

        await using var backend = AzureBackends.With(call, RunJournal.Open(path), new());
        var cancelled = await backend.CancelAsync(call.Cancellation);
        call.Report["run"] = path;
        call.Report["cancelled"] = cancelled;
        call.Report.Line(
            cancelled == 0
                ? "No job of this run is waiting or running."
                : $"Asked to cancel {Cells.Counted(cancelled, "job")}. One that is already running may "
                    + "still finish and be billed."
        );
    }
}
