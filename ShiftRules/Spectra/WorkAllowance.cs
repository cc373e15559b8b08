namespace ShiftRules.Spectra;

/// <summary>
/// The work that an analysis may still do, in units of about one sign pattern. Being a count and not a clock, it gives
/// the same plan on every machine.
/// </summary>
internal sealed class WorkAllowance(double units)
{
    private double _left = units;

    /// <summary>Whether some step was refused, so that a result is looser than it could be.</summary>
    public bool FellShort { get; private set; }

    /// <summary>Takes this much if it is left.</summary>
    public bool TrySpend(double cost)
    {
        if (cost > _left)
        {
            FellShort = true;
            return false;
        }

        _left -= cost;
        return true;
    }
}
