using System.Text.Json;
using ShiftRules.QSharp;

namespace ShiftRules.Azure;

// These are the parts of the service's replies that we read. Real replies have explicit nulls, and fields outside the
// specification.

/// <summary>A job or a session. Its cost stays JSON, so that a malformed bill does not hide the result.</summary>
internal sealed record ItemReply(
    string? Id,
    string? Status,
    string? OutputDataUri,
    ErrorReply? ErrorData,
    JsonElement CostEstimate,
    List<string?>? Tags = null
)
{
    /// <summary>Newer workspaces say Completed where older ones say Succeeded.</summary>
    public bool HasSucceeded => Status is "Succeeded" or "Completed";

    /// <summary>The set of states may grow, so one that we do not know counts as running.</summary>
    public bool HasEnded => HasSucceeded || Status is "Failed" or "Cancelled" or "TimedOut";

    public bool HasFailed => Status == "Failed";

    /// <summary>Its final state and the provider's words on it, to follow the job's name in a message.</summary>
    public string DescribeEnd()
    {
        if (ErrorData?.ToString() is { Length: > 0 } words)
        {
            return $"ended as {Status}: {words}";
        }

        return HasFailed ? $"ended as {Status}, with no reason given" : $"ended as {Status}";
    }
}

internal sealed record ErrorReply(string? Code, string? Message)
{
    /// <summary>The code and the message, as far as there are any.</summary>
    public override string ToString() =>
        string.Join(": ", new[] { Code, Message }.Where(part => !string.IsNullOrWhiteSpace(part)));
}

internal sealed record ErrorEnvelope(ErrorReply? Error);

/// <summary>A provider's limit on some kind of usage. The holds are reserved for jobs that have not ended.</summary>
internal sealed record QuotaReply(
    string? Dimension,
    string? Scope,
    string? ProviderId,
    double? Utilization,
    double? Holds,
    double? Limit,
    string? Period
)
{
    public double Left => Math.Max(0, (Limit ?? 0) - (Utilization ?? 0) - (Holds ?? 0));

    /// <summary>Whether it counts the jobs under way, and so comes back as they end.</summary>
    public bool LimitsConcurrentJobs =>
        Dimension is not null
        && Dimension.Contains("concurrent", StringComparison.OrdinalIgnoreCase)
        && Dimension.Contains("job", StringComparison.OrdinalIgnoreCase);
}

internal sealed record ProviderReply(string? Id, List<TargetReply?>? Targets);

/// <summary>A target's live state. The queue time is in seconds.</summary>
internal sealed record TargetReply(
    string? Id,
    string? CurrentAvailability,
    double? AverageQueueTime,
    int? NumQubits,
    string? TargetProfile
)
{
    /// <summary>The highest QIR profile that it takes. Null if it names none of ours, as with "unrestricted".</summary>
    public QirProfile? Profile =>
        string.Concat((TargetProfile ?? "").Where(char.IsAsciiLetter)).ToUpperInvariant() switch
        {
            "BASE" or "BASEPROFILE" or "QIRBASE" => QirProfile.Base,
            "ADAPTIVERI" or "QIRADAPTIVERI" => QirProfile.AdaptiveRI,
            "ADAPTIVERIF" or "QIRADAPTIVERIF" => QirProfile.AdaptiveRIF,
            _ => null,
        };

    /// <summary>Whether a circuit of this width fits, as far as the workspace says.</summary>
    public bool Holds(int qubits) => NumQubits is not > 0 || qubits <= NumQubits;
}

internal sealed record SasReply(string? SasUri);

internal sealed record ListPage<T>(List<T?>? Value, string? NextLink);
