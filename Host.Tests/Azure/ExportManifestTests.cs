using System.Text.Json;

namespace ShiftRules.Tests.Azure;

public sealed class ExportManifestTests
{
    /// <summary>Written by commit 66cdd7b for the command below. Never write it again.</summary>
    private static readonly string Frozen = File.ReadAllText(
        Paths.InRepository("Host.Tests/Azure/manifest-format-1.json")
    );

    [Fact]
    public async Task AnExportReplacesOneOfTheFirstReleaseWithTheSameManifest()
    {
        using var scratch = new Scratch();
        var manifest = scratch.Write("manifest.json", Frozen);
        scratch.Write("circuit-01.ll", "an earlier circuit");
        string[] options = ["--target", "ionq.qpu.forte-1", "--shots", "20000", "--seed", "1", "--method", "general"];

        await Cli.JsonAsync(["export", Paths.InRepository("examples/h2.json"), .. options, "--out", scratch.Folder]);

        // Later releases may need fewer gates, and so quote less.
        var written = JsonElement.Parse(await File.ReadAllTextAsync(manifest));
        foreach (var field in JsonElement.Parse(Frozen).EnumerateObject().Where(field => field.Name != "price"))
        {
            Recorded.AssertHolds(field.Value, written.Field(field.Name), field.Name);
        }

        Assert.InRange(written.Number("price.amount"), 1, JsonElement.Parse(Frozen).Number("price.amount"));
        Assert.Contains("entry_point", await File.ReadAllTextAsync(scratch.PathOf("circuit-01.ll")));
    }
}
