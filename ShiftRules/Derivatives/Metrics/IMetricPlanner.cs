namespace ShiftRules.Derivatives;

/// <summary>One way to write the metric's entries, Eq. (44), in terms of outcomes.</summary>
internal interface IMetricPlanner
{
    const string ExtraQubitNote =
        "The Hadamard tests need one extra qubit, which controls gates of the circuit. "
        + "The overlap and projective methods need none.";

    void Fill(MetricEntries entries);
}
