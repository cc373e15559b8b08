using System.Text.RegularExpressions;
using ShiftRules.Formats;

namespace ShiftRules.QSharp;

/// <summary>A user's Q# file, or qsharp.json project with its dependencies, read from disk.</summary>
internal sealed partial class QSharpProject
{
    /// <summary>The user's path of each source, by the name that the compiler knows it by.</summary>
    private readonly Dictionary<string, string> _paths = [];

    /// <summary>The dependencies, by the full paths of their folders.</summary>
    private readonly Dictionary<string, Package> _packages = [];

    private readonly HashSet<string> _foldersBeingRead = [];
    private long _characters;

    /// <summary>
    /// Reads a project's folder or manifest, or a file. A file under a project's src brings the project.
    /// </summary>
    public QSharpProject(string path)
    {
        Name = path;
        var root = ProjectFolder(path) is { } folder ? ReadPackage(folder) : new([ReadSource(path, LoneName(path))]);
        Program = new(root) { Packages = [.. _packages] };
    }

    /// <summary>The path as the user gave it.</summary>
    public string Name { get; }

    public QdkProgram Program { get; }

    /// <summary>The user's own path of a source, or null for the standard library and generated code.</summary>
    public string? PathOf(string document) => _paths.GetValueOrDefault(document);

    /// <summary>The folder of the project that a path names or lies in, or null for a lone file.</summary>
    private static string? ProjectFolder(string path)
    {
        if (Directory.Exists(path))
        {
            return path;
        }

        if (Path.GetFileName(path) == QSharpManifest.FileName)
        {
            return Path.GetDirectoryName(path);
        }

        var folder = File.Exists(path) ? new FileInfo(path).Directory : null;
        while (folder?.Parent is { } parent)
        {
            if (folder.Name == "src" && File.Exists(Path.Combine(parent.FullName, QSharpManifest.FileName)))
            {
                return Path.IsPathRooted(path) ? parent.FullName : Path.GetRelativePath(".", parent.FullName);
            }

            folder = parent;
        }

        return null;
    }

    /// <summary>
    /// A lone file's name becomes its namespace, so it keeps that name only if it is a Q# identifier.
    /// </summary>
    private static string LoneName(string path)
    {
        var stem = Path.GetFileNameWithoutExtension(path).Replace('-', '_');
        return Identifier().IsMatch(stem) ? stem + ".qs" : "Main.qs";
    }

    private static string KeyOf(string folder) =>
        Path.TrimEndingDirectorySeparator(Path.GetFullPath(Path.Combine(folder, ".")));

    [GeneratedRegex(@"@[ \t]*EntryPoint[ \t]*\([\w \t]*\)")]
    private static partial Regex EntryPointAttribute();

    [GeneratedRegex(
        "^(?!(_|Adj|Adjoint|Controlled|Ctl|One|Pauli[IXYZ]|Zero|adjoint|and|apply|as|auto|body|borrow|break|continue"
            + "|controlled|distribute|elif|else|export|fail|false|fixup|for|function|if|import|in|internal|intrinsic"
            + "|invert|is|let|mutable|namespace|new|newtype|not|open|operation|or|repeat|return|self|set|struct|true"
            + "|until|use|while|within)$)[A-Za-z_][A-Za-z0-9_]*$"
    )]
    private static partial Regex Identifier();

    private Package ReadPackage(string folder)
    {
        var manifestPath = Path.Combine(folder, QSharpManifest.FileName);
        var sourceFolder = Path.Combine(folder, "src");
        if (!File.Exists(manifestPath) || !Directory.Exists(sourceFolder))
        {
            var missing = File.Exists(manifestPath) ? "src folder" : QSharpManifest.FileName;
            throw new InputException(
                folder.Length == 0 ? manifestPath : folder,
                $"found no {missing}, expected a Q# project: a folder with qsharp.json, and .qs files under src"
            );
        }

        if (!_foldersBeingRead.Add(KeyOf(folder)) || _foldersBeingRead.Count > Limits.Nesting)
        {
            throw new InputException(manifestPath, "the project depends on itself");
        }

        var manifest = QSharpManifest.Read(manifestPath);
        var sources = ReadSources(sourceFolder);
        var dependencies = ImmutableDictionary.CreateBuilder<string, string>();
        foreach (var (alias, relativePath) in manifest.Dependencies)
        {
            var target = Path.Combine(folder, relativePath);
            var key = KeyOf(target);
            _packages[key] = _packages.GetValueOrDefault(key) ?? ReadPackage(target);
            dependencies[alias] = key;
        }

        _foldersBeingRead.Remove(KeyOf(folder));
        return new(sources) { LanguageFeatures = manifest.LanguageFeatures, Dependencies = dependencies.ToImmutable() };
    }

    private ImmutableArray<SourceFile> ReadSources(string folder)
    {
        var prefix = Invariant($"package{_paths.Count}/");
        string NameOf(string file) =>
            prefix + Path.GetRelativePath(folder, file).Replace(Path.DirectorySeparatorChar, '/');

        var options = new EnumerationOptions
        {
            RecurseSubdirectories = true,
            MaxRecursionDepth = 20,
            MatchCasing = MatchCasing.CaseInsensitive,
        };
        var files = Directory.EnumerateFiles(folder, "*.qs", options).Take(Limits.QSharpFiles + 1);
        return [.. files.Order(StringComparer.Ordinal).Select(file => ReadSource(file, NameOf(file)))];
    }

    private SourceFile ReadSource(string path, string name)
    {
        var text = TextFile.Read(path);
        _paths[name] = path;
        _characters += text.Length;
        try
        {
            Limits.Check(_paths.Count, Limits.QSharpFiles, "Q# files");
            Limits.Check(_characters, Limits.FileBytes, "characters of Q#");
        }
        catch (InputException error)
        {
            throw error.At(Name);
        }

        // The program's own entry point gives way to ours. Blanks keep every column where it is.
        return new(name, EntryPointAttribute().Replace(text, attribute => new string(' ', attribute.Length)));
    }
}
