namespace ShiftRules.Host;

/// <summary>Which simulator runs a command, and how. Checkpoints store it, so its names stay.</summary>
/// <param name="Backend">The local simulator or the Q# one.</param>
/// <param name="Threads">For the local one; by default, one for each processor.</param>
/// <param name="Noise">The numbers of <c>--noise</c>.</param>
/// <param name="Method">How the local one holds a state.</param>
internal sealed record SimulatorSettings(
    BackendKind Backend,
    int? Threads = null,
    double[]? Noise = null,
    SimulatorKind Method = SimulatorKind.Auto
)
{
    public static SimulatorSettings Of(Invocation call) =>
        new(
            call.Get(RunOptions.Backend),
            call.Get(RunOptions.Threads),
            call.Get(RunOptions.Noise),
            call.Get(RunOptions.Simulator)
        );

    /// <summary>
    /// Whether both simulate the same cost function. Which simulator does it, and how fast, is no matter.
    /// </summary>
    public bool HasSameNoise(SimulatorSettings other) => (Noise ?? []).SequenceEqual(other.Noise ?? []);
}
