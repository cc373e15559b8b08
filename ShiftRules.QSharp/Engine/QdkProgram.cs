using System.Text.Json;

namespace ShiftRules.QSharp;

/// <summary>A Q# source file. Its name gives its namespace, and is how errors refer to it.</summary>
internal readonly record struct SourceFile(string Name, string Text);

/// <summary>Sources that compile together, and the key of the package behind each alias that they use.</summary>
internal sealed record Package(ImmutableArray<SourceFile> Sources)
{
    public ImmutableDictionary<string, string> Dependencies { get; init; } = [];

    public ImmutableArray<string> LanguageFeatures { get; init; } = [];
}

/// <summary>What the QDK compiles: a package, and by key all those that it depends on.</summary>
internal sealed record QdkProgram(Package Root)
{
    public ImmutableDictionary<string, Package> Packages { get; init; } = [];

    /// <summary>This program with one more source in its root package.</summary>
    public QdkProgram With(SourceFile source) => this with { Root = Root with { Sources = Root.Sources.Add(source) } };

    /// <summary>The QDK's <c>IProgramConfig</c>.</summary>
    public string ToJson(string profile) =>
        JsonSerializer.Serialize(
            new
            {
                packageGraphSources = new
                {
                    root = Describe(Root),
                    packages = Packages.ToDictionary(entry => entry.Key, entry => Describe(entry.Value)),
                    hasManifest = true,
                },
                profile,
                projectType = "qsharp",
            }
        );

    private static object Describe(Package package) =>
        new
        {
            sources = package.Sources.Select(source => new[] { source.Name, source.Text }),
            languageFeatures = package.LanguageFeatures,
            dependencies = package.Dependencies,
        };
}
