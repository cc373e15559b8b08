using System.Text;
using ShiftRules.Plans;
using ShiftRules.Plans.Sampling;

namespace ShiftRules.Storage;

/// <summary>
/// The folder of a saved plan: <c>plan.json</c>, and the files that it lists. No other file is ever touched.
/// </summary>
internal static class PlanFolder
{
    public const string PlanFileName = "plan.json";

    /// <summary>The plan that the present one replaced. Its counts may have been paid for.</summary>
    public const string ReplacedFileName = "plan-replaced.json";

    /// <summary>The plan file of a folder, or the path itself if it names a file.</summary>
    public static string PlanFileOf(string path) => File.Exists(path) ? path : Path.Combine(path, PlanFileName);

    public static StoredPlan Read(string file)
    {
        try
        {
            using var stream = File.OpenRead(file);
            Limits.Check(
                stream.CanSeek ? stream.Length : double.PositiveInfinity,
                Limits.PlanBytes,
                "bytes in a plan file"
            );
            var bytes = new byte[stream.Length];
            stream.ReadExactly(bytes);
            var plan = PlanJson.Read(WithoutByteOrderMark(bytes));
            CheckPaths(plan);
            return plan;
        }
        catch (InputException error)
        {
            throw error.At(file);
        }
        catch (Exception error) when (error is FileNotFoundException or DirectoryNotFoundException)
        {
            throw new InputException(file, "no such file: expected the folder to which a plan was saved");
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw new InputException(file, $"the file cannot be read: {error.Message}");
        }
    }

    /// <summary>The plan that a folder holds, or null. A <c>plan.json</c> that is no plan of ours is refused.</summary>
    public static StoredPlan? Earlier(string folder)
    {
        var file = Path.Combine(folder, PlanFileName);
        try
        {
            return Path.Exists(file) ? Read(file) : null;
        }
        catch (InputException error)
        {
            throw new InputException(
                file,
                "found a file that cannot be replaced as an earlier plan: move it, or choose another "
                    + $"folder ({error.Cause})"
            );
        }
    }

    /// <summary>
    /// Writes a plan in place of any earlier one. All its files are first written to a hidden folder, so a failure
    /// leaves the earlier plan whole.
    /// </summary>
    /// <returns>What <c>plan.json</c> now holds.</returns>
    public static StoredPlan Write(
        Plan plan,
        StoredReport? report,
        string folder,
        CircuitFormat format,
        IProgress<double>? progress,
        CancellationToken cancellationToken
    )
    {
        var earlier = Earlier(folder);
        var stored = PlanEncoder.Encode(plan);
        var circuits = plan.Sampled.Requests(RoundKind.Main, plan.Sampled.Shots.Planned);
        var staging = CreateStaging(folder);
        try
        {
            var paths = new List<string>();
            foreach (var (path, text) in format.Files(circuits, stored.Id, cancellationToken))
            {
                cancellationToken.ThrowIfCancellationRequested();
                File.WriteAllText(WithItsFolder(Path.Combine(staging, path)), text);
                paths.Add(path);
                progress?.Report((double)paths.Count / (circuits.Count + 1));
            }

            if (FileToKeep(folder, earlier, stored) is { } kept)
            {
                File.Copy(kept, Path.Combine(staging, ReplacedFileName));
                paths.Add(ReplacedFileName);
            }

            stored = stored with
            {
                Report = report,
                Circuits = [.. stored.Circuits.Zip(paths, (circuit, path) => circuit with { File = path })],
                OtherFiles = paths.Count > circuits.Count ? [.. paths.Skip(circuits.Count)] : null,
            };

            // A plan that cannot be read back would strand its counts once they are paid for.
            var json = PlanJson.ToLines(stored);
            Limits.Check(json.Length, Limits.PlanBytes, "bytes in a plan file");
            PlanDecoder.Decode(PlanJson.Read(json));
            Formats.AtomicFile.Write(Path.Combine(staging, PlanFileName), json);
            Swap(folder, staging, earlier is null ? [] : [.. FilesOf(earlier)], paths);
            return stored;
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new RunException($"{folder}: the plan could not be written: {error.Message}", error);
        }
        finally
        {
            Directory.Delete(staging, recursive: true);
        }
    }

    private static ReadOnlySpan<byte> WithoutByteOrderMark(ReadOnlySpan<byte> bytes) =>
        bytes.StartsWith(Encoding.UTF8.Preamble) ? bytes[Encoding.UTF8.Preamble.Length..] : bytes;

    /// <summary>The file of the latest plan in the folder that had other circuits, or null.</summary>
    private static string? FileToKeep(string folder, StoredPlan? earlier, StoredPlan present)
    {
        if (earlier is not null && earlier.Id != present.Id)
        {
            return Path.Combine(folder, PlanFileName);
        }

        var keptBefore = Path.Combine(folder, ReplacedFileName);
        return earlier?.OtherFiles?.Contains(ReplacedFileName) == true && File.Exists(keptBefore) ? keptBefore : null;
    }

    private static IEnumerable<string> FilesOf(StoredPlan plan) =>
        plan.Circuits.Select(circuit => circuit.File).OfType<string>().Concat(plan.OtherFiles ?? []);

    /// <summary>
    /// Other programs open these paths, and a later save deletes them, so none may lead out of the folder.
    /// </summary>
    private static void CheckPaths(StoredPlan plan)
    {
        static bool IsPlainName(string part) =>
            part is [not '.', ..]
            && part.All(letter => char.IsAsciiLetterOrDigit(letter) || letter is '-' or '_' or '.');

        JsonPlace
            .Root["circuits"]
            .Require(plan.Circuits.All(circuit => circuit.File is not null), "a file for each circuit");
        var seen = new HashSet<string>(StringComparer.OrdinalIgnoreCase) { PlanFileName };
        foreach (var path in FilesOf(plan))
        {
            if (!path.Split('/').All(IsPlainName) || !seen.Add(path))
            {
                throw new InputException(
                    $"found the file {Formats.Text.Source.Quote(path)}, expected a name of its own "
                        + "inside the plan's folder"
                );
            }
        }
    }

    private static string CreateStaging(string folder)
    {
        try
        {
            return Directory.CreateDirectory(Path.Combine(folder, $".{Path.GetRandomFileName()}.tmp")).FullName;
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            var cause = File.Exists(folder) ? "found a file, expected a folder" : error.Message;
            throw new InputException(folder, $"the plan cannot be written there: {cause}");
        }
    }

    private static string WithItsFolder(string file)
    {
        Directory.CreateDirectory(Path.GetDirectoryName(file)!);
        return file;
    }

    /// <summary>Removes the earlier plan's files and moves the new ones in. The plan file comes last.</summary>
    private static void Swap(string folder, string staging, HashSet<string> earlier, List<string> written)
    {
        foreach (var path in earlier.Union(written))
        {
            RefuseLinkedFolders(folder, path);
            if (!earlier.Contains(path) && Path.Exists(Path.Combine(folder, path)))
            {
                throw new InputException(
                    Path.Combine(folder, path),
                    "found a file that belongs to no saved plan: move it, or choose another folder"
                );
            }
        }

        foreach (var file in earlier.Select(path => Path.Combine(folder, path)).Where(File.Exists))
        {
            File.Delete(file);
        }

        foreach (var path in written.Append(PlanFileName))
        {
            File.Move(Path.Combine(staging, path), WithItsFolder(Path.Combine(folder, path)), overwrite: true);
        }
    }

    private static void RefuseLinkedFolders(string folder, string path)
    {
        for (
            var inner = Path.GetDirectoryName(path);
            !string.IsNullOrEmpty(inner);
            inner = Path.GetDirectoryName(inner)
        )
        {
            if (new DirectoryInfo(Path.Combine(folder, inner)).LinkTarget is not null)
            {
                throw new InputException(
                    Path.Combine(folder, inner),
                    "found a link, expected a folder inside the plan's"
                );
            }
        }
    }
}
