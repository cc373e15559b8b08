using ShiftRules.Paulis;

namespace ShiftRules.Plans;

/// <summary>
/// A line through the space of circuits: a shift by s adds s × generator to the exponent of each listed gate. It serves
/// for a parameter, one angle or one Pauli word alike. Equal by reference.
/// </summary>
/// <param name="parts">Positions of exponential gates, ascending and distinct, each with its generator.</param>
internal sealed class Direction(ImmutableArray<(int Gate, PauliSum Generator)> parts)
{
    public ImmutableArray<(int Gate, PauliSum Generator)> Parts => parts;

    public int FirstGate => parts[0].Gate;

    public int LastGate => parts[^1].Gate;
}

/// <summary>A step along a direction.</summary>
internal readonly record struct Shift(Direction Direction, double Amount);

/// <summary>
/// Opens the gate exp(iH) and puts another inside: exp(i Time H), then exp(i Inserted), then exp(i (1 - Time) H).
/// Time 0 is just before the gate and time 1 just after it.
/// </summary>
internal sealed record Split(int Gate, double Time, PauliSum Inserted);
