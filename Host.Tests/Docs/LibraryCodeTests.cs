using System.Text.RegularExpressions;
using Microsoft.CodeAnalysis.CSharp;

namespace ShiftRules.Tests.Docs;

/// <summary>Holds the libraries to what docs/architecture.md says of their messages and their types.</summary>
public partial class LibraryCodeTests
{
    private static readonly string[] Libraries = ["ShiftRules", "ShiftRules.QSharp", "ShiftRules.Azure"];

    /// <summary>A saved Q# project may show the whole command that combines its counts.</summary>
    [Fact]
    public void NoMessageOfALibraryNamesAFlag() =>
        Assert.Empty(
            from file in FilesIn(Libraries)
            from token in CSharpSyntaxTree.ParseText(File.ReadAllText(file)).GetRoot().DescendantTokens()
            where Flag().IsMatch(token.Text) && !token.Text.Contains("shiftrules combine", StringComparison.Ordinal)
            select $"{file}: {token.Text}"
        );

    [Fact]
    public void EveryTypeInTheTraceOfAGradientExists()
    {
        var page = Page.Text("docs/architecture.md");
        var trace = page[
            page.IndexOf("## One gradient", StringComparison.Ordinal)..page.IndexOf(
                "## Projects",
                StringComparison.Ordinal
            )
        ];
        var code = string.Concat(FilesIn([.. Libraries, "Host"]).Select(File.ReadAllText));
        var declared = Declaration().Matches(code).Select(match => match.Groups[1].Value).Append("QuantumKernels");

        var named = TypeName().Matches(trace).Select(match => match.Groups[1].Value).ToList();

        Assert.Contains("PlanBuilder", named);
        Assert.Empty(named.Except(declared));
    }

    private static IEnumerable<string> FilesIn(IEnumerable<string> projects) =>
        projects
            .SelectMany(project => Directory.GetFiles(Paths.InRepository(project), "*.cs", SearchOption.AllDirectories))
            .Where(file => !file.Split(Path.DirectorySeparatorChar).Contains("obj"));

    [GeneratedRegex("(?<![-\\w])--[a-z]{2}")]
    private static partial Regex Flag();

    [GeneratedRegex(@"\b(?:class|interface|record(?: struct)?|struct) (\w+)")]
    private static partial Regex Declaration();

    [GeneratedRegex(@"`([A-Z]\w+)[`.<]")]
    private static partial Regex TypeName();
}
