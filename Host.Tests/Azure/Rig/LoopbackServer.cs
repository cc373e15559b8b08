using System.Collections.Concurrent;
using System.Net;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using System.Text.Json;
using System.Text.Json.Nodes;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Server.Kestrel.Core;
using ShiftRules.Azure;

namespace ShiftRules.Tests.Azure.Rig;

/// <summary>A request to the workspace. Its number counts from 1, and its route follows the workspace's own.</summary>
internal sealed record Request(
    int Number,
    string Method,
    string Route,
    Dictionary<string, string> Query,
    JsonNode? Body
)
{
    public bool IsJobPut => Method == "PUT" && Route.StartsWith("jobs/", StringComparison.Ordinal);

    public bool IsJobGet => Method == "GET" && Route.StartsWith("jobs/", StringComparison.Ordinal);
}

/// <summary>An answer. The status 0 drops the connection.</summary>
internal sealed record Answer(int Status, object? Body = null, int? RetryAfter = null)
{
    public static Answer Dropped { get; } = new(0);

    public static Answer Error(int status, string code, string message = "injected") =>
        new(status, new { error = new { code, message } });
}

/// <summary>
/// The HTTP side of Azure Quantum on 127.0.0.1: sign-in, validation and injected faults, in front of a
/// <see cref="Rig.Provider"/>.
/// </summary>
internal sealed class LoopbackServer : IAsyncDisposable
{
    public const string Key = "the-key-of-the-tests";
    public const string Subscription = "00000000-0000-0000-0000-0000000000aa";
    private const string Root =
        $"/subscriptions/{Subscription}/resourceGroups/group/providers/Microsoft.Quantum/workspaces/lab/";

    private readonly WebApplication _app;
    private readonly X509Certificate2? _certificate;
    private int _requests;

    private LoopbackServer(Azurite storage, bool tls)
    {
        Provider = new(storage);
        _certificate = tls ? SelfSigned() : null;
        var builder = WebApplication.CreateEmptyBuilder(new());
        builder
            .WebHost.UseKestrelCore()
            .ConfigureKestrel(kestrel => kestrel.Listen(IPAddress.Loopback, 0, UseCertificate));
        _app = builder.Build();
        _app.Run(ServeAsync);
    }

    public Provider Provider { get; }

    /// <summary>Answers a request in the provider's place, or after letting the provider act on it.</summary>
    public Func<Request, Func<Task<Answer>>, Task<Answer>> Intercept { get; set; } = (_, serve) => serve();

    /// <summary>Which Entra tokens are valid.</summary>
    public Func<string, bool> Accepts { get; set; } = _ => false;

    public ConcurrentQueue<Request> Requests { get; } = [];

    public ConcurrentDictionary<string, bool> Connections { get; } = [];

    /// <summary>
    /// Requests that break the OpenAPI file, and crashes of this server. Disposing asserts that there are none.
    /// </summary>
    public ConcurrentQueue<string> Faults { get; } = [];

    public Uri Endpoint => new(_app.Urls.Single());

    public string ConnectionString =>
        $"SubscriptionId={Subscription};ResourceGroupName=group;WorkspaceName=lab;"
        + $"ApiKey={Key};QuantumEndpoint={Endpoint};";

    public AzureWorkspace Workspace => AzureWorkspace.FromConnectionString(ConnectionString);

    /// <summary>A client's settings with short pauses, trusting this server's certificate alone.</summary>
    public ClientSettings Settings =>
        new()
        {
            FirstPause = TimeSpan.FromMilliseconds(1),
            LongestPause = TimeSpan.FromMilliseconds(20),
            Configure = handler => handler.SslOptions.CertificateChainPolicy = TrustOwnCertificate(),
        };

    public static async Task<LoopbackServer> StartAsync(bool tls = false)
    {
        var server = new LoopbackServer(await Azurite.Shared, tls);
        await server._app.StartAsync();
        return server;
    }

    public async ValueTask DisposeAsync()
    {
        await _app.DisposeAsync();
        _certificate?.Dispose();
        Assert.Empty(Faults);
    }

    private static X509Certificate2 SelfSigned()
    {
        using var key = ECDsa.Create(ECCurve.NamedCurves.nistP256);
        var request = new CertificateRequest("CN=127.0.0.1", key, HashAlgorithmName.SHA256);
        var names = new SubjectAlternativeNameBuilder();
        names.AddIpAddress(IPAddress.Loopback);
        request.CertificateExtensions.Add(names.Build());
        using var certificate = request.CreateSelfSigned(
            DateTimeOffset.UtcNow.AddDays(-1),
            DateTimeOffset.UtcNow.AddDays(1)
        );
        return X509CertificateLoader.LoadPkcs12(certificate.Export(X509ContentType.Pfx), null);
    }

    private void UseCertificate(ListenOptions listener)
    {
        if (_certificate is not null)
        {
            listener.UseHttps(_certificate);
        }
    }

    private X509ChainPolicy? TrustOwnCertificate()
    {
        if (_certificate is null)
        {
            return null;
        }

        return new()
        {
            TrustMode = X509ChainTrustMode.CustomRootTrust,
            RevocationMode = X509RevocationMode.NoCheck,
            CustomTrustStore = { _certificate },
        };
    }

    private bool IsSignedIn(HttpRequest http)
    {
        var hasToken = http.Headers.Authorization.ToString().Split(' ') is ["Bearer", var token] && Accepts(token);
        return hasToken || http.Headers["x-ms-quantum-api-key"] == Key;
    }

    private async Task ServeAsync(HttpContext context)
    {
        Connections[context.Connection.Id] = true;
        var body = context.Request.ContentLength > 0 ? await JsonNode.ParseAsync(context.Request.Body) : null;
        Answer answer;
        try
        {
            answer = await AnswerAsync(context.Request, body);
        }
        catch (Exception error)
        {
            Faults.Enqueue(error.ToString());
            answer = new(501);
        }

        if (answer.Status == 0)
        {
            context.Abort();
            return;
        }

        context.Response.StatusCode = answer.Status;
        context.Response.Headers.RetryAfter = answer.RetryAfter is { } seconds ? Invariant($"{seconds}") : null;
        if (answer.Body is not null)
        {
            context.Response.ContentType = "application/json";
            await JsonSerializer.SerializeAsync(context.Response.Body, answer.Body);
        }
    }

    private async Task<Answer> AnswerAsync(HttpRequest http, JsonNode? body)
    {
        var path = http.Path.Value!;
        var query = http.Query.ToDictionary(pair => pair.Key, pair => pair.Value.Single()!);
        OpenApi.Shared?.Faults(http.Method, path, query, body).ForEach(Faults.Enqueue);
        if (!IsSignedIn(http))
        {
            return new(401);
        }

        if (!path.StartsWith(Root, StringComparison.OrdinalIgnoreCase))
        {
            return Answer.Error(404, "WorkspaceNotFound");
        }

        var request = new Request(Interlocked.Increment(ref _requests), http.Method, path[Root.Length..], query, body);
        Requests.Enqueue(request);
        return await Intercept(request, () => Provider.AnswerAsync(request));
    }
}
