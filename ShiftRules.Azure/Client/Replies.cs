namespace ShiftRules.Azure;

// The parts of the service's replies that we read. Real replies have explicit nulls and fields outside the specification.

/// <summary>A job or a session.</summary>
internal sealed record ItemReply(
    string? Id,
    string? Status,
    string? OutputDataUri,
    ErrorReply? ErrorData,
    CostReply? CostEstimate
)
{
    /// <summary>Newer workspaces say Completed where older ones say Succeeded.</summary>
    public bool HasSucceeded => Status is "Succeeded" or "Completed";

    /// <summary>The set of states may grow, so one that we do not know counts as running.</summary>
    public bool HasEnded => HasSucceeded || Status is "Failed" or "Cancelled" or "TimedOut";
}

internal sealed record ErrorReply(string? Code, string? Message)
{
    /// <summary>The code and the message, as far as there are any.</summary>
    public override string ToString() =>
        string.Join(": ", new[] { Code, Message }.Where(part => !string.IsNullOrWhiteSpace(part)));
}

internal sealed record ErrorEnvelope(ErrorReply? Error);

internal sealed record CostReply(string? CurrencyCode, double? EstimatedTotal, List<UsageReply?>? Events)
{
    /// <summary>The bill in this unit, if the service gave one. Credits appear only among the events, with a total of 0.</summary>
    public decimal? In(string currency)
    {
        var amount = currency.Equals(CurrencyCode, StringComparison.OrdinalIgnoreCase)
            ? EstimatedTotal
            : Events
                ?.Where(usage => currency.Equals(usage?.DimensionId, StringComparison.OrdinalIgnoreCase))
                .Sum(usage => usage!.AmountBilled);
        return amount is > 0 and < (double)PriceList.Ceiling ? (decimal)amount : null;
    }
}

internal sealed record UsageReply(string? DimensionId, double? AmountBilled);

internal sealed record ProviderReply(string? Id, List<TargetReply?>? Targets);

/// <summary>A target's live state. The queue time is in seconds.</summary>
internal sealed record TargetReply(string? Id, string? CurrentAvailability, double? AverageQueueTime, int? NumQubits);

internal sealed record SasReply(string? SasUri);

internal sealed record Page<T>(List<T?>? Value, string? NextLink);
