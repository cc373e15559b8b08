using ShiftRules.Simulation;

namespace ShiftRules.Host;

/// <summary>Which simulator runs a command, and how. Checkpoints store it, so its names stay.</summary>
/// <param name="Backend">The local simulator or the Q# one.</param>
/// <param name="Threads">For the local one; by default, one for each processor.</param>
/// <param name="Noise">The numbers of <c>--noise</c>.</param>
/// <param name="Method">How the local one holds a state.</param>
/// <param name="ReadoutError">The numbers of <c>--readout-error</c>.</param>
internal sealed record SimulatorSettings(
    BackendKind Backend,
    int? Threads = null,
    double[]? Noise = null,
    SimulatorKind Method = SimulatorKind.Auto,
    double[]? ReadoutError = null
)
{
    public static SimulatorSettings Of(Invocation call) =>
        new(
            call.Get(RunOptions.Backend),
            call.Get(RunOptions.Threads),
            call.Get(RunOptions.Noise),
            call.Get(RunOptions.Simulator),
            call.Get(RunOptions.ReadoutError)
        );

    /// <summary>
    /// Whether both simulate the same cost function. Which simulator does it, and how fast, is no matter.
    /// </summary>
    public bool HasSameNoise(SimulatorSettings other) =>
        ToGateNoise() == other.ToGateNoise() && ToReadoutError() == other.ToReadoutError();

    public GateNoise? ToGateNoise() => Interpret(RunOptions.Noise, Noise, chances => chances switch
            {
                [var chance] => GateNoise.Depolarizing(chance),
                [var x, var y, var z] => new GateNoise(x, y, z),
                _ => throw WrongCount(chances, "three for X, Y and Z"),
            });

    public ReadoutError? ToReadoutError() => Interpret(RunOptions.ReadoutError, ReadoutError, chances => chances switch
            {
                [var chance] => new ReadoutError(chance),
                [var zeroToOne, var oneToZero] => new ReadoutError(zeroToOne, oneToZero),
                _ => throw WrongCount(chances, "two for a 0 recorded as 1 and a 1 recorded as 0"),
            });

    /// <summary>What an option's numbers mean, or null if it was not given. An error names the option.</summary>
    private static T? Interpret<T>(Flag flag, double[]? chances, Func<double[], T> interpret)
        where T : class
    {
        try
        {
            return chances is null ? null : interpret(chances);
        }
        catch (InputException error)
        {
            throw error.At(flag.Name);
        }
    }

    private static InputException WrongCount(double[] chances, string alternative) =>
        new(Invariant($"found {chances.Length} numbers, expected one chance, or {alternative}"));
}
