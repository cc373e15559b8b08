using System.Text.RegularExpressions;
using ShiftRules.Circuits;

namespace ShiftRules.Tests.Docs;

/// <summary>Holds the code to docs/architecture.md and docs/limits.md, and the pages to each other.</summary>
public partial class StructureTests
{
    private static readonly string[] Layers =
        ["Paulis", "Circuits", "Formats", "Spectra", "Rules", "Plans", "Derivatives", "Simulation", "Optimizers", "MaxCut", "Paper"];

    [Fact]
    public void AFolderUsesOnlyThoseAboveIt() => Assert.Empty(
        from folder in Directory.GetDirectories(Paths.InRepository("ShiftRules"))
        where Path.GetFileName(folder) is not ("bin" or "obj")
        let depth = Array.IndexOf(Layers, Path.GetFileName(folder))
        from file in Directory.GetFiles(folder, "*.cs", SearchOption.AllDirectories)
        from use in Namespace().Matches(File.ReadAllText(file))
        where Array.IndexOf(Layers, use.Groups[1].Value) > depth
        select $"{file} uses {use.Value}");

    [Fact]
    public void TheLibraryHasNoConsoleNetworkOrV8() =>
        Assert.DoesNotContain(typeof(Circuit).Assembly.GetReferencedAssemblies(), name => Outside().IsMatch(name.Name!));

    [Fact]
    public void ThePageOfLimitsHasEveryLimitWithItsValue()
    {
        var rows = Page.Text("docs/limits.md").Split('\n');
        Assert.All(typeof(Limits).GetFields(), limit => Assert.Contains(rows, row =>
            row.Contains($"`{limit.Name}`", StringComparison.Ordinal) && row.Contains(Invariant($"| {limit.GetValue(null):N0} "), StringComparison.Ordinal)));
    }

    [Theory]
    [MemberData(nameof(Page.All), MemberType = typeof(Page))]
    public void APagesLinksLeadSomewhere(string page) => Assert.All(
        Link().Matches(Page.Text(page)),
        link => Assert.True(Path.Exists(Paths.InRepository(Path.Combine(Path.GetDirectoryName(page)!, link.Groups[1].Value))), link.Value));

    [GeneratedRegex(@"ShiftRules\.(\w+)")]
    private static partial Regex Namespace();

    [GeneratedRegex(@"Console|System\.Net|ClearScript|Azure|ShiftRules")]
    private static partial Regex Outside();

    [GeneratedRegex(@"\]\(([\w./-]+\.\w+)(?:#[\w-]*)?\)")]
    private static partial Regex Link();
}
