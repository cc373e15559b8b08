using ShiftRules.Paulis;
using ShiftRules.Plans;
using ShiftRules.Spectra;

namespace ShiftRules.Derivatives;

/// <summary>A multiple of a generator in one gate.</summary>
internal readonly record struct ScaledGenerator(int Gate, double Factor, PauliSum Generator);

/// <summary>Ways to make a <see cref="Direction"/>.</summary>
internal static class Directions
{
    /// <summary>
    /// The direction that adds each factor × generator to its gate. It has no parts if they all cancel.
    /// </summary>
    public static Direction Adding(IEnumerable<ScaledGenerator> generators) =>
        new([
            .. generators
                .GroupBy(scaled => scaled.Gate, scaled => (scaled.Factor, scaled.Generator))
                .Select(gate => (Gate: gate.Key, Generator: Sum([.. gate]).WithoutConstant()))
                .Where(part => !part.Generator.Terms.IsEmpty)
                .OrderBy(part => part.Gate),
        ]);

    /// <summary>The direction that turns these words, each at the rate of its coefficient.</summary>
    public static Direction Turning(IEnumerable<GeneratorWord> words) =>
        new([
            .. words
                .GroupBy(word => word.Gate, word => word.Term)
                .OrderBy(gate => gate.Key)
                .Select(gate => (gate.Key, PauliSum.Of(gate))),
        ]);

    // A generator that stands alone with the factor 1 stays the same instance.
    private static PauliSum Sum((double Factor, PauliSum Generator)[] parts) =>
        parts is [var only] ? only.Factor * only.Generator : PauliSum.Combine(parts);
}
