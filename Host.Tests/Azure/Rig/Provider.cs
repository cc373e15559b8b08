using System.Collections.Concurrent;
using System.Globalization;
using System.Text.Json;
using System.Text.Json.Nodes;
using Azure.Storage.Blobs;
using ShiftRules.Azure;

namespace ShiftRules.Tests.Azure.Rig;

/// <summary>A job as the service holds it. Its number is its place in the order of creation, from 1.</summary>
internal sealed record HeldJob(string Id, int Number, JsonNode Order)
{
    public string Name => (string)Order["name"]!;

    public string Target => (string)Order["target"]!;

    public long Shots => (long?)Order["inputParams"]!["shots"] ?? 1;

    public string Status { get; set; } = "Waiting";

    public object? Error { get; set; }

    /// <summary>The program, once it has run.</summary>
    public string? Qir { get; set; }
}

/// <summary>
/// The jobs, sessions and storage links of a workspace, which behave as in the recorded traffic. A job runs when it is
/// fetched.
/// </summary>
internal sealed class Provider(Azurite storage)
{
    /// <summary>The life of the links in lists and in the answer to a PUT, which a client must not use.</summary>
    private static readonly TimeSpan Expired = TimeSpan.FromDays(-1);

    private int _creations;

    /// <summary>The jobs that run a batch's circuits.</summary>
    public ConcurrentDictionary<string, HeldJob> Jobs { get; } = [];

    /// <summary>The jobs that try a circuit on a checker. They are not among the <see cref="Creations"/>.</summary>
    public ConcurrentDictionary<string, HeldJob> Trials { get; } = [];

    /// <summary>Each session's state.</summary>
    public ConcurrentDictionary<string, string> Sessions { get; } = [];

    /// <summary>
    /// How many jobs were created. A repeated PUT counts again, which is the worst that the service might do.
    /// </summary>
    public int Creations => _creations;

    public Func<HeldJob, bool> IsQueued { get; set; } = _ => false;

    /// <summary>The errorData of a job that fails, or null.</summary>
    public Func<HeldJob, object?> Failure { get; set; } = _ => null;

    /// <summary>The output blob, from the probability of each outcome.</summary>
    public Func<HeldJob, SortedDictionary<string, double>, object> Output { get; set; } =
        (job, chances) => V2(Sample(job, chances));

    /// <summary>The output blob of a job that is answered without running its program, or null to run it.</summary>
    public Func<HeldJob, object?> RecordedOutput { get; set; } = _ => null;

    /// <summary>What a job that succeeded is billed, in USD. Trials are free.</summary>
    public Func<HeldJob, double> Bill { get; set; } = _ => 0;

    /// <summary>Gives the whole costEstimate of a job that has ended, in place of <see cref="Bill"/>.</summary>
    public Func<HeldJob, object?>? CostEstimate { get; set; }

    public Func<object[]> Quotas { get; set; } = () => [];

    public Func<string, bool> Offers { get; set; } = _ => true;

    /// <summary>The live targetProfile, by a target's id.</summary>
    public Func<string, string?> Profile { get; set; } = _ => null;

    /// <summary>The live numQubits, by a target's id.</summary>
    public Func<string, int?> Qubits { get; set; } = _ => null;

    /// <summary>How long the next link is valid.</summary>
    public Func<TimeSpan> LinkLife { get; set; } = () => TimeSpan.FromHours(1);

    public string Availability { get; set; } = "Available";

    /// <summary>A newer workspace creates containers itself, and says Queued and Completed.</summary>
    public bool IsNewer { get; set; }

    /// <summary>Draws a job's shots, seeded by its place in the run.</summary>
    public static IEnumerable<(object Outcome, long Count)> Sample(
        HeldJob job,
        SortedDictionary<string, double> chances
    )
    {
        var placeInTheRun = job.Name.Split('-', 3)[2];
        var random = new Random(placeInTheRun.Aggregate(0, (hash, letter) => (hash * 31) + letter));

        // Each bit string takes a binomial share of the shots that are left, and the last takes them all.
        var shotsLeft = (int)job.Shots;
        var chanceLeft = 1.0;
        foreach (var (bits, chance) in chances)
        {
            var isLast = chance >= chanceLeft - 1e-12;
            var count = isLast
                ? shotsLeft
                : Enumerable.Range(0, shotsLeft).Count(_ => random.NextDouble() * chanceLeft < chance);
            shotsLeft -= count;
            chanceLeft -= chance;
            yield return (bits.Select(bit => bit - '0').ToArray(), count);
        }
    }

    /// <summary>An output blob in the format microsoft.quantum-results.v2.</summary>
    public static object V2(IEnumerable<(object Outcome, long Count)> rows) =>
        new
        {
            DataFormat = "microsoft.quantum-results.v2",
            Results = new[]
            {
                new
                {
                    Histogram = rows.Select(row => new
                    {
                        row.Outcome,
                        Display = JsonSerializer.Serialize(row.Outcome),
                        row.Count,
                    }),
                },
            },
        };

    public async Task<Answer> AnswerAsync(Request request) =>
        (request.Method, request.Route.Split('/', ':')) switch
        {
            ("GET", ["providerStatus"]) => ListProviders(),
            ("GET", ["quotas"]) => new(200, new { value = Quotas() }),
            ("POST", ["storage", "sasUri"]) => await LinkAsync(
                (string)request.Body!["containerName"]!,
                (string?)request.Body["blobName"]
            ),
            ("PUT", ["sessions", var id]) => SetSession(id, "Waiting"),
            ("GET", ["sessions", var id]) when Sessions.TryGetValue(id, out var status) => new(200, new { id, status }),
            ("POST", ["sessions", var id, "close"]) => SetSession(id, "Succeeded"),
            ("PUT", ["jobs", var id]) => Create(id, request.Body!),
            ("GET", ["jobs"]) => List(request.Query),
            ("GET", ["jobs", var id]) when Find(id) is { } job => await FetchAsync(job),
            ("POST", ["jobs", var id, "cancel"]) when Find(id) is { } job => Cancel(job),
            _ => Answer.Error(404, "NotFound"),
        };

    private static Answer Cancel(HeldJob job)
    {
        if (job.Status == "Waiting")
        {
            job.Status = "Cancelled";
        }

        return new(204);
    }

    private HeldJob? Find(string id) => Jobs.GetValueOrDefault(id) ?? Trials.GetValueOrDefault(id);

    private Answer SetSession(string id, string status)
    {
        Sessions[id] = status;
        return new(200, new { id, status });
    }

    private Answer ListProviders()
    {
        var providers = AzureTarget.List().GroupBy(target => target.Provider).Select(DescribeProvider);
        return new(200, new { value = providers, nextLink = (string?)null });
    }

    private object DescribeProvider(IGrouping<string, AzureTarget> provider) =>
        new
        {
            id = provider.Key,
            targets = provider
                .Where(target => Offers(target.Id))
                .Select(target => new
                {
                    id = target.Id,
                    currentAvailability = Availability,
                    averageQueueTime = 7200,
                    statusPage = (string?)null,
                    targetProfile = Profile(target.Id),
                    numQubits = Qubits(target.Id),
                }),
        };

    private async Task<Answer> LinkAsync(string container, string? blob)
    {
        if (IsNewer && blob is null)
        {
            await storage.Service.GetBlobContainerClient(container).CreateIfNotExistsAsync();
        }

        var expiry = DateTimeOffset.UtcNow + LinkLife();
        var link = blob is null ? storage.UploadLink(container, expiry) : storage.ReadLink(container, blob, expiry);
        return new(200, new { sasUri = link });
    }

    private Answer Create(string id, JsonNode order)
    {
        Assert.Contains("sig=", (string)order["containerUri"]!);
        Assert.DoesNotContain("sig=", (string)order["inputDataUri"]!);
        Assert.Equal("qir.v1", (string)order["inputDataFormat"]!);
        Assert.Equal("microsoft.quantum-results.v2", (string)order["outputDataFormat"]!);
        if ((string?)order["sessionId"] is { } session && Sessions.GetValueOrDefault(session) != "Waiting")
        {
            return Answer.Error(400, "InvalidJobDefinition", "The session is already in a terminal state.");
        }

        var isTrial = ((string)order["name"]!).Contains("-trial", StringComparison.Ordinal);
        var job = new HeldJob(id, isTrial ? 0 : Interlocked.Increment(ref _creations), order);
        var held = isTrial ? Trials : Jobs;
        held[id] = job;
        return new(200, Describe(job, "Waiting", Expired));
    }

    private Answer List(Dictionary<string, string> query)
    {
        var skip = int.Parse(query.GetValueOrDefault("skip", "0"), CultureInfo.InvariantCulture);
        var top = int.Parse(query["top"], CultureInfo.InvariantCulture);
        var jobs = Jobs
            .Values.Where(job => job.Name.StartsWith(query["filter"].Split('\'')[1], StringComparison.Ordinal))
            .OrderBy(job => job.Number)
            .Skip(skip)
            .ToList();
        var filter = Uri.EscapeDataString(query["filter"]);
        var next = Invariant(
            $"https://127.0.0.1/jobs?filter={filter}&top={top}&skip={skip + top}&api-version={query["api-version"]}"
        );
        var page = jobs.Take(top).Select(job => Describe(job, IsDue(job) ? "Succeeded" : job.Status, Expired));
        return new(200, new { value = page, nextLink = jobs.Count > top ? next : null });
    }

    /// <summary>Whether a job has left the queue, so that fetching it runs it.</summary>
    private bool IsDue(HeldJob job) => job.Status == "Waiting" && !IsQueued(job);

    private async Task<Answer> FetchAsync(HeldJob job)
    {
        if (IsDue(job))
        {
            job.Error = Failure(job) ?? await ExecuteAsync(job);
            job.Status = job.Error is null ? "Succeeded" : "Failed";
        }

        return new(200, Describe(job, job.Status, LinkLife()));
    }

    private async Task<object?> ExecuteAsync(HeldJob job)
    {
        if (Jobs.ContainsKey(job.Id) && RecordedOutput(job) is { } recorded)
        {
            var own = storage.Service.GetBlobContainerClient($"job-{job.Id}");
            await own.CreateIfNotExistsAsync();
            await own.GetBlobClient("outputData").UploadAsync(BinaryData.FromObjectAsJson(recorded), overwrite: true);
            return null;
        }

        var input = new BlobUriBuilder(new((string)job.Order["inputDataUri"]!));
        var container = storage.Service.GetBlobContainerClient(input.BlobContainerName);
        job.Qir = (await container.GetBlobClient(input.BlobName).DownloadContentAsync()).Value.Content.ToString();
        try
        {
            var output = Output(job, QirMachine.Run(job.Qir, (string)job.Order["inputParams"]!["entryPoint"]!));
            await container
                .GetBlobClient("outputData")
                .UploadAsync(BinaryData.FromObjectAsJson(output), overwrite: true);
            return null;
        }
        catch (FormatException error)
        {
            return new { code = "QIRPreProcessingFailed", message = error.Message };
        }
    }

    private object? CostOf(HeldJob job, string status)
    {
        if (status == "Waiting")
        {
            return null;
        }

        if (CostEstimate is not null)
        {
            return CostEstimate(job);
        }

        var total = Trials.ContainsKey(job.Id) ? 0 : Bill(job);
        return status == "Succeeded" ? new { currencyCode = "USD", estimatedTotal = total } : null;
    }

    private object Describe(HeldJob job, string status, TimeSpan linkLife) =>
        new
        {
            id = job.Id,
            name = job.Name,
            tags = job.Order["tags"],
            status = IsNewer ? status.Replace("Waiting", "Queued").Replace("Succeeded", "Completed") : status,
            outputDataUri = storage.ReadLink($"job-{job.Id}", "outputData", DateTimeOffset.UtcNow + linkLife),
            errorData = job.Error,
            costEstimate = CostOf(job, status),
            isCancelling = false,
        };
}
