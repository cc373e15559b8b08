using ShiftRules.Plans.Running;

namespace ShiftRules.Optimizers;

/// <summary>A point from which an optimisation can go on without making any earlier plan again.</summary>
/// <param name="Checkpoint">The optimiser's state.</param>
/// <param name="Survey">What its schedule rests on.</param>
/// <param name="Stopping">Why the run ends, if only the final value is left to measure.</param>
internal sealed record ResumePoint(Checkpoint Checkpoint, StepSurvey Survey, StopReason? Stopping = null);

/// <summary>A journal that keeps an optimiser's state too, before each move's first job is sent.</summary>
internal interface IOptimizationJournal : IJournalledBackend
{
    /// <summary>
    /// Begins an optimisation. If the journal has one that began at this place of the run, this gives its latest point
    /// and goes on from the batch after it.
    /// </summary>
    /// <param name="fingerprint">A stored optimisation with another one is refused.</param>
    ResumePoint? BeginOptimization(string fingerprint);

    void Store(ResumePoint point);
}
