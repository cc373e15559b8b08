namespace ShiftRules.Azure;

/// <summary>What came of one request.</summary>
/// <param name="Request">The method and route, for messages.</param>
/// <param name="Status">The HTTP status, or 0 if no answer came.</param>
/// <param name="Body">The answer's bytes.</param>
/// <param name="Fault">What went wrong, with no secrets.</param>
/// <param name="RetryAfterSeconds">How long the service asked us to wait.</param>
internal sealed record Reply(
    string Request,
    int Status,
    ReadOnlyMemory<byte> Body,
    string Fault,
    double RetryAfterSeconds
)
{
    public bool IsSuccess => Status is >= 200 and < 300;

    public bool IsTransient => Status is 0 or 408 or 429 or (>= 500 and not 501);

    /// <summary>The body of a successful answer.</summary>
    public T As<T>()
        where T : class
    {
        if (!IsSuccess)
        {
            throw new RunException($"Azure Quantum: {Request} failed: {Fault}");
        }

        return StrictJson.Peek<T>(Body.Span)
            ?? throw new RunException($"Azure Quantum: the answer to {Request} is not the JSON that we expect");
    }
}
