using ShiftRules.Simulation;

namespace ShiftRules.QSharp;

/// <summary>
/// The <see cref="GateNoise"/> of a <see cref="QSharpSimulator"/>: the chances that X, Y or Z strikes each qubit of a
/// native gate after it, and each qubit before it is measured.
/// </summary>
public sealed record PauliNoise
{
    private readonly GateNoise _chances;

    /// <summary>Noise with these chances, which are at least 0 and add up to at most 1.</summary>
    public PauliNoise(double x, double y, double z) => _chances = new(x, y, z);

    /// <summary>The chance of a bit flip.</summary>
    public double X => _chances.X;

    /// <summary>The chance of both flips.</summary>
    public double Y => _chances.Y;

    /// <summary>The chance of a phase flip.</summary>
    public double Z => _chances.Z;

    /// <summary>X, Y and Z alike, with <paramref name="chance"/> in all.</summary>
    public static PauliNoise Depolarizing(double chance)
    {
        var chances = GateNoise.Depolarizing(chance);
        return new(chances.X, chances.Y, chances.Z);
    }
}
