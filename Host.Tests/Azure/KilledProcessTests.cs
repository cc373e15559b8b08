using System.Diagnostics;
using ShiftRules.Tests.Azure.Rig;

namespace ShiftRules.Tests.Azure;

public sealed class KilledProcessTests
{
    /// <summary>
    /// A real process, given no chance to tidy up. <see cref="FaultTests"/> stops a run at every request.
    /// </summary>
    [Fact]
    public async Task ARunKilledWhileUploadingSendingAndPollingFinishes()
    {
        await using var bench = await Bench.StartAsync();
        Func<Request, bool>[] moments =
        [
            request => request.Route == "storage/sasUri",
            request => request.IsJobPut,
            request => request.IsJobGet && bench.Provider.Creations == 4,
        ];
        foreach (var (index, isTheMoment) in moments.Index())
        {
            var reached = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
            var killed = new TaskCompletionSource();
            bench.Server.Intercept = async (request, serve) =>
            {
                var answer = await serve();
                if (isTheMoment(request))
                {
                    reached.TrySetResult();
                    await killed.Task;
                }

                return answer;
            };
            using var process = Start(
                bench,
                index == 0 ? [.. AzureCommandTests.Grad(bench, Bench.Paid), "--yes"] : ["resume", bench.Run]
            );
            var errors = process.StandardError.ReadToEndAsync();
            await Task.WhenAny(reached.Task, errors);
            var second = await bench.ToolAsync("resume", bench.Run);
            process.Kill();
            await process.WaitForExitAsync();
            killed.SetResult();
            Assert.True(reached.Task.IsCompleted, await errors);
            Assert.Contains("another process is working on this run", second.Error);
        }

        var json = (await bench.ToolAsync("resume", bench.Run, "--json")).Json();
        Close.Equal(
            [-Math.Sin(0.3), Math.Sin(0.7) / 2],
            json.Numbers("gradient"),
            4 * json.Numbers("standardError").Max()
        );
        Assert.Equal(4, bench.Provider.Creations);
        Assert.Equal(4, bench.Provider.Jobs.Count);
    }

    private static Process Start(Bench bench, string[] args)
    {
        var start = new ProcessStartInfo("dotnet", [typeof(Host.Tool).Assembly.Location, .. args])
        {
            RedirectStandardError = true,
        };
        var azureVariables = start.Environment.Keys.Where(name => name.StartsWith("AZURE_", StringComparison.Ordinal));
        foreach (var name in azureVariables.ToList())
        {
            start.Environment.Remove(name);
        }

        foreach (var (name, value) in bench.Environment)
        {
            start.Environment[name] = value;
        }

        start.Environment["TMPDIR"] = bench.Scratch.Folder;
        return Process.Start(start)!;
    }
}
