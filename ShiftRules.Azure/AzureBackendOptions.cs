namespace ShiftRules.Azure;

/// <summary>What an <see cref="AzureBackend"/> may spend, and how it deals with failures.</summary>
public sealed record AzureBackendOptions
{
    /// <summary>
    /// The most that the whole run may cost, in the target's currency, with what its journal has already spent. A
    /// target that is not free needs one. Null keeps the limit that the journal has.
    /// </summary>
    public decimal? MaxCost { get; init; }

    /// <summary>Whether jobs of the journal that failed or were cancelled are sent again, and paid for again.</summary>
    public bool RetryFailed { get; init; }

    /// <summary>
    /// Whether jobs are sent without trying one circuit first. Under a <see cref="MaxCost"/> the first job still goes
    /// alone, for its bill. Once set, this holds for the rest of the run.
    /// </summary>
    public bool SkipTrial { get; init; }

    /// <summary>
    /// Whether the run goes on after a bill that cannot be read, such as one in another currency. Such jobs then count
    /// at their quotes, so the real cost may pass <see cref="MaxCost"/>. Once set, this holds for the rest of the run.
    /// </summary>
    public bool TrustQuotes { get; init; }

    /// <summary>Receives a line when jobs are sent, and on a fault that does not yet end the run.</summary>
    public Action<string>? Log { get; init; }

    /// <summary>The jobs to send again if they failed, where not all are.</summary>
    internal ImmutableHashSet<Guid> RetryJobs { get; init; } = [];

    /// <summary>Asks whether to buy what the text describes, and throws unless the answer is yes.</summary>
    internal Action<string> Confirm { get; init; } =
        offer => throw new InputException($"found no MaxCost, expected one that allows {offer}");

    internal ClientSettings Client { get; init; } = new();

    internal bool Retries(Guid job) => RetryFailed || RetryJobs.Contains(job);
}
