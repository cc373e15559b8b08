namespace ShiftRules.QSharp;

/// <summary>The typed syntax trees of a program's packages, as they are written, even if they are faulty.</summary>
/// <remarks>
/// The QDK prints the tree of one package, and ignores its dependencies. So their sources are put beside the
/// package's own, with namespaces that stand in for their aliases. That copy is only read, and never run.
/// </remarks>
internal sealed class ProgramSyntax(QdkProgram program, TimedQdk qdk)
{
    private readonly Dictionary<Package, List<SyntaxNode>> _trees = new(ReferenceEqualityComparer.Instance);

    /// <summary>The nodes in a package's own sources.</summary>
    /// <exception cref="QdkException">The compiler gave up.</exception>
    public List<SyntaxNode> Of(Package package)
    {
        var files = package.Sources.Select(file => file.Name).ToHashSet();
        return WithDependencies(package).FindAll(node => files.Contains(node.File.Name));
    }

    /// <summary>The nodes in a package's sources, and in those of all that it depends on.</summary>
    public List<SyntaxNode> WithDependencies(Package package)
    {
        if (_trees.TryGetValue(package, out var known))
        {
            return known;
        }

        List<Package> packages = [package];
        for (var i = 0; i < packages.Count; i++)
        {
            packages.AddRange([
                .. packages[i].Dependencies.Values.Select(key => program.Packages[key]).Except(packages),
            ]);
        }

        // The type error stops the compiler before it lowers loops and generates adjoints.
        var ours = new SourceFile(
            "ShiftRulesAliases.qs",
            string.Concat(packages.SelectMany(Aliases).Distinct())
                + "namespace ShiftRules.Stop { function Stop() : Int { } }"
        );
        var merged = new Package([.. packages.SelectMany(WithoutCommonFolder), ours])
        {
            LanguageFeatures = package.LanguageFeatures,
        };
        var tree = qdk.PrintTree(merged);
        _trees[package] = SyntaxTreeReader.Read(tree, [.. packages.SelectMany(part => part.Sources), ours]);
        return _trees[package];
    }

    /// <summary>The namespace under which a package that has this alias shows one of its own namespaces.</summary>
    public static string Aliased(string alias, string space) => space == "Main" ? alias : $"{alias}.{space}";

    /// <summary>A file's namespace is its path, less the folder that all files of its package have in common.</summary>
    private static IEnumerable<SourceFile> WithoutCommonFolder(Package package)
    {
        var first = package.Sources.FirstOrDefault().Name ?? "";
        var common = package
            .Sources.Select(file => file.Name.AsSpan().CommonPrefixLength(first))
            .DefaultIfEmpty()
            .Min();
        var folderLength = first.AsSpan(0, common).LastIndexOf('/') + 1;
        return package.Sources.Select(file => new SourceFile(file.Name[folderLength..], file.Text));
    }

    /// <summary>
    /// Q# that shows each item of a package's dependencies under the alias that the package gives it.
    /// </summary>
    private IEnumerable<string> Aliases(Package package) =>
        from dependency in package.Dependencies
        from item in Of(program.Packages[dependency.Value])
        where item.IsNamedCallable || item.Kind is "Type" or "Export"
        let space = Aliased(dependency.Key, item.Namespace)
        select $"namespace {space} {{ export {item.FullName}; }}\n";
}
