namespace ShiftRules.Azure;

/// <summary>What the batches of one run share. It connects on first use, so replaying stored results needs no workspace.</summary>
internal sealed class RunContext(RunJournal journal, Func<AzureWorkspace> workspace, AzureBackendOptions options)
    : IAsyncDisposable
{
    private static readonly TimeSpan ClosingTime = TimeSpan.FromSeconds(5);

    private QuantumClient? _client;
    private JobSender? _sender;

    public RunJournal Journal => journal;

    public AzureBackendOptions Options => options;

    public SpendingLimit Budget { get; } = new(journal, options.Confirm);

    public QuantumClient Client => _client ??= Connect();

    public JobSender Sender => _sender ??= new(Client, journal, Report);

    public void Report(string message) => options.Log?.Invoke(message);

    public async ValueTask DisposeAsync()
    {
        using var timeout = new CancellationTokenSource(ClosingTime);
        try
        {
            // What closing a session does to its waiting jobs is not documented, so such a session is left to time out.
            if (_sender is not null && journal.OpenJobs.Count == 0)
            {
                await _sender.CloseSessionAsync(timeout.Token).ConfigureAwait(false);
            }
        }
        catch (Exception error) when (error is OperationCanceledException or RunException)
        {
            Report("the session could not be closed, and will time out at no cost");
        }
        finally
        {
            _client?.Dispose();
            journal.Dispose();
        }
    }

    private QuantumClient Connect()
    {
        var found = workspace();
        return found.Name.Matches(journal.Run.Workspace)
            ? new(found, options.Client)
            : throw new InputException(
                journal.Path,
                $"the run's jobs are in the workspace {Printable.Of(journal.Run.Workspace.ToString())}, but {found} is set"
            );
    }
}
