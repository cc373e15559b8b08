using System.Text;
using System.Text.Json;
using ShiftRules.Host;

namespace ShiftRules.Tests.Support;

/// <summary>One run of the tool inside the test process.</summary>
internal sealed record Cli(int ExitCode, string Output, string Error)
{
    public static Task<Cli> RunAsync(params string[] args) => RunAsync(args, new Dictionary<string, string>());

    /// <param name="args">The command line.</param>
    /// <param name="environment">All the variables that the tool sees.</param>
    /// <param name="answer">What a person types at each question. Null where there is nobody to ask.</param>
    /// <param name="cancellationToken">Stands for Ctrl-C.</param>
    public static async Task<Cli> RunAsync(
        string[] args,
        IReadOnlyDictionary<string, string> environment,
        string? answer = null,
        CancellationToken cancellationToken = default
    )
    {
        using var output = new MemoryStream();
        using var error = new StringWriter();
        var terminal = new Terminal(output, error, name => environment.GetValueOrDefault(name))
        {
            ReadLine = answer is null ? null : () => answer,
        };
        var code = await Tool.RunAsync(args, terminal, cancellationToken);
        return new(code, Encoding.UTF8.GetString(output.ToArray()), error.ToString());
    }

    /// <summary>Adds <c>--json</c>, and expects success and one object.</summary>
    public static async Task<JsonElement> JsonAsync(params string[] args) =>
        (await RunAsync([.. args, "--json"])).Json();

    /// <summary>Expects exit code 2 and nothing on standard output, and returns the message.</summary>
    public static async Task<string> RefusedAsync(params string[] args)
    {
        var run = await RunAsync(args);
        Assert.True(run is { ExitCode: Tool.Refused, Output: "" }, run.ToString());
        return run.Error;
    }

    /// <summary>Expects success and one object.</summary>
    public JsonElement Json()
    {
        Assert.True(ExitCode == Tool.Done, ToString());
        return JsonElement.Parse(Output);
    }
}

/// <summary>Short ways into the tool's JSON.</summary>
internal static class JsonFields
{
    /// <summary>The field at a path such as <c>cost.price.amount</c>.</summary>
    public static JsonElement Field(this JsonElement json, string path) =>
        path.Split('.').Aggregate(json, (parent, name) => parent.GetProperty(name));

    public static double Number(this JsonElement json, string path) => json.Field(path).GetDouble();

    /// <summary>Every number in a field, row by row.</summary>
    public static double[] Numbers(this JsonElement json, string path) => [.. Flatten(json.Field(path))];

    public static string?[] Texts(this JsonElement json, string path) =>
        [.. json.Field(path).EnumerateArray().Select(item => item.GetString())];

    private static IEnumerable<double> Flatten(JsonElement json) =>
        json.ValueKind == JsonValueKind.Array ? json.EnumerateArray().SelectMany(Flatten) : [json.GetDouble()];
}
