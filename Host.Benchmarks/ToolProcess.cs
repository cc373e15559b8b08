using System.Diagnostics;
using System.Text.Json;

namespace ShiftRules.Benchmarks;

/// <summary>One run of the tool.</summary>
/// <param name="Evaluations">What its plan had.</param>
/// <param name="Seconds">The time that it reported, which leaves out the start of the runtime.</param>
/// <param name="WholeProcess">The seconds from its start to its end.</param>
/// <param name="PeakBytes">Its largest working set.</param>
internal sealed record ProcessTiming(int Evaluations, double Seconds, double WholeProcess, long PeakBytes);

/// <summary>A build of the tool, run as a new process.</summary>
/// <param name="path">Its executable, or its <c>ShiftRules.Tool.dll</c>.</param>
internal sealed class ToolProcess(string path)
{
    /// <summary>The build of this checkout.</summary>
    public static ToolProcess Own { get; } = new(Workloads.Tool);

    /// <summary>Runs a command line. It gives null if the tool fails, and then shows why.</summary>
    public ProcessTiming? Time(string[] arguments)
    {
        var start = path.EndsWith(".dll", StringComparison.OrdinalIgnoreCase)
            ? new ProcessStartInfo("dotnet", [path, .. arguments, "--json"])
            : new ProcessStartInfo(path, [.. arguments, "--json"]);
        start.RedirectStandardOutput = true;
        start.RedirectStandardError = true;
        start.WorkingDirectory = Workloads.Root;

        var clock = Stopwatch.StartNew();
        using var process = Process.Start(start)!;
        var output = process.StandardOutput.ReadToEndAsync();
        var errors = process.StandardError.ReadToEndAsync();
        var peakBytes = WaitAndWatchMemory(process);
        var wholeProcess = clock.Elapsed.TotalSeconds;
        if (process.ExitCode != 0)
        {
            Console.Error.Write($"{path}: {errors.Result}");
            return null;
        }

        var json = JsonElement.Parse(output.Result);
        var evaluations = json.GetProperty("cost").GetProperty("evaluations").GetInt32();
        return new(evaluations, json.GetProperty("seconds").GetDouble(), wholeProcess, peakBytes);
    }

    private static long WaitAndWatchMemory(Process process)
    {
        var peakBytes = 0L;
        while (!process.WaitForExit(milliseconds: 20))
        {
            try
            {
                process.Refresh();
                peakBytes = Math.Max(peakBytes, process.PeakWorkingSet64);
            }
            catch (InvalidOperationException)
            {
                // It has just ended.
            }
        }

        return peakBytes;
    }
}
