using System.Globalization;
using System.Text.Json;
using Azure;
using Azure.Core;
using Azure.Core.Pipeline;
using Azure.Identity;

namespace ShiftRules.Azure;

/// <summary>Signed requests to one workspace, with back-off. No error that leaves it holds a key, a token or a signature.</summary>
internal sealed class ServiceConnection : IDisposable
{
    public const string ApiVersion = "2026-01-15-preview";
    private const string Scope = "https://quantum.microsoft.com/.default";

    private readonly AzureWorkspace _workspace;
    private readonly ClientSettings _settings;
    private readonly TokenCredential? _credential;
    private readonly HttpClientTransport _transport;
    private readonly string _root;
    private HttpPipeline _pipeline;

    public ServiceConnection(AzureWorkspace workspace, ClientSettings settings)
    {
        (_workspace, _settings) = (workspace, settings);
        _credential = workspace.ApiKey is not null
            ? null
            : workspace.Credential
                ?? new DefaultAzureCredential(new DefaultAzureCredentialOptions { TenantId = workspace.TenantId });

        // A redirect could carry the key to another host.
        var handler = new SocketsHttpHandler
        {
            AllowAutoRedirect = false,
            UseProxy = !workspace.Endpoint.IsLoopback,
            MaxConnectionsPerServer = settings.Connections,
            PooledConnectionLifetime = TimeSpan.FromMinutes(5),
        };
        settings.Configure?.Invoke(handler);
        _transport = new(new HttpClient(handler) { Timeout = Timeout.InfiniteTimeSpan });
        var name = workspace.Name;
        _root =
            $"{workspace.Endpoint.GetLeftPart(UriPartial.Authority)}/subscriptions/{name.Subscription}/resourceGroups/{name.ResourceGroup}"
            + $"/providers/Microsoft.Quantum/workspaces/{name.Name}/";
        _pipeline = NewPipeline();
    }

    /// <summary>Whether an exception means that the network failed or timed out, and not that the caller cancelled.</summary>
    public static bool IsNetworkFault(Exception error, CancellationToken cancellationToken) =>
        !cancellationToken.IsCancellationRequested
        && error
            is RequestFailedException
                or IOException
                or HttpRequestException
                or OperationCanceledException
                or AggregateException;

    /// <summary>Gives another Azure client our connections and our pace.</summary>
    public T Configure<T>(T options)
        where T : ClientOptions
    {
        options.Transport = _transport;
        options.Diagnostics.IsLoggingEnabled = false;
        options.Diagnostics.IsDistributedTracingEnabled = false;
        (options.Retry.MaxRetries, options.Retry.Delay, options.Retry.MaxDelay) = (
            _settings.Retries,
            _settings.FirstPause,
            _settings.LongestPause
        );
        return options;
    }

    /// <summary>Sends a request that is safe to repeat, until the answer is not a passing fault or the retries are spent.</summary>
    public Task<Reply> SendAsync(
        RequestMethod method,
        string route,
        object? body,
        CancellationToken cancellationToken
    ) => SendAsync(method, route, body, _settings.Retries, cancellationToken);

    /// <summary>The same, with a number of retries of its own.</summary>
    public async Task<Reply> SendAsync(
        RequestMethod method,
        string route,
        object? body,
        int retries,
        CancellationToken cancellationToken
    )
    {
        for (var tries = 0; ; tries++)
        {
            var reply = await SendOnceAsync(method, route, body, cancellationToken).ConfigureAwait(false);
            if (!reply.IsTransient || tries == retries)
            {
                return reply;
            }

            await BackOffAsync(reply, tries, cancellationToken).ConfigureAwait(false);
        }
    }

    /// <summary>Sends a request, and again only if it was turned away unread for a stale token.</summary>
    public async Task<Reply> SendOnceAsync(
        RequestMethod method,
        string route,
        object? body,
        CancellationToken cancellationToken
    )
    {
        var pipeline = _pipeline;
        var reply = await ExchangeAsync(pipeline, method, route, body, cancellationToken).ConfigureAwait(false);
        if (reply.Status != 401 || _credential is null)
        {
            return reply;
        }

        // The pipeline renews a token by its stated expiry. A new pipeline also forgets one that the service dropped earlier.
        Interlocked.CompareExchange(ref _pipeline, NewPipeline(), pipeline);
        return await ExchangeAsync(_pipeline, method, route, body, cancellationToken).ConfigureAwait(false);
    }

    /// <summary>Waits twice as long after each fault, with jitter, and at least as long as the service asked.</summary>
    public Task BackOffAsync(Reply reply, int tries, CancellationToken cancellationToken)
    {
        var jitter = 0.8 + (0.4 * Random.Shared.NextDouble());
        var seconds =
            Math.Min(_settings.FirstPause.TotalSeconds * Math.Pow(2, tries), _settings.LongestPause.TotalSeconds)
            * jitter;
        return _settings.WaitAsync(
            TimeSpan.FromSeconds(Math.Max(seconds, Math.Min(reply.RetryAfterSeconds, 3600))),
            cancellationToken
        );
    }

    /// <summary>The service's words, fit to show and to store.</summary>
    public string Clean(string text) =>
        Printable.Of(_workspace.ApiKey is { } key ? text.Replace(key, "REDACTED", StringComparison.Ordinal) : text);

    public void Dispose() => _transport.Dispose();

    private static double RetryAfter(Response response) =>
        !response.Headers.TryGetValue("Retry-After", out var text) ? 0
        : uint.TryParse(text, CultureInfo.InvariantCulture, out var seconds) ? seconds
        : DateTimeOffset.TryParse(text, CultureInfo.InvariantCulture, out var time)
            ? (time - DateTimeOffset.UtcNow).TotalSeconds
        : 0;

    private HttpPipeline NewPipeline()
    {
        // The pipeline's own retries are off: they would repeat the request that creates a job without asking whether it arrived.
        var options = Configure(new PipelineOptions());
        options.Retry.MaxRetries = 0;
        return HttpPipelineBuilder.Build(
            options,
            [],
            _credential is null ? [] : [new BearerTokenAuthenticationPolicy(_credential, Scope)],
            null
        );
    }

    private async Task<Reply> ExchangeAsync(
        HttpPipeline pipeline,
        RequestMethod method,
        string route,
        object? body,
        CancellationToken cancellationToken
    )
    {
        using var message = pipeline.CreateMessage();
        var request = message.Request;
        request.Method = method;
        request.Uri.Reset(new Uri($"{_root}{route}{(route.Contains('?') ? '&' : '?')}api-version={ApiVersion}"));
        request.Headers.Add("Accept", "application/json");
        if (_workspace.ApiKey is { } key)
        {
            request.Headers.Add("x-ms-quantum-api-key", key);
        }

        if (body is not null)
        {
            request.Headers.Add("Content-Type", "application/json");
            request.Content = RequestContent.Create(JsonSerializer.SerializeToUtf8Bytes(body, StrictJson.Options));
        }

        var what = $"{method} {route.Split('?')[0]}";
        try
        {
            await pipeline.SendAsync(message, cancellationToken).ConfigureAwait(false);
            var response = message.Response;
            var fault = response.IsError || response.Status >= 300 ? Explain(response) : "";
            return new(what, response.Status, response.Content.ToMemory(), fault, RetryAfter(response));
        }
        catch (AuthenticationFailedException error)
        {
            throw new RunException(
                $"could not sign in to Azure (try `az login`, or a connection string with an ApiKey): {Clean(error.Message)}"
            );
        }
        catch (Exception error) when (IsNetworkFault(error, cancellationToken))
        {
            return new(what, 0, default, $"no answer from {_workspace.Endpoint.Authority}: {Clean(error.Message)}", 0);
        }
    }

    private string Explain(Response response)
    {
        var words =
            StrictJson.Peek<ErrorEnvelope>(response.Content)?.Error?.ToString() is { Length: > 0 } text ? text
            : response.Status is 401 or 403 ? "the key or token was not accepted for this workspace"
            : response.ReasonPhrase;
        var id = response.Headers.TryGetValue("x-ms-request-id", out var value) ? $" (request {value})" : "";
        return Clean(Invariant($"HTTP {response.Status}, {words}{id}"));
    }

    private sealed class PipelineOptions : ClientOptions;
}
