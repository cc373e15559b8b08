namespace ShiftRules.Azure;

/// <summary>How the client paces itself.</summary>
internal sealed record ClientSettings
{
    /// <summary>The most requests under way at once, and so the most connections to each host.</summary>
    public int Connections { get; init; } = 8;

    public int Retries { get; init; } = 8;

    /// <summary>The first pause between polls or retries. Later ones grow, up to <see cref="LongestPause"/>.</summary>
    public TimeSpan FirstPause { get; init; } = TimeSpan.FromSeconds(0.5);

    public TimeSpan LongestPause { get; init; } = TimeSpan.FromSeconds(60);

    /// <summary>Adjusts the connections, for instance to trust a private certificate.</summary>
    public Action<SocketsHttpHandler>? Configure { get; init; }

    /// <summary>Waits before a retry. Tests replace it, to see how long the wait would be.</summary>
    public Func<TimeSpan, CancellationToken, Task> WaitAsync { get; init; } = Task.Delay;

    /// <summary>The pause after this many fruitless tries.</summary>
    public TimeSpan Pause(int tries) =>
        TimeSpan.FromSeconds(Math.Min(FirstPause.TotalSeconds * Math.Pow(1.5, tries), LongestPause.TotalSeconds));
}
