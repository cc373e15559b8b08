using System.Text.Json;
using ShiftRules.Host;

namespace ShiftRules.Tests.Cases;

/// <summary>Runs the tool on every folder below this one that holds a <c>case.json</c>. See README.md here.</summary>
public sealed class CaseTests
{
    private const double Tolerance = 1e-6;
    private static readonly string Root = Paths.InRepository(Path.Combine("Host.Tests", "Cases"));
    private static readonly string[] ResultFields = ["value", "gradient", "jacobian"];

    public static TheoryData<string> Names =>
        [
            .. Directory
                .EnumerateFiles(Root, "case.json", SearchOption.AllDirectories)
                .Select(file => Path.GetRelativePath(Root, Path.GetDirectoryName(file)!).Replace('\\', '/'))
                .Order(StringComparer.Ordinal),
        ];

    [Theory]
    [MemberData(nameof(Names))]
    public async Task TheToolGivesTheExpectedAnswer(string name)
    {
        var folder = Path.Combine(Root, name);
        var description = JsonElement.Parse(await File.ReadAllTextAsync(Path.Combine(folder, "case.json")));
        var expect = description.Field("expect");
        var arguments = description.Texts("args").Select(argument => WithFullPath(argument!, folder));

        using var runs = new Scratch();
        var environment = new Dictionary<string, string> { ["SHIFTRULES_RUNS"] = runs.Folder };
        var run = await Cli.RunAsync([.. arguments, "--json"], environment);

        var mayRefuse = Has(expect, "refuses") || Has(expect, "orRefuses") || Has(expect, "orWarns");
        if (mayRefuse && run.ExitCode == Tool.Refused)
        {
            return;
        }

        var result = run.Json();
        if (Has(expect, "orWarns") && result.Texts("warnings").Length > 0)
        {
            return;
        }

        Assert.False(Has(expect, "refuses"), $"The input was accepted: {run}");
        AssertNumbers(expect, result);
    }

    private static void AssertNumbers(JsonElement expect, JsonElement result)
    {
        var field = ResultFields.First(candidate => Has(expect, candidate));
        var expected = expect.Numbers(field);
        var found = result.Numbers(field);
        Assert.Equal(expected.Length, found.Length);
        for (var i = 0; i < expected.Length; i++)
        {
            var allowed = Has(expect, "withinErrors")
                ? expect.Number("withinErrors") * result.Numbers("standardError")[i]
                : Tolerance;
            Close.Equal([expected[i]], [found[i]], allowed, Invariant($"{field}[{i}]"));
        }
    }

    private static bool Has(JsonElement json, string field) => json.TryGetProperty(field, out _);

    /// <summary>Tests share one working directory, so a file of the case is named by its full path.</summary>
    private static string WithFullPath(string argument, string folder)
    {
        var isJoinedToFlag = argument.StartsWith("--", StringComparison.Ordinal);
        var valueStart = isJoinedToFlag ? argument.IndexOf('=', StringComparison.Ordinal) + 1 : 0;
        var path = Path.Combine(folder, argument[valueStart..]);
        return Path.Exists(path) ? argument[..valueStart] + path : argument;
    }
}
