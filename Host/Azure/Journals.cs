using System.Text;
using ShiftRules.Azure;
using ShiftRules.Circuits;
using ShiftRules.Formats;
using ShiftRules.Host.Optimizing;

namespace ShiftRules.Host.Azure;

/// <summary>Where the tool keeps journals, and what a user calls them.</summary>
internal static class Journals
{
    private const string Extension = ".jsonl";
    private const int RunsListed = 5;

    public static string NewPath(Invocation call, Guid run) =>
        Path.Combine(
            call.RunsFolder,
            Invariant($"{call.Command.Name}-{DateTime.UtcNow:yyyyMMdd-HHmmss}-{run.ToString()[..8]}{Extension}")
        );

    /// <summary>This call as a journal keeps it: with a copy of the problem, and without the options that hold for one call.</summary>
    public static StoredCommand CommandOf(Invocation call, Problem problem)
    {
        var arguments = call.Replay("problem.json").ToList();
        arguments.RemoveAt(1);
        foreach (var flag in AzureOptions.ForOneCall)
        {
            for (int position; (position = arguments.IndexOf(flag.Name)) > 0; )
            {
                arguments.RemoveRange(position, flag is Flag<bool> ? 1 : 2);
            }
        }

        // A copy that cannot be read back would strand the run once it is paid for.
        var copy = ProblemFile.Write(problem);
        Limits.Check(Encoding.UTF8.GetByteCount(copy), Limits.FileBytes, "bytes in the run's copy of the problem");
        ProblemFile.Parse(copy, "the run's copy of the problem");
        return new(arguments, copy);
    }

    /// <summary>The journal that RUN names: a path, or a name in the runs folder.</summary>
    public static string Find(Invocation call)
    {
        var run = call.Operand!;
        if (
            new[]
            {
                run,
                Path.Combine(call.RunsFolder, run),
                Path.Combine(call.RunsFolder, run + Extension),
            }.FirstOrDefault(File.Exists) is
            { } path
        )
        {
            return path;
        }

        var files = Directory.Exists(call.RunsFolder)
            ? new DirectoryInfo(call.RunsFolder).EnumerateFiles("*" + Extension)
            : [];
        var names = files
            .OrderByDescending(file => file.LastWriteTimeUtc)
            .Take(RunsListed)
            .Select(file => file.Name[..^Extension.Length]);
        var latest = string.Join(", ", names.DefaultIfEmpty("none"));
        throw new InputException(
            run,
            $"found no such run, expected the path of a journal or the name of one in {call.RunsFolder} (the latest there: {latest})"
        );
    }

    /// <summary>Whether a run is an optimiser's checkpoint. A file that cannot be read is left to the journal, which says why.</summary>
    public static bool IsCheckpoint(string path)
    {
        try
        {
            return CheckpointFile.IsOne(path);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            return false;
        }
    }

    /// <summary>The path as one word of a command line.</summary>
    public static string Typed(string path) =>
        path.AsSpan().ContainsAny("$`\"!") ? $"'{path.Replace("'", @"'\''", StringComparison.Ordinal)}'"
        : path.Any(c => !char.IsLetterOrDigit(c) && !"/\\.:_-".Contains(c)) ? $"\"{path}\""
        : path;

    /// <summary>A back end on an open journal. The workspace is looked for only once a job has to be sent or fetched.</summary>
    public static AzureBackend Backend(Invocation call, RunJournal journal, AzureBackendOptions options) =>
        new(
            journal,
            journal.Target,
            () => AzureWorkspace.Require(call.Terminal.Variable),
            options,
            approveAll: call.Has(AzureOptions.Yes)
        );
}
