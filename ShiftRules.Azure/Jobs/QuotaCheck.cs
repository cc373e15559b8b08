namespace ShiftRules.Azure;

/// <summary>What some jobs take of a provider's quotas.</summary>
/// <param name="Amount">Their price, in the target's currency.</param>
/// <param name="GateShots">The sum of gates × shots, in which IonQ measures its quota <c>qgs</c>.</param>
internal sealed record QuotaDemand(decimal Amount, double GateShots);

/// <summary>Holds jobs to the workspace's quotas. Quotas that cannot be read hold nothing back.</summary>
internal sealed class QuotaCheck(QuantumClient client, AzureTarget target, Action<string> report)
{
    private const string GateShots = "qgs";

    /// <summary>
    /// The service gives quotas in single precision, so a demand this close to what is left still fits.
    /// </summary>
    private const double RelativeRounding = 1e-6;

    private bool _isUnreadable;

    /// <summary>Returns only if what is left of each quota covers the demand.</summary>
    /// <returns>How many more jobs the provider takes at once, which is 0 while others fill its places.</returns>
    public async Task<int> RequireRoomAsync(QuotaDemand demand, CancellationToken cancellationToken)
    {
        var places = int.MaxValue;
        foreach (var quota in await ReadAsync(cancellationToken).ConfigureAwait(false))
        {
            if (quota.LimitsConcurrentJobs)
            {
                places = (int)Math.Clamp(quota.Left, 0, places);
                continue;
            }

            var needed = Needed(quota, demand);
            if (needed > quota.Left * (1 + RelativeRounding))
            {
                throw new RunException(
                    Invariant($"stopped before sending jobs to {target} that could not all finish: ")
                        + Invariant($"they need {needed:#,0.##} of {Name(quota)}, ")
                        + Invariant($"which has {quota.Left:#,0.##} left of {quota.Limit:#,0.##}. ")
                        + "Ask for more in the Azure portal"
                        + (quota.Period == "Monthly" ? ", or wait for the next month" : "")
                );
            }
        }

        return places;
    }

    private string Name(QuotaReply quota) =>
        client.Clean($"the {quota.Scope?.ToLowerInvariant() ?? "workspace"}'s quota '{quota.Dimension}'");

    /// <summary>
    /// The demand in a quota's unit. It is 0 for a quota that these jobs do not use, or that we do not know.
    /// </summary>
    private double Needed(QuotaReply quota, QuotaDemand demand)
    {
        if (target.Currency.Equals(quota.Dimension, StringComparison.OrdinalIgnoreCase))
        {
            return (double)demand.Amount;
        }

        var countsGateShots = GateShots.Equals(quota.Dimension, StringComparison.OrdinalIgnoreCase);
        return countsGateShots && target.Entry.Kind == TargetEntry.Hardware ? demand.GateShots : 0;
    }

    /// <summary>The quotas of the target's provider that have a limit.</summary>
    private async Task<List<QuotaReply>> ReadAsync(CancellationToken cancellationToken)
    {
        if (_isUnreadable)
        {
            return [];
        }

        try
        {
            var quotas = await client.QuotasAsync(cancellationToken).ConfigureAwait(false);
            return quotas.FindAll(quota =>
                quota.Limit >= 0 && target.Provider.Equals(quota.ProviderId, StringComparison.OrdinalIgnoreCase)
            );
        }
        catch (RunException error)
        {
            _isUnreadable = true;
            report($"going on without checking the quotas, which could not be read: {error.Message}");
            return [];
        }
    }
}
