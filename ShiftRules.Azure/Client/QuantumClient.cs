using System.Runtime.CompilerServices;
using System.Text;
using Azure.Core;

namespace ShiftRules.Azure;

/// <summary>The operations of Azure Quantum's data plane that we use.</summary>
internal sealed class QuantumClient : IDisposable
{
    /// <summary>A run can do without the quotas, so it does not wait long for them.</summary>
    private const int QuotaRetries = 2;

    private readonly ServiceConnection _connection;
    private readonly BlobStore _blobs;

    public QuantumClient(AzureWorkspace workspace, ClientSettings settings)
    {
        Settings = settings;
        _connection = new(workspace, settings);
        _blobs = new(_connection, settings);
    }

    public ClientSettings Settings { get; }

    /// <summary>The targets that the workspace offers, by id.</summary>
    public async Task<Dictionary<string, TargetReply>> TargetsAsync(CancellationToken cancellationToken)
    {
        var targets = new Dictionary<string, TargetReply>(StringComparer.OrdinalIgnoreCase);
        var providers = ListAsync<ProviderReply>("providerStatus", "", Settings.Retries, cancellationToken);
        await foreach (var provider in providers.ConfigureAwait(false))
        {
            foreach (var target in provider.Targets ?? [])
            {
                if (target?.Id is { } id)
                {
                    targets[Clean(id)] = target with
                    {
                        CurrentAvailability = Clean(target.CurrentAvailability ?? "Unknown"),
                    };
                }
            }
        }

        return targets;
    }

    public ValueTask<List<QuotaReply>> QuotasAsync(CancellationToken cancellationToken) =>
        ListAsync<QuotaReply>("quotas", "", QuotaRetries, cancellationToken).ToListAsync(cancellationToken);

    /// <summary>The jobs with this prefix. Pages are cut by position, so a job may be listed twice or missed.</summary>
    public IAsyncEnumerable<ItemReply> JobsAsync(string namePrefix, CancellationToken cancellationToken) =>
        ListAsync<ItemReply>(
            "jobs",
            $"?filter={Uri.EscapeDataString($"startswith(Name, '{namePrefix}')")}&top=100",
            Settings.Retries,
            cancellationToken
        );

    /// <summary>The job, or null if the workspace has none with this id.</summary>
    public Task<ItemReply?> JobAsync(Guid id, CancellationToken cancellationToken) =>
        FindAsync($"jobs/{id}", cancellationToken);

    /// <summary>A job that the service has taken, which may take a moment to show. Null if it never does.</summary>
    public async Task<ItemReply?> CreatedJobAsync(Guid id, CancellationToken cancellationToken)
    {
        var job = await JobAsync(id, cancellationToken).ConfigureAwait(false);
        for (var tries = 0; job is null && tries < Settings.Retries; tries++)
        {
            await Task.Delay(Settings.Pause(tries), cancellationToken).ConfigureAwait(false);
            job = await JobAsync(id, cancellationToken).ConfigureAwait(false);
        }

        return job;
    }

    public Task<ItemReply?> SessionAsync(Guid id, CancellationToken cancellationToken) =>
        FindAsync($"sessions/{id}", cancellationToken);

    /// <summary>Uploads the program and creates the job, once at most.</summary>
    /// <returns>Null if the job now exists; otherwise the service's refusal.</returns>
    public async Task<Reply?> CreateJobAsync(JobOrder order, string program, CancellationToken cancellationToken)
    {
        var (container, input) = await _blobs
            .UploadAsync($"job-{order.Id}", Encoding.UTF8.GetBytes(program), cancellationToken)
            .ConfigureAwait(false);
        var body = new
        {
            order.Id,
            order.Name,
            ItemType = "Job",
            ProviderId = order.Target.Provider,
            Target = order.Target.Id,
            SessionId = order.Session,
            ContainerUri = container.AbsoluteUri,
            InputDataUri = input,
            InputDataFormat = "qir.v1",
            OutputDataFormat = "microsoft.quantum-results.v2",
            InputParams = InputParamsOf(order),
            order.Tags,
        };
        return await CreateAsync($"jobs/{order.Id}", body, cancellationToken).ConfigureAwait(false);
    }

    /// <summary>Opens a session in which one failed job does not cancel the others.</summary>
    /// <returns>Null if the session now exists; otherwise the service's refusal.</returns>
    public Task<Reply?> OpenSessionAsync(Guid id, string name, AzureTarget target, CancellationToken cancellationToken)
    {
        var body = new
        {
            Id = id,
            Name = name,
            ItemType = "Session",
            ProviderId = target.Provider,
            Target = target.Id,
            JobFailurePolicy = "Continue",
        };
        return CreateAsync($"sessions/{id}", body, cancellationToken);
    }

    /// <summary>Tries once and ignores the answer: a session that stays open costs nothing and times out.</summary>
    public Task CloseSessionAsync(Guid id, CancellationToken cancellationToken) =>
        _connection.SendOnceAsync(RequestMethod.Post, $"sessions/{id}:close", null, cancellationToken);

    /// <summary>Asks to cancel a job. DELETE, which older versions used, would destroy it and its result.</summary>
    public Task<Reply> CancelJobAsync(Guid id, CancellationToken cancellationToken) =>
        _connection.SendAsync(RequestMethod.Post, $"jobs/{id}:cancel", null, cancellationToken);

    /// <summary>Reads the output of a job that was just fetched by its id. Links in lists may have expired.</summary>
    public Task<T> ReadOutputAsync<T>(
        ItemReply job,
        Func<Stream, CancellationToken, Task<T>> read,
        CancellationToken cancellationToken
    ) =>
        _blobs.DownloadAsync(
            job.OutputDataUri ?? throw new InvalidDataException("the service gives no address for it"),
            read,
            cancellationToken
        );

    /// <summary>Works on as many items at once as there are connections. The first failure stops the rest.</summary>
    public Task ForEachAsync<T>(
        IEnumerable<T> items,
        Func<T, CancellationToken, Task> work,
        CancellationToken cancellationToken
    )
    {
        var options = new ParallelOptions
        {
            MaxDegreeOfParallelism = Settings.Connections,
            CancellationToken = cancellationToken,
        };
        return Parallel.ForEachAsync(items, options, (item, token) => new(work(item, token)));
    }

    public string Clean(string text) => _connection.Clean(text);

    public void Dispose() => _connection.Dispose();

    private static Dictionary<string, object> InputParamsOf(JobOrder order)
    {
        var given = order.Target.Entry.InputParams ?? [];
        var parameters = given.ToDictionary(pair => pair.Key, pair => (object)pair.Value);
        parameters["entryPoint"] = order.EntryPoint;
        parameters["arguments"] = Array.Empty<object>();
        parameters["shots"] = order.Shots;
        if (order.Target.Provider == "rigetti")
        {
            // Rigetti's documentation gives the shots this name, and a job that sets neither runs one shot.
            parameters["count"] = order.Shots;
        }

        return parameters;
    }

    /// <summary>
    /// The query that fetches the next page, or null after the last. Only the query of the page's link is used, so that
    /// the key never goes to a host that a reply names.
    /// </summary>
    private static string? NextQuery<T>(ListPage<T> page)
    {
        if (page.Value is null or [] || page.NextLink?.Split('?', 2) is not [_, var query])
        {
            return null;
        }

        var parameters = query.Split('&').Where(part => !part.StartsWith("api-version=", StringComparison.Ordinal));
        return "?" + string.Join('&', parameters);
    }

    private async Task<ItemReply?> FindAsync(string route, CancellationToken cancellationToken)
    {
        var reply = await _connection
            .SendAsync(RequestMethod.Get, route, null, cancellationToken)
            .ConfigureAwait(false);
        return reply.Status == 404 ? null : reply.As<ItemReply>();
    }

    // What a repeated PUT does is unspecified. So after any answer but success we look for the item, and repeat the
    // request only if it is not there.
    private async Task<Reply?> CreateAsync(string route, object body, CancellationToken cancellationToken)
    {
        for (var tries = 0; ; tries++)
        {
            var reply = await _connection
                .SendOnceAsync(RequestMethod.Put, route, body, cancellationToken)
                .ConfigureAwait(false);
            if (reply.IsSuccess)
            {
                return null;
            }

            // A conflict says that the id is taken, though the item may not be visible yet.
            var isUnclear = reply.IsTransient || reply.Status == 409;
            if (isUnclear)
            {
                await _connection.BackOffAsync(reply, tries, cancellationToken).ConfigureAwait(false);
            }

            if (await FindAsync(route, cancellationToken).ConfigureAwait(false) is not null)
            {
                return null;
            }

            if (!isUnclear || tries == Settings.Retries)
            {
                return reply;
            }
        }
    }

    private async IAsyncEnumerable<T> ListAsync<T>(
        string route,
        string firstQuery,
        int retries,
        [EnumeratorCancellation] CancellationToken cancellationToken
    )
    {
        var seen = new HashSet<string>();
        var query = firstQuery;
        while (query is not null && seen.Add(query))
        {
            var reply = await _connection
                .SendAsync(RequestMethod.Get, route + query, null, retries, cancellationToken)
                .ConfigureAwait(false);
            var page = reply.As<ListPage<T>>();
            foreach (var item in (page.Value ?? []).OfType<T>())
            {
                yield return item;
            }

            query = NextQuery(page);
        }
    }
}

/// <summary>What the service is told of a job, apart from its program.</summary>
internal sealed record JobOrder(Guid Id, string Name, AzureTarget Target, string EntryPoint, long Shots, Guid? Session)
{
    /// <summary>Labels that the workspace keeps with the job.</summary>
    public ImmutableArray<string> Tags { get; init; } = [];
}
