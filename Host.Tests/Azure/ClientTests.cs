using System.Text.Json;
using System.Text.Json.Nodes;
using ShiftRules.Azure;
using ShiftRules.Tests.Azure.Rig;

namespace ShiftRules.Tests.Azure;

public sealed class ClientTests
{
    private const string Names = "SubscriptionId=s;ResourceGroupName=g;WorkspaceName=w;";

    [Theory]
    [InlineData(Names + "ApiKey=k=;QuantumEndpoint=https://eastus.quantum.azure.com/;")]
    [InlineData(
        "\" quantumendpoint = https://eastus.quantum.azure.com ; apikey=k=; "
            + "workspacename=w; resourcegroupname=g; subscriptionid=s\""
    )]
    public void AConnectionStringIsReadInAnyOrderAndCase(string text)
    {
        var workspace = AzureWorkspace.FromConnectionString(text);
        Assert.Equal("s/g/w", workspace.ToString());
        Assert.Equal("k=", workspace.ApiKey);
        Assert.Equal("eastus.quantum.azure.com", workspace.Endpoint.Host);
    }

    [Fact]
    public void TheStandardVariablesNameAWorkspace()
    {
        Dictionary<string, string> variables = new()
        {
            ["SUBSCRIPTION_ID"] = "s",
            ["AZURE_QUANTUM_WORKSPACE_RG"] = "g",
            ["AZURE_QUANTUM_WORKSPACE_NAME"] = "w",
            ["AZURE_QUANTUM_WORKSPACE_LOCATION"] = "West Europe",
        };
        var workspace = AzureWorkspace.Require(variables.GetValueOrDefault);
        Assert.Equal("s/g/w", workspace.ToString());
        Assert.Equal("westeurope.quantum.azure.com", workspace.Endpoint.Host);
        Assert.Null(AzureWorkspace.Find(_ => null));
    }

    [Theory]
    [InlineData("hidden", "part 1")]
    [InlineData(Names + "ApiKey=hidden;ApiKey=hidden", "part 5")]
    [InlineData(Names + "ApiKey=hidden", "QuantumEndpoint")]
    [InlineData(Names + "ApiKey=hidden;QuantumEndpoint=http://example.invalid/", "https")]
    [InlineData(Names + "QuantumEndpoint=https://127.0.0.1/", "expected an ApiKey")]
    [InlineData(
        "SubscriptionId=s;ResourceGroupName=g/..;WorkspaceName=w;ApiKey=hidden;QuantumEndpoint=https://127.0.0.1/",
        "does not allow"
    )]
    public void AFaultyConnectionStringIsRefusedAndNotQuoted(string text, string message)
    {
        var error = Assert.Throws<InputException>(() => AzureWorkspace.FromConnectionString(text));
        Assert.Contains(message, error.Message);
        Assert.DoesNotContain("hidden", error.Message);
    }

    [Fact]
    public async Task AWrongKeyIsExplained()
    {
        await using var server = await LoopbackServer.StartAsync();
        var stale = AzureWorkspace.FromConnectionString(server.ConnectionString.Replace(LoopbackServer.Key, "stale"));
        using var client = new QuantumClient(stale, server.Settings);
        await AssertError.SaysAsync<RunException>("HTTP 401, the key or token was not accepted", () =>
            client.TargetsAsync(default)
        );
    }

    [Fact]
    public async Task RetryAfterIsObeyed()
    {
        await using var server = await LoopbackServer.StartAsync();
        server.Intercept = async (request, serve) => request.Number == 1 ? new(429, RetryAfter: 1) : await serve();
        var waits = new List<TimeSpan>();
        Task RecordWait(TimeSpan wait, CancellationToken token)
        {
            waits.Add(wait);
            return Task.CompletedTask;
        }

        using var client = new QuantumClient(server.Workspace, server.Settings with { WaitAsync = RecordWait });
        Assert.NotEmpty(await client.TargetsAsync(default));
        Assert.Equal([TimeSpan.FromSeconds(1)], waits);
    }

    [SharedFact]
    public void EveryRecordedJobAndSessionIsUnderstood()
    {
        var bodies = Directory
            .GetFiles(Paths.Shared("azure/data/recorded/http"))
            .SelectMany(file => Recorded(Path.GetFileNameWithoutExtension(file)))
            .Select(exchange => exchange["responseBody"])
            .OfType<JsonObject>()
            .SelectMany(body => body["value"] as JsonArray ?? [body.DeepClone()])
            .Where(body => body!["itemType"] is not null)
            .ToList();
        Assert.True(bodies.Count > 30);
        Assert.All(bodies, body =>
        {
            var item = StrictJson.Peek<ItemReply>(JsonSerializer.SerializeToUtf8Bytes(body))!;
            var status = (string)body!["status"]!;
            Assert.Equal((string?)body["id"], item.Id);
            Assert.Equal(status is "Succeeded" or "Failed" or "Cancelled", item.HasEnded);
            Assert.Contains((string?)body["errorData"]?["message"] ?? "", item.ErrorData?.ToString() ?? "");
        });
    }

    [SharedFact]
    public async Task RecordedPagesStatusAndRefusalsGoThroughTheClient()
    {
        await using var server = await LoopbackServer.StartAsync();
        var refusal = Recorded("session-failure-policies").First(exchange => (int)exchange["status"]! == 400);
        var script = new Queue<JsonNode>([.. Recorded("list-jobs-pages"), .. Recorded("provider-status"), refusal]);
        server.Intercept = (_, _) =>
        {
            var exchange = script.Dequeue();
            return Task.FromResult(new Answer((int)exchange["status"]!, exchange["responseBody"]));
        };
        using var client = new QuantumClient(server.Workspace, server.Settings);
        Assert.Equal(3, await client.JobsAsync("ionq", default).CountAsync());
        Assert.Equal([null, "100", "200"], server.Requests.Select(request => request.Query.GetValueOrDefault("skip")));
        Assert.Equal("Unavailable", (await client.TargetsAsync(default))["ionq.qpu.aria-1"].CurrentAvailability);
        await AssertError.SaysAsync<RunException>("InvalidJobDefinition", () => client.JobAsync(Guid.Empty, default));
    }

    [SharedFact]
    public void TheOpenApiCheckFindsFaults()
    {
        var route =
            $"/subscriptions/{LoopbackServer.Subscription}/resourceGroups/group"
            + "/providers/Microsoft.Quantum/workspaces/lab/jobs/job-1";
        var faults = OpenApi.Shared!.Faults(
            "PUT",
            route,
            new() { ["$top"] = "1" },
            JsonNode.Parse("""{"containerUrl": "x"}""")
        );
        Assert.All(["$top", "api-version", "jobId", "resource is", "containerUrl"], (string word) =>
            Assert.Contains(faults, fault => fault.Contains(word))
        );
    }

    private static List<JsonNode> Recorded(string name) =>
        [
            .. JsonNode
                .Parse(File.ReadAllText(Paths.Shared($"azure/data/recorded/http/{name}.json")))!
                .AsArray()
                .OfType<JsonNode>(),
        ];
}
