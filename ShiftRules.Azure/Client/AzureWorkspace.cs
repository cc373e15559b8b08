using System.Text.RegularExpressions;
using Azure.Core;

namespace ShiftRules.Azure;

/// <summary>An Azure Quantum workspace and the way to sign in to it. Immutable; making one sends nothing.</summary>
public sealed partial class AzureWorkspace
{
    internal const string ConnectionStringVariable = "AZURE_QUANTUM_CONNECTION_STRING";

    /// <summary>A workspace that is reached with Microsoft Entra tokens.</summary>
    /// <param name="subscriptionId">The subscription's GUID.</param>
    /// <param name="resourceGroup">The resource group's name.</param>
    /// <param name="name">The workspace's name.</param>
    /// <param name="endpoint">Such as <c>https://eastus.quantum.azure.com</c>.</param>
    /// <param name="credential">Gives the tokens.</param>
    public AzureWorkspace(
        string subscriptionId,
        string resourceGroup,
        string name,
        Uri endpoint,
        TokenCredential credential
    )
        : this(new(subscriptionId, resourceGroup, name), endpoint, apiKey: null, tenantId: null, NotNull(credential))
    { }

    private AzureWorkspace(
        WorkspaceName name,
        Uri endpoint,
        string? apiKey,
        string? tenantId,
        TokenCredential? credential
    )
    {
        string[] segments = [name.Subscription, name.ResourceGroup, name.Name];
        if (!segments.All(segment => PathSegment().IsMatch(segment)))
        {
            throw new InputException(
                "the subscription, resource group or workspace has a name that Azure does not allow: "
                    + "expected letters, digits and - _ . ( )"
            );
        }

        if (!IsSafe(endpoint) || endpoint.UserInfo.Length > 0)
        {
            throw new InputException(
                "the workspace's endpoint is not an https address: "
                    + "plain http is accepted for this machine (loopback) only"
            );
        }

        var wouldSendDefaultTokenHere = endpoint.IsLoopback && credential is null;
        if (apiKey is null && (endpoint.Scheme != Uri.UriSchemeHttps || wouldSendDefaultTokenHere))
        {
            throw new InputException(
                "the workspace's endpoint is on this machine, so it gets no Entra token of yours: expected an ApiKey"
            );
        }

        if (apiKey is not null && apiKey.AsSpan().ContainsAnyExceptInRange('!', '~'))
        {
            throw new InputException(
                "the connection string's ApiKey has a space or an unusual character: copy it again"
            );
        }

        Name = name;
        Endpoint = endpoint;
        ApiKey = apiKey;
        TenantId = tenantId;
        Credential = credential;
    }

    internal WorkspaceName Name { get; }

    internal Uri Endpoint { get; }

    internal string? ApiKey { get; }

    internal string? TenantId { get; }

    /// <summary>Null, with no key either, stands for Azure's default chain of credentials.</summary>
    internal TokenCredential? Credential { get; }

    /// <summary>The workspace of a connection string. Its fields may come in any order and case.</summary>
    /// <param name="connectionString">
    /// <c>SubscriptionId=…;ResourceGroupName=…;WorkspaceName=…;ApiKey=…;QuantumEndpoint=https://…/;</c>
    /// </param>
    /// <param name="credential">Used in place of the ApiKey. With neither, Azure's default credential signs in.</param>
    public static AzureWorkspace FromConnectionString(string connectionString, TokenCredential? credential = null) =>
        Find(name => name == ConnectionStringVariable ? connectionString : null, credential)
        ?? throw new InputException("the connection string is empty");

    /// <summary>The workspace that AZURE_QUANTUM_CONNECTION_STRING and the other standard variables name.</summary>
    /// <param name="credential">Used in place of the ApiKey. With neither, Azure's default credential signs in.</param>
    public static AzureWorkspace FromEnvironment(TokenCredential? credential = null) =>
        Require(Environment.GetEnvironmentVariable, credential);

    /// <summary>The subscription, resource group and name, and never the key.</summary>
    public override string ToString() => Name.ToString();

    /// <summary>Whether a key or a signature may be sent to this address.</summary>
    internal static bool IsSafe(Uri uri) =>
        uri.IsAbsoluteUri && (uri.Scheme == Uri.UriSchemeHttps || (uri.Scheme == Uri.UriSchemeHttp && uri.IsLoopback));

    internal static AzureWorkspace Require(Func<string, string?> environment, TokenCredential? credential = null) =>
        Find(environment, credential)
        ?? throw new InputException(
            $"no Azure Quantum workspace is set: expected {ConnectionStringVariable}, "
                + "or AZURE_QUANTUM_SUBSCRIPTION_ID, "
                + "AZURE_QUANTUM_WORKSPACE_RG, AZURE_QUANTUM_WORKSPACE_NAME and AZURE_QUANTUM_WORKSPACE_LOCATION"
        );

    /// <summary>The workspace that the variables name, if any. The connection string fills their gaps.</summary>
    internal static AzureWorkspace? Find(Func<string, string?> environment, TokenCredential? credential = null)
    {
        string? Variable(string name) => environment(name)?.Trim() is { Length: > 0 } value ? value : null;
        var fields = ConnectionString.Parse(Variable(ConnectionStringVariable) ?? "");
        if (fields.Count == 0 && Variable("AZURE_QUANTUM_WORKSPACE_NAME") is null)
        {
            return null;
        }

        string Part(string variable, string field, string? fallback = null) =>
            Variable(variable)
            ?? fields.GetValueOrDefault(field)
            ?? Variable(fallback ?? variable)
            ?? throw new InputException(
                $"the workspace is set only in part: expected {field} in the connection string, or {variable}"
            );
        var name = new WorkspaceName(
            Part("AZURE_QUANTUM_SUBSCRIPTION_ID", "SubscriptionId", "SUBSCRIPTION_ID"),
            Part("AZURE_QUANTUM_WORKSPACE_RG", "ResourceGroupName", "RESOURCE_GROUP"),
            Part("AZURE_QUANTUM_WORKSPACE_NAME", "WorkspaceName")
        );

        // A key goes only to the endpoint that came with it, whatever the location says.
        var address = fields.GetValueOrDefault("QuantumEndpoint")
            ?? AddressOf(
                Part("AZURE_QUANTUM_WORKSPACE_LOCATION", "QuantumEndpoint", "LOCATION"),
                Variable("AZURE_QUANTUM_ENV")
            );
        if (!Uri.TryCreate(address, UriKind.Absolute, out var endpoint))
        {
            throw new InputException(
                "the connection string's QuantumEndpoint is not an address: "
                    + "expected one like https://eastus.quantum.azure.com/"
            );
        }

        var apiKey = credential is null ? fields.GetValueOrDefault("ApiKey") : null;
        var tenantId = Variable("AZURE_TENANT_ID") ?? fields.GetValueOrDefault("TenantId");
        return new(name, endpoint, apiKey, tenantId, credential);
    }

    private static TokenCredential NotNull(TokenCredential credential) =>
        credential ?? throw new ArgumentNullException(nameof(credential));

    private static string AddressOf(string location, string? cloud)
    {
        if (cloud is not null && !cloud.Equals("production", StringComparison.OrdinalIgnoreCase))
        {
            throw new InputException(
                "AZURE_QUANTUM_ENV names another service than production: "
                    + "expected its QuantumEndpoint in a connection string"
            );
        }

        var region = location.Replace(" ", "", StringComparison.Ordinal);
        return region.All(c => char.IsAsciiLetterOrDigit(c) || c == '-')
            ? $"https://{region}.quantum.azure.com/"
            : throw new InputException("the workspace's location is not a region: expected one like eastus");
    }

    [GeneratedRegex(@"^[\w()-][\w().-]{0,99}\z")]
    private static partial Regex PathSegment();
}

/// <summary>What identifies a workspace. Azure ignores case in each part.</summary>
internal sealed record WorkspaceName(string Subscription, string ResourceGroup, string Name)
{
    public bool Matches(WorkspaceName other) => ToString().Equals(other.ToString(), StringComparison.OrdinalIgnoreCase);

    public override string ToString() => $"{Subscription}/{ResourceGroup}/{Name}";
}
