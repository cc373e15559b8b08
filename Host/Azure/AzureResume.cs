using ShiftRules.Azure;
using ShiftRules.Host.Optimizing;
using ShiftRules.Host.Runs;
using ShiftRules.Storage;

namespace ShiftRules.Host.Azure;

/// <summary>Finishes a run on Azure Quantum from its journal.</summary>
internal static class AzureResume
{
    public static async Task FinishAsync(Invocation call, string path)
    {
        var journal = RunJournal.Open(path);
        if (journal.Command is not { } record)
        {
            journal.Dispose();
            await ReplayAsync(call, path, journal.Run.Command);
            return;
        }

        await using var runner = new AzureRunner(call, journal);
        var command = StoredCommand.Read(record, path);
        call.Repeat(command.Report);
        if (command.Optimization is not null)
        {
            await OptimizationRun.Of(call, runner, command, journal.LatestState(0)?.Survey).FinishAsync(from: null);
            return;
        }

        var plan = runner.FirstStoredPlan;
        if (plan is null || !ResultReports.CanWrite(plan))
        {
            throw new InputException(path, $"found no plan of '{command.Name}' to finish: run that command again");
        }

        await runner.FinishAsync(plan, new(command.Report.Order, command.Plot));
    }

    /// <summary>
    /// A journal of format 1 holds a command line and no plans. So that command runs again, with the planning choices
    /// of its time, and the journal answers for every job that it has.
    /// </summary>
    private static async Task ReplayAsync(Invocation call, string path, Format1Command? command)
    {
        if (command is not { Arguments: [var name, .. var options] })
        {
            throw new InputException(
                path,
                "found a run that a program began through the library, expected one of this tool: "
                    + "run that program again"
            );
        }

        var folder = Directory.CreateTempSubdirectory("shiftrules-");
        try
        {
            var problem = Path.Combine(folder.FullName, "problem.json");
            await File.WriteAllTextAsync(problem, command.Problem, call.Cancellation);
            await call.ForwardAsync([name, problem, .. options, AzureOptions.Journal.Name, path, .. call.OwnOptions()]);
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
}
