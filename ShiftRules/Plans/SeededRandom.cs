namespace ShiftRules.Plans;

/// <summary>SplitMix64. Unlike <see cref="Random"/>, its sequence is ours to keep, and it takes 64-bit seeds.</summary>
internal sealed class SeededRandom(ulong seed)
{
    private const ulong Step = 0x9E3779B97F4A7C15;
    private ulong _state = seed;

    /// <summary>The seed of an independent stream, one for each <paramref name="index"/>.</summary>
    public static ulong Derive(ulong seed, long index) => Mix(Mix(seed + Step) + (Step * (ulong)(index + 1)));

    public ulong Next() => Mix(_state += Step);

    /// <summary>Uniform on [0, 1).</summary>
    public double NextDouble() => (Next() >> 11) * (1.0 / (1L << 53));

    private static ulong Mix(ulong z)
    {
        z = (z ^ (z >> 30)) * 0xBF58476D1CE4E5B9;
        z = (z ^ (z >> 27)) * 0x94D049BB133111EB;
        return z ^ (z >> 31);
    }
}
