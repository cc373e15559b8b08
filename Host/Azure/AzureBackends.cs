using ShiftRules.Azure;

namespace ShiftRules.Host.Azure;

/// <summary>
/// Makes a back end on an open journal, which it takes over. The workspace is looked for only once a job has to be sent
/// or fetched.
/// </summary>
internal static class AzureBackends
{
    /// <summary>A back end that spends what the command line allows.</summary>
    public static AzureBackend ToRun(Invocation call, RunJournal journal)
    {
        AzureBackendOptions options;
        try
        {
            RequireSameTarget(call, journal);
            options = OptionsOf(call, journal);
        }
        catch
        {
            journal.Dispose();
            throw;
        }

        return With(call, journal, options);
    }

    public static AzureBackend With(Invocation call, RunJournal journal, AzureBackendOptions options) =>
        new(
            journal,
            journal.Target,
            () => AzureWorkspace.Require(call.Terminal.Variable),
            options,
            approveAll: call.Has(AzureOptions.Yes)
        );

    private static void RequireSameTarget(Invocation call, RunJournal journal)
    {
        var given = call.Get(AzureOptions.Target);
        if (given is not null && !given.Equals(journal.Target.Id, StringComparison.OrdinalIgnoreCase))
        {
            throw new InputException(
                journal.Path,
                $"found a run on {journal.Target}, expected one on {given}: give this run a journal of its own"
            );
        }
    }

    private static AzureBackendOptions OptionsOf(Invocation call, RunJournal journal)
    {
        var retries = call.Get(AzureOptions.Retry)?.Split(',', StringSplitOptions.TrimEntries) ?? [];
        var openJobs = journal.OpenIds;
        return new()
        {
            MaxCost = call.Get(AzureOptions.MaxCost),
            SkipTrial = call.Has(AzureOptions.SkipTrial),
            TrustQuotes = call.Has(AzureOptions.TrustQuotes),
            RetryFailed = retries.Contains("all"),
            RetryJobs = [.. retries.Except(["all"]).Select(text => OpenJob(text, openJobs))],
            Log = call.Terminal.Say,
            Confirm = offer => Confirm(call, offer),
        };
    }

    private static Guid OpenJob(string text, List<Guid> openJobs) =>
        Guid.TryParse(text, out var id) && openJobs.Contains(id)
            ? id
            : throw new InputException(
                AzureOptions.Retry.Name,
                $"found '{text}', expected 'all' or the id of a job of this run that has no result"
            );

    private static void Confirm(Invocation call, string offer)
    {
        if (!call.Confirm($"Send {offer}?"))
        {
            throw new InputException($"did not send {offer}: a paid run needs your confirmation, or --yes");
        }
    }
}
