using System.Text.Json;
using System.Text.RegularExpressions;
using ShiftRules.Formats;
using ShiftRules.Formats.Text;

namespace ShiftRules.QSharp;

/// <summary>A user's Q# file, or qsharp.json project with its dependencies, read from disk.</summary>
internal sealed partial class QSharpProject
{
    private const string Manifest = "qsharp.json";
    private readonly Dictionary<string, string> _paths = [];
    private readonly Dictionary<string, Package> _packages = [];
    private readonly HashSet<string> _open = [];
    private long _characters;

    /// <summary>Reads a project's folder or manifest, or a file. A file under a project's src folder brings the project.</summary>
    public QSharpProject(string path)
    {
        Name = path;
        var folder =
            Directory.Exists(path) ? path
            : Path.GetFileName(path) == Manifest ? Path.GetDirectoryName(path)
            : Enclosing(path);
        var root = folder is not null
            ? Load(folder)
            : new([
                Read(
                    path,
                    Path.GetFileNameWithoutExtension(path).Replace('-', '_') is var stem && Identifier().IsMatch(stem)
                        ? stem + ".qs"
                        : "Main.qs"
                ),
            ]);
        Program = new(root) { Packages = [.. _packages] };
    }

    /// <summary>The path as the user gave it.</summary>
    public string Name { get; }

    public QdkProgram Program { get; }

    /// <summary>The user's own path of a source, or null for the standard library and generated code.</summary>
    public string? PathOf(string document) => _paths.GetValueOrDefault(document);

    private static string? Enclosing(string path)
    {
        for (
            var folder = File.Exists(path) ? new FileInfo(path).Directory : null;
            folder?.Parent is { } parent;
            folder = parent
        )
        {
            if (folder.Name == "src" && File.Exists(Path.Combine(parent.FullName, Manifest)))
            {
                return Path.IsPathRooted(path) ? parent.FullName : Path.GetRelativePath(".", parent.FullName);
            }
        }

        return null;
    }

    private static JsonElement ReadManifest(string path)
    {
        try
        {
            var manifest = JsonElement.Parse(
                TextFile.Read(path),
                new() { AllowTrailingCommas = true, CommentHandling = JsonCommentHandling.Skip }
            );
            return manifest.ValueKind == JsonValueKind.Object
                ? manifest
                : throw new InputException(path, "found other JSON, expected an object such as {}");
        }
        catch (JsonException error)
        {
            var place = Invariant($"{path}:{error.LineNumber + 1}:{error.BytePositionInLine + 1}");
            throw new InputException(place, "found faulty JSON, expected a Q# manifest such as {}");
        }
    }

    private static JsonElement? Member(JsonElement parent, string name, JsonValueKind kind, string path) =>
        parent.ValueKind != JsonValueKind.Object || !parent.TryGetProperty(name, out var member) ? null
        : member.ValueKind == kind ? member
        : throw new InputException(
            path,
            $"found {Source.Quote(member.GetRawText())} for \"{name}\", expected a JSON {kind.ToString().ToLowerInvariant()}"
        );

    /// <summary>A program's own entry point gives way to ours, and an operation with a body is compiled from that body.</summary>
    [GeneratedRegex(@"@[ \t]*(EntryPoint|SimulatableIntrinsic)[ \t]*\([\w \t]*\)")]
    private static partial Regex Attributes();

    /// <summary>A lone file keeps its name as its namespace only if that is a Q# identifier, and so no keyword.</summary>
    [GeneratedRegex(
        "^(?!(_|Adj|Adjoint|Controlled|Ctl|One|Pauli[IXYZ]|Zero|adjoint|and|apply|as|auto|body|borrow|break|continue|controlled"
            + "|distribute|elif|else|export|fail|false|fixup|for|function|if|import|in|internal|intrinsic|invert|is|let|mutable|namespace|new|newtype"
            + "|not|open|operation|or|repeat|return|self|set|struct|true|until|use|while|within)$)[A-Za-z_][A-Za-z0-9_]*$"
    )]
    private static partial Regex Identifier();

    private Package Load(string folder)
    {
        var (path, sources, key) = (Path.Combine(folder, Manifest), Path.Combine(folder, "src"), Key(folder));
        if (!File.Exists(path) || !Directory.Exists(sources))
        {
            var missing = File.Exists(path) ? "src folder" : Manifest;
            throw new InputException(
                folder.Length == 0 ? path : folder,
                $"found no {missing}, expected a Q# project: a folder with {Manifest}, and .qs files under src"
            );
        }

        if (!_open.Add(key) || _open.Count > Limits.Nesting)
        {
            throw new InputException(path, "the project depends on itself");
        }

        var manifest = ReadManifest(path);
        var prefix = Invariant($"package{_paths.Count}/");
        var options = new EnumerationOptions
        {
            RecurseSubdirectories = true,
            MaxRecursionDepth = 20,
            MatchCasing = MatchCasing.CaseInsensitive,
        };
        var package = new Package([
            .. Directory
                .EnumerateFiles(sources, "*.qs", options)
                .Take(Limits.QSharpFiles + 1)
                .Order(StringComparer.Ordinal)
                .Select(file =>
                    Read(file, prefix + Path.GetRelativePath(sources, file).Replace(Path.DirectorySeparatorChar, '/'))
                ),
        ])
        {
            LanguageFeatures =
            [
                .. Member(manifest, "languageFeatures", JsonValueKind.Array, path)
                    ?.EnumerateArray()
                    .Select(feature => feature.ToString())
                    ?? [],
            ],
        };
        foreach (
            var dependency in Member(manifest, "dependencies", JsonValueKind.Object, path)?.EnumerateObject()
                ?? Enumerable.Empty<JsonProperty>()
        )
        {
            var relative = Member(dependency.Value, "path", JsonValueKind.String, path)?.GetString();
            if (relative is null || relative.Contains('\0'))
            {
                throw new InputException(
                    path,
                    $"the dependency {Source.Quote(dependency.Name)} has no \"path\". "
                        + "Nothing is fetched from GitHub: clone it, and give its folder as {\"path\": \"...\"}"
                );
            }

            var target = Path.Combine(folder, relative);
            _packages[Key(target)] = _packages.GetValueOrDefault(Key(target)) ?? Load(target);
            package = package with { Dependencies = package.Dependencies.SetItem(dependency.Name, Key(target)) };
        }

        _open.Remove(key);
        return package;

        static string Key(string folder) =>
            Path.TrimEndingDirectorySeparator(Path.GetFullPath(Path.Combine(folder, ".")));
    }

    private SourceFile Read(string path, string name)
    {
        var text = TextFile.Read(path);
        _paths[name] = path;
        try
        {
            Limits.Check(_paths.Count, Limits.QSharpFiles, "Q# files");
            Limits.Check(_characters += text.Length, Limits.FileBytes, "characters of Q#");
        }
        catch (InputException error)
        {
            throw error.At(Name);
        }

        return new(name, Attributes().Replace(text, attribute => new string(' ', attribute.Length)));
    }
}
