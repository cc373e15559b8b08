namespace ShiftRules.Azure;

/// <summary>
/// What the batches of one run share. It connects on first use, so replaying stored results needs no workspace.
/// </summary>
internal sealed class RunContext(RunJournal journal, Func<AzureWorkspace> workspace, AzureBackendOptions options)
    : IAsyncDisposable
{
    private static readonly TimeSpan ClosingTime = TimeSpan.FromSeconds(5);

    private QuantumClient? _client;
    private JobSender? _sender;
    private QuotaCheck? _quotas;
    private Dictionary<string, TargetReply>? _offered;
    private TargetReply? _live;

    public RunJournal Journal => journal;

    /// <summary>What to compile for: the journal's target, held to its live profile once that is known.</summary>
    public AzureTarget Target { get; private set; } = journal.Target;

    public AzureBackendOptions Options => options;

    public SpendingLimit Budget { get; } = new(journal, options.Confirm);

    public QuantumClient Client => _client ??= Connect();

    public JobSender Sender => _sender ??= new(Client, journal, Report);

    public QuotaCheck Quotas => _quotas ??= new(Client, journal.Target, Report);

    public void Report(string message) => options.Log?.Invoke(message);

    /// <summary>The workspace's targets by id, as they were when the run's own was found to take jobs.</summary>
    public async Task<Dictionary<string, TargetReply>> OfferedTargetsAsync(CancellationToken cancellationToken) =>
        _offered ?? await Client.TargetsAsync(cancellationToken).ConfigureAwait(false);

    /// <summary>Checks that the target takes jobs of this width in this workspace, and reads its profile.</summary>
    public async Task CheckLiveTargetAsync(int qubits, CancellationToken cancellationToken)
    {
        if (_live is null)
        {
            var offered = await OfferedTargetsAsync(cancellationToken).ConfigureAwait(false);
            _live = RequireAvailable(offered);
            _offered = offered;
            Target = journal.Target.LimitedTo(_live.Profile);
            if (Target != journal.Target)
            {
                Report(
                    $"the workspace says that {Target} takes the QIR profile {Target.Entry.Profile}, "
                        + $"not {journal.Target.Entry.Profile}, so the circuits are compiled for that"
                );
            }
        }

        if (!_live.Holds(qubits))
        {
            throw new InputException(
                Invariant(
                    $"a circuit needs {qubits} qubits, but the workspace says that {Target} has {_live.NumQubits}"
                )
            );
        }
    }

    public async ValueTask DisposeAsync()
    {
        using var timeout = new CancellationTokenSource(ClosingTime);
        try
        {
            // What closing does to waiting jobs is not documented, so a session that has some is left to time out.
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

    private TargetReply RequireAvailable(Dictionary<string, TargetReply> offered)
    {
        if (!offered.TryGetValue(Target.Id, out var live))
        {
            throw new InputException(
                $"the workspace {journal.Run.Workspace.Name} does not offer {Target}: "
                    + "add its provider in the Azure portal. "
                    + $"It offers {string.Join(", ", offered.Keys.DefaultIfEmpty("no target"))}"
            );
        }

        if (live.CurrentAvailability == "Unavailable")
        {
            throw new RunException($"{Target} is unavailable at the moment, so nothing more was sent");
        }

        if (live.CurrentAvailability == "Degraded")
        {
            Report($"{Target} is degraded: it accepts jobs, but may not run them for a while");
        }

        return live;
    }

    private QuantumClient Connect()
    {
        var found = workspace();
        if (!found.Name.Matches(journal.Run.Workspace))
        {
            var recorded = Printable.Of(journal.Run.Workspace.ToString());
            throw new InputException(
                journal.Path,
                $"the run's jobs are in the workspace {recorded}, but {found} is set"
            );
        }

        return new(found, options.Client);
    }
}
