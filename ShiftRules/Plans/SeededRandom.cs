namespace ShiftRules.Plans;

/// <summary>
/// The SplitMix64 generator. Unlike <see cref="Random"/>, it takes 64-bit seeds, and its sequence cannot change with
/// the version of .NET.
/// </summary>
internal sealed class SeededRandom(ulong seed)
{
    private const ulong Increment = 0x9E3779B97F4A7C15;
    private ulong _state = seed;

    /// <summary>The seed of an independent stream, one for each <paramref name="index"/>.</summary>
    public static ulong Derive(ulong seed, long index) => Mix(Mix(seed + Increment) + (Increment * (ulong)(index + 1)));

    /// <summary>64 uniform bits.</summary>
    public ulong Next()
    {
        _state += Increment;
        return Mix(_state);
    }

    /// <summary>Uniform on [0, 1), from the top 53 bits.</summary>
    public double NextDouble() => (Next() >> 11) * (1.0 / (1L << 53));

    private static ulong Mix(ulong z)
    {
        z = (z ^ (z >> 30)) * 0xBF58476D1CE4E5B9;
        z = (z ^ (z >> 27)) * 0x94D049BB133111EB;
        return z ^ (z >> 31);
    }
}
