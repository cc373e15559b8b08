using ShiftRules.Host.Azure;
using ShiftRules.Host.Optimizing;
using ShiftRules.Host.Runs;

namespace ShiftRules.Host.Commands;

internal sealed class ResumeCommand : ToolCommand
{
    public ResumeCommand()
        : base(
            "resume",
            "Finish a run that was interrupted, sending no job twice.",
            example: "resume grad-20261221-093000-5f3a9c1e --max-cost 500"
        )
    {
        Operand("RUN", "The path that the run printed, or its name in the runs folder.");
        Add([AzureOptions.MaxCost, .. AzureOptions.Switches, AzureOptions.Retry]);
    }

    public override Task RunAsync(Invocation call)
    {
        var path = RunFiles.Find(call);
        return CheckpointFile.IsOne(path) ? OnSimulatorAsync(call, path) : AzureResume.FinishAsync(call, path);
    }

    private static async Task OnSimulatorAsync(Invocation call, string path)
    {
        var (command, checkpoint) = CheckpointFile.Read(path, call);
        call.Repeat(command.Report);
        await using var runner = new SimulatorRunner(call, command.Simulator!);
        var run = OptimizationRun.Of(call, runner, command, survey: null) with
        {
            Keeper = new(call, path, new(command)),
        };
        await run.FinishAsync(checkpoint);
    }
}
