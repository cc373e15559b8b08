using System.Text.RegularExpressions;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Text;
using ShiftRules.Circuits;

namespace ShiftRules.Tests.Docs;

/// <summary>Holds the code to docs/architecture.md and docs/limits.md, and the pages to each other.</summary>
public partial class StructureTests
{
    // As max_line_length in .editorconfig, which dotnet format does not enforce.
    private const int MaxColumns = 120;

    private static readonly string[] Layers =
    [
        "Paulis",
        "Circuits",
        "Formats",
        "Spectra",
        "Rules",
        "Plans",
        "Derivatives",
        "Simulation",
        "Optimizers",
        "Storage",
        "MaxCut",
        "Paper",
    ];

    [Fact]
    public void AFolderUsesOnlyThoseAboveIt() =>
        Assert.Empty(
            from folder in Directory.GetDirectories(Paths.InRepository("ShiftRules"))
            where Path.GetFileName(folder) is not ("bin" or "obj")
            let depth = Array.IndexOf(Layers, Path.GetFileName(folder))
            from file in Directory.GetFiles(folder, "*.cs", SearchOption.AllDirectories)
            from use in Namespace().Matches(File.ReadAllText(file))
            where Array.IndexOf(Layers, use.Groups[1].Value) > depth
            select $"{file} uses {use.Value}"
        );

    [Fact]
    public void TheLibraryHasNoConsoleNetworkOrV8() =>
        Assert.DoesNotContain(typeof(Circuit).Assembly.GetReferencedAssemblies(), name =>
            Outside().IsMatch(name.Name!)
        );

    [Fact]
    public void ThePageOfLimitsHasEveryLimitWithItsValue()
    {
        var rows = Page.Text("docs/limits.md").Split('\n');
        Assert.All(typeof(Limits).GetFields(), limit =>
            Assert.Contains(rows, row =>
                row.Contains($"`{limit.Name}`", StringComparison.Ordinal)
                && row.Contains(Invariant($"| {limit.GetValue(null):N0} "), StringComparison.Ordinal)
            )
        );
    }

    [Theory]
    [MemberData(nameof(Page.All), MemberType = typeof(Page))]
    public void APagesLinksLeadSomewhere(string page) =>
        Assert.All(Link().Matches(Page.Text(page)), link =>
            Assert.True(
                Path.Exists(Paths.InRepository(Path.Combine(Path.GetDirectoryName(page)!, link.Groups[1].Value))),
                link.Value
            )
        );

    [Fact]
    public void NoLineOfCodeIsTooLong()
    {
        var files = SourceFiles(Paths.Root).ToList();
        Assert.Contains(Path.Combine(Paths.Root, "Host.Tests", "Docs", "StructureTests.cs"), files);
        var places = files
            .SelectMany(file => LongLines(File.ReadAllText(file)).Select(line => Invariant($"{file}:{line}")))
            .ToList();
        Assert.True(places.Count == 0, Invariant($"Over {MaxColumns} columns:\n{string.Join('\n', places)}"));
    }

    [Theory]
    [InlineData("// ", 117, "", 0)]
    [InlineData("// ", 118, "", 1)]
    [InlineData("var s = \"\"\"", 120, "\"\"\";", 1)]
    [InlineData("var s = \"\"\"\n", 200, "\n\"\"\";", 0)]
    [InlineData("var s = $\"\"\"\n{1}", 200, "\n\"\"\";", 0)]
    [InlineData("// \"\"\"\n// ", 200, "\n// \"\"\"", 1)]
    public void OnlyTheInsideOfARawStringMayBeLong(string before, int letters, string after, int expected) =>
        Assert.Equal(expected, LongLines(before + new string('x', letters) + after).Count());

    private static IEnumerable<string> SourceFiles(string folder) =>
        Directory
            .GetDirectories(folder)
            .Where(inner =>
                Path.GetFileName(inner)
                    is not ("bin" or "obj" or "artifacts" or "node_modules" or "BenchmarkDotNet.Artifacts" or ['.', ..])
            )
            .SelectMany(SourceFiles)
            .Concat(Directory.GetFiles(folder, "*.cs"));

    /// <summary>
    /// The numbers of the lines that are too long, but for those within a raw string literal, where a break would
    /// change the data.
    /// </summary>
    private static IEnumerable<int> LongLines(string code) =>
        from line in SourceText.From(code).Lines
        where line.Span.Length > MaxColumns
        let token = CSharpSyntaxTree.ParseText(code).GetRoot().FindToken(line.Start)
        where !token.Parent!.AncestorsAndSelf().Any(node => node.Span.Contains(line.Span) && IsRawString(node))
        select line.LineNumber + 1;

    private static bool IsRawString(SyntaxNode node) =>
        node is LiteralExpressionSyntax or InterpolatedStringExpressionSyntax
        && node.GetFirstToken().Kind()
            is SyntaxKind.MultiLineRawStringLiteralToken
                or SyntaxKind.Utf8MultiLineRawStringLiteralToken
                or SyntaxKind.InterpolatedMultiLineRawStringStartToken;

    [GeneratedRegex(@"ShiftRules\.(\w+)")]
    private static partial Regex Namespace();

    [GeneratedRegex(@"Console|System\.Net|ClearScript|Azure|ShiftRules")]
    private static partial Regex Outside();

    [GeneratedRegex(@"\]\(([\w./-]+\.\w+)(?:#[\w-]*)?\)")]
    private static partial Regex Link();
}
