namespace ShiftRules.Plans.Merging;

/// <summary>Two ways to the same numbers. Their batches are planned only as they are read.</summary>
/// <param name="Merged">The batches of some merged plans.</param>
/// <param name="Unmerged">Those without merging.</param>
/// <param name="Repeats">How often they would run.</param>
internal sealed record RivalBatches(
    IEnumerable<IReadOnlyList<ShotRequest>> Merged,
    IEnumerable<IReadOnlyList<ShotRequest>> Unmerged,
    int Repeats
);

/// <summary>
/// A simulator. A merged circuit measures far more qubits than each of its pieces, which can make it the harder one to
/// sample.
/// </summary>
internal interface IUnmergingBackend : IBackend
{
    /// <summary>Whether the merged batches are beyond it, or would take far longer than the others.</summary>
    bool PrefersUnmerged(RivalBatches rivals, CancellationToken cancellationToken);
}
