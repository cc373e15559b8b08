namespace ShiftRules.Simulation;

/// <summary>
/// The chances that X, Y or Z strikes each qubit of a native gate after it, and each qubit before it is measured.
/// </summary>
public sealed record GateNoise
{
    /// <summary>Noise with these chances, which are at least 0 and add up to at most 1.</summary>
    public GateNoise(double x, double y, double z)
    {
        var areChances = x >= 0 && y >= 0 && z >= 0 && x + y + z <= 1;
        if (!areChances)
        {
            throw new InputException(
                Invariant($"found the noise {x}, {y}, {z}, ")
                    + "expected chances of X, Y and Z that are at least 0 and add up to at most 1"
            );
        }

        X = x;
        Y = y;
        Z = z;
    }

    /// <summary>The chance of a bit flip.</summary>
    public double X { get; }

    /// <summary>The chance of both flips.</summary>
    public double Y { get; }

    /// <summary>The chance of a phase flip.</summary>
    public double Z { get; }

    /// <summary>The chance that a strike does anything.</summary>
    internal double Total => X + Y + Z;

    /// <summary>X, Y and Z alike, with <paramref name="chance"/> in all.</summary>
    public static GateNoise Depolarizing(double chance) =>
        chance is >= 0 and <= 1
            ? new(chance / 3, chance / 3, chance / 3)
            : throw new InputException(Invariant($"found the noise {chance}, expected a chance from 0 to 1"));
}
