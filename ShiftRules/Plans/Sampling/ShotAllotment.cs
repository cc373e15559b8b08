namespace ShiftRules.Plans.Sampling;

/// <summary>The two rounds of a sampled plan. Their numbers go into the seeds, and their names into journals.</summary>
internal enum RoundKind
{
    Pilot,
    Main,
}

/// <summary>The shots of each circuit of a plan.</summary>
/// <param name="Planned">
/// For both rounds together. The pilot may move shots between circuits, but adds none in all.
/// </param>
/// <param name="Pilot">For the pilot round; zero where a circuit has none.</param>
/// <param name="Precision">
/// The standard error at which the main round aims, or null if it spends all that is left.
/// </param>
/// <param name="IsCapped">Whether a cap on the shots is below what guarantees the precision.</param>
internal sealed record ShotAllotment(
    ImmutableArray<long> Planned,
    ImmutableArray<long> Pilot,
    double? Precision,
    bool IsCapped
)
{
    public bool HasPilot => Pilot.Any(shots => shots > 0);

    public static ShotAllotment WithoutPilot(ImmutableArray<long> shots) =>
        new(shots, [.. shots.Select(_ => 0L)], Precision: null, IsCapped: false);

    /// <summary>The main round's shots if the pilot changes nothing.</summary>
    public ImmutableArray<long> AfterPilot() => [.. Planned.Zip(Pilot, (planned, pilot) => planned - pilot)];

    /// <summary>
    /// The pilot's weight in a circuit's means. It is fixed before the pilot runs, so that keeping the pilot's shots
    /// adds no bias although they steer the main round.
    /// </summary>
    public double PilotWeight(int circuit) => (double)Pilot[circuit] / Planned[circuit];
}
