using System.Globalization;
using System.Text.Json;
using Azure;
using Azure.Core;
using Azure.Core.Pipeline;
using Azure.Identity;

namespace ShiftRules.Azure;

/// <summary>Signed requests to one workspace, with back-off. None of its errors holds a secret.</summary>
internal sealed class ServiceConnection : IDisposable
{
    public const string ApiVersion = "2026-01-15-preview";
    private const string Scope = "https://quantum.microsoft.com/.default";
    private const double LongestRetryAfterSeconds = 3600;

    private readonly AzureWorkspace _workspace;
    private readonly ClientSettings _settings;
    private readonly TokenCredential? _credential;
    private readonly HttpClientTransport _transport;
    private readonly string _root;
    private HttpPipeline _pipeline;

    public ServiceConnection(AzureWorkspace workspace, ClientSettings settings)
    {
        _workspace = workspace;
        _settings = settings;
        _credential = CredentialOf(workspace);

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
            $"{workspace.Endpoint.GetLeftPart(UriPartial.Authority)}/subscriptions/{name.Subscription}"
            + $"/resourceGroups/{name.ResourceGroup}"
            + $"/providers/Microsoft.Quantum/workspaces/{name.Name}/";
        _pipeline = NewPipeline();
    }

    /// <summary>Whether the network failed or timed out, as opposed to the caller cancelling.</summary>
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
        options.Retry.MaxRetries = _settings.Retries;
        options.Retry.Delay = _settings.FirstPause;
        options.Retry.MaxDelay = _settings.LongestPause;
        return options;
    }

    /// <summary>Sends a request that is safe to repeat, and repeats it after each transient fault.</summary>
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

        // A pipeline keeps a token until its stated expiry. Only a new one forgets a token that was dropped earlier.
        Interlocked.CompareExchange(ref _pipeline, NewPipeline(), pipeline);
        return await ExchangeAsync(_pipeline, method, route, body, cancellationToken).ConfigureAwait(false);
    }

    /// <summary>Waits twice as long after each fault, with jitter, and at least as long as the service asked.</summary>
    public Task BackOffAsync(Reply reply, int tries, CancellationToken cancellationToken)
    {
        var jitter = 0.8 + (0.4 * Random.Shared.NextDouble());
        var doubled = _settings.FirstPause.TotalSeconds * Math.Pow(2, tries);
        var ownSeconds = Math.Min(doubled, _settings.LongestPause.TotalSeconds) * jitter;
        var askedSeconds = Math.Min(reply.RetryAfterSeconds, LongestRetryAfterSeconds);
        return _settings.WaitAsync(TimeSpan.FromSeconds(Math.Max(ownSeconds, askedSeconds)), cancellationToken);
    }

    /// <summary>The service's words, fit to show and to store.</summary>
    public string Clean(string text) =>
        Printable.Of(_workspace.ApiKey is { } key ? text.Replace(key, "REDACTED", StringComparison.Ordinal) : text);

    public void Dispose() => _transport.Dispose();

    /// <summary>Null where the workspace has a key.</summary>
    private static TokenCredential? CredentialOf(AzureWorkspace workspace)
    {
        if (workspace.ApiKey is not null)
        {
            return null;
        }

        var options = new DefaultAzureCredentialOptions { TenantId = workspace.TenantId };
        return workspace.Credential ?? new DefaultAzureCredential(options);
    }

    /// <summary>The header Retry-After holds either seconds or a date.</summary>
    private static double RetryAfterSeconds(Response response)
    {
        if (!response.Headers.TryGetValue("Retry-After", out var text))
        {
            return 0;
        }

        if (uint.TryParse(text, CultureInfo.InvariantCulture, out var seconds))
        {
            return seconds;
        }

        var isDate = DateTimeOffset.TryParse(text, CultureInfo.InvariantCulture, out var date);
        return isDate ? (date - DateTimeOffset.UtcNow).TotalSeconds : 0;
    }

    private static string ReasonOf(Response response)
    {
        if (StrictJson.Peek<ErrorEnvelope>(response.Content)?.Error?.ToString() is { Length: > 0 } words)
        {
            return words;
        }

        return response.Status is 401 or 403
            ? "the key or token was not accepted for this workspace"
            : response.ReasonPhrase;
    }

    private HttpPipeline NewPipeline()
    {
        // The pipeline's own retries would repeat the request that creates a job without asking whether it arrived.
        var options = Configure(new PipelineOptions());
        options.Retry.MaxRetries = 0;
        HttpPipelinePolicy[] signIn = _credential is null
            ? []
            : [new BearerTokenAuthenticationPolicy(_credential, Scope)];
        return HttpPipelineBuilder.Build(
            options,
            perCallPolicies: [],
            perRetryPolicies: signIn,
            responseClassifier: null
        );
    }

    private void FillRequest(Request request, RequestMethod method, string route, object? body)
    {
        var separator = route.Contains('?') ? '&' : '?';
        request.Method = method;
        request.Uri.Reset(new Uri($"{_root}{route}{separator}api-version={ApiVersion}"));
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
        FillRequest(message.Request, method, route, body);
        var requestLine = $"{method} {route.Split('?')[0]}";
        try
        {
            await pipeline.SendAsync(message, cancellationToken).ConfigureAwait(false);
            var response = message.Response;
            var fault = response.IsError || response.Status >= 300 ? Explain(response) : "";
            return new(requestLine, response.Status, response.Content.ToMemory(), fault, RetryAfterSeconds(response));
        }
        catch (AuthenticationFailedException error)
        {
            throw new RunException(
                "could not sign in to Azure (try `az login`, or a connection string with an ApiKey): "
                    + Clean(error.Message)
            );
        }
        catch (Exception error) when (IsNetworkFault(error, cancellationToken))
        {
            var fault = $"no answer from {_workspace.Endpoint.Authority}: {Clean(error.Message)}";
            return new(requestLine, Status: 0, Body: default, fault, RetryAfterSeconds: 0);
        }
    }

    private string Explain(Response response)
    {
        var id = response.Headers.TryGetValue("x-ms-request-id", out var value) ? $" (request {value})" : "";
        return Clean(Invariant($"HTTP {response.Status}, {ReasonOf(response)}{id}"));
    }

    private sealed class PipelineOptions : ClientOptions;
}
