namespace ShiftRules.Host.Runs;

/// <summary>Where the tool keeps journals and checkpoints, and what a user calls them.</summary>
internal static class RunFiles
{
    private const string Extension = ".jsonl";
    private const int RunsListed = 5;

    public static string NewPath(Invocation call, Guid run)
    {
        var name = Invariant($"{call.Command.Name}-{DateTime.UtcNow:yyyyMMdd-HHmmss}-{run.ToString()[..8]}");
        return Path.Combine(call.RunsFolder, name + Extension);
    }

    /// <summary>The file that RUN names: a path, or a name in the runs folder.</summary>
    public static string Find(Invocation call)
    {
        var run = call.Operand!;
        string[] candidates = [run, Path.Combine(call.RunsFolder, run), Path.Combine(call.RunsFolder, run + Extension)];
        return Array.Find(candidates, File.Exists)
            ?? throw new InputException(
                run,
                $"found no such run, expected the path of a journal or the name of one in {call.RunsFolder} "
                    + $"(the latest there: {LatestIn(call.RunsFolder)})"
            );
    }

    /// <summary>The path as one word of a command line.</summary>
    public static string Typed(string path)
    {
        // A shell expands these even between double quotes.
        if (path.AsSpan().ContainsAny("$`\"!"))
        {
            return $"'{path.Replace("'", @"'\''", StringComparison.Ordinal)}'";
        }

        var isPlain = path.All(letter => char.IsLetterOrDigit(letter) || "/\\.:_-".Contains(letter));
        return isPlain ? path : $"\"{path}\"";
    }

    private static string LatestIn(string folder)
    {
        var files = Directory.Exists(folder) ? new DirectoryInfo(folder).EnumerateFiles("*" + Extension) : [];
        var latest = files.OrderByDescending(file => file.LastWriteTimeUtc).Take(RunsListed);
        return string.Join(", ", latest.Select(file => file.Name[..^Extension.Length]).DefaultIfEmpty("none"));
    }
}
