using ShiftRules.Azure;
using ShiftRules.Host.Azure;
using ShiftRules.Host.Optimizing;

namespace ShiftRules.Host.Commands;

/// <summary>
/// Runs a stored command again on its stored problem. The journal answers for every job that it already has; an optimiser's
/// checkpoint holds its state.
/// </summary>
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

    public override async Task RunAsync(Invocation call)
    {
        var path = Journals.Find(call);
        StoredCommand? command;
        var isCheckpoint = Journals.IsCheckpoint(path);
        using (var journal = isCheckpoint ? null : RunJournal.Open(path))
        {
            command = journal is null ? CheckpointFile.Read(path).Command : journal.Run.Command;
        }

        if (command is not { Arguments: [var name, .. var options] })
        {
            throw new InputException(
                path,
                "found a run that a program began through the library, expected one of this tool: run that program again"
            );
        }

        var folder = Directory.CreateTempSubdirectory("shiftrules-");
        try
        {
            var problem = Path.Combine(folder.FullName, "problem.json");
            await File.WriteAllTextAsync(problem, command.Problem, call.Cancellation);
            var store = isCheckpoint ? OptimizeCommand.CheckpointPath : AzureOptions.Journal;
            await call.ForwardAsync([name, problem, .. options, store.Name, path, .. OwnOptions(call)]);
        }
        finally
        {
            // After days in a queue, the system may have cleared it already.
            if (Directory.Exists(folder.FullName))
            {
                folder.Delete(recursive: true);
            }
        }
    }

    private static string[] OwnOptions(Invocation call) =>
        [
            .. call.Get(AzureOptions.MaxCost) is { } limit
                ? new[] { AzureOptions.MaxCost.Name, Invariant($"{limit}") }
                : [],
            .. AzureOptions.Switches.Where(call.Has).Select(flag => flag.Name),
            .. call.Get(AzureOptions.Retry) is { } jobs ? new[] { AzureOptions.Retry.Name, jobs } : [],
        ];
}
