namespace ShiftRules.Tests.Support;

/// <summary>Where the tests' files are.</summary>
internal static class Paths
{
    public static string Root { get; } = FindRoot(new DirectoryInfo(AppContext.BaseDirectory));

    /// <summary>Why a test of other people's files cannot run, or null if it can.</summary>
    public static string? SharedIsMissing =>
        Directory.Exists(Shared("inputs")) ? null : "The public input files are not beside the checkout.";

    public static string InRepository(string path) => Path.Combine(Root, path);

    public static string Reference(string path) => Path.Combine(Root, "Host.Tests", "Reference", path);

    /// <summary>A file that belongs to others, read in place. Use it under <see cref="SharedFactAttribute"/>.</summary>
    public static string Shared(string path) => Path.GetFullPath(Path.Combine(Root, "..", "shared", path));

    private static string FindRoot(DirectoryInfo folder) =>
        File.Exists(Path.Combine(folder.FullName, "ShiftRules.sln")) ? folder.FullName : FindRoot(folder.Parent!);
}

/// <summary>A fact that is skipped where the public input files are absent.</summary>
internal sealed class SharedFactAttribute : FactAttribute
{
    public SharedFactAttribute() => Skip = Paths.SharedIsMissing;
}

/// <summary>A theory that is skipped where the public input files are absent.</summary>
internal sealed class SharedTheoryAttribute : TheoryAttribute
{
    public SharedTheoryAttribute() => Skip = Paths.SharedIsMissing;
}

/// <summary>An empty folder that is deleted afterwards.</summary>
internal sealed class Scratch : IDisposable
{
    public string Folder { get; } = Directory.CreateTempSubdirectory("shiftrules-").FullName;

    public string PathOf(string name) => Path.Combine(Folder, name);

    public string Write(string name, string text)
    {
        Directory.CreateDirectory(Path.GetDirectoryName(PathOf(name))!);
        File.WriteAllText(PathOf(name), text);
        return PathOf(name);
    }

    public void Dispose() => Directory.Delete(Folder, recursive: true);
}
