namespace ShiftRules;

/// <summary>Sizes past which input is refused, set well above real use. docs/limits.md lists them.</summary>
internal static class Limits
{
    public const int FileBytes = 64 << 20;
    public const int Nesting = 200;
    public const int Qubits = 4096;
    public const int Parameters = 100_000;
    public const int Gates = 1_000_000;

    /// <summary>Pauli words in one observable, and in all the generators of one circuit.</summary>
    public const int Words = 2_000_000;

    /// <summary>Operations in one angle expression.</summary>
    public const int AngleSize = 100_000;

    /// <summary>Numbers, strings, keys, lists and objects in one JSON file.</summary>
    public const int Values = 12_000_000;

    /// <summary>Attributes of a GraphML file's edges that have a default value, which every edge then takes.</summary>
    public const int EdgeDefaults = 100;

    /// <summary>
    /// Work to expand one file's loops, definitions, products and angles. A step builds about 16 bytes.
    /// </summary>
    public const int ReadingSteps = 20_000_000;

    public const int Experiments = 1_000_000;

    /// <summary>Circuits in one sampled plan: its experiments, each once for every measurement basis.</summary>
    public const int Circuits = 2_000_000;

    /// <summary>Numbers that one plan returns.</summary>
    public const int Outputs = 4_200_000;

    /// <summary>The size of a saved plan's <c>plan.json</c>, and of one record of a journal.</summary>
    public const int PlanBytes = 256 << 20;

    /// <summary>Pauli words in one stored plan.</summary>
    public const int PlanWords = 8_000_000;

    public const int DerivativeOrder = 32;

    /// <summary>Frequencies, not evenly spaced, for which a linear system is solved.</summary>
    public const int SolvedFrequencies = 2048;

    /// <summary>Qubits of a state vector in the local simulator, memory permitting.</summary>
    public const int StateQubits = 31;

    /// <summary>The size of a bond of a matrix product state in the local simulator, memory permitting.</summary>
    public const int Bond = 2048;

    /// <summary>The norm of an exponent whose terms do not commute. The local simulator's time grows with it.</summary>
    public const int Radians = 1_000_000;

    /// <summary>Different results among the shots of one circuit in the local simulator, at 16 bytes each.</summary>
    public const int Outcomes = 100_000_000;

    public const long Shots = 1_000_000_000_000_000;

    /// <summary>Gates that hardware takes, in one circuit after synthesis.</summary>
    public const int Steps = 5_000_000;

    /// <summary>Pauli words in a gate whose terms do not commute, where it must be synthesised.</summary>
    public const int SynthesisWords = 5_000;

    /// <summary>The memory of the Q# compiler and simulator.</summary>
    public const int QSharpBytes = 640 << 20;

    /// <summary>Processor time for compiling and tracing a user's Q# operation.</summary>
    public const int QSharpSeconds = 10;

    public const int QSharpFiles = 10_000;

    /// <summary>Distinct outcomes times their length, for one circuit on the Q# simulator.</summary>
    public const int OutcomeBits = 50_000_000;

    /// <summary>Shots with gate noise on the Q# simulator.</summary>
    public const int NoisyShots = 100_000_000;

    /// <summary>The estimated hours that one core takes for a plan with gate noise on the local simulator.</summary>
    public const int NoisyHours = 2;

    /// <summary>Qubits that a density matrix holds at one time, at 8 × 4^n bytes, memory permitting.</summary>
    public const int DensityQubits = 14;

    /// <summary>Distinct outcomes of one noisy circuit, each counted once for every 64 bits.</summary>
    public const int NoisyOutcomes = 20_000_000;

    /// <summary>Refuses a count over its limit. <paramref name="what"/> is a plural noun.</summary>
    public static void Check(double count, double limit, string what)
    {
        if (count > limit)
        {
            throw new InputException(
                Invariant($"too many {what}: found {count:N0} or more, and the limit is {limit:N0}")
            );
        }
    }
}
