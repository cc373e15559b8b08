using ShiftRules.Circuits;
using ShiftRules.Paulis;

namespace ShiftRules.Derivatives;

/// <summary>
/// How each parameter moves the gates' exponents at one point. The metric holds first derivatives only, so these
/// straight lines stand in exactly for angles that are not affine.
/// </summary>
internal sealed class Tangents
{
    public Tangents(Problem problem, ImmutableArray<double> at)
    {
        Analysis = ProblemAnalysis.Of(problem);
        Circuit = problem.Circuit.Bind(at);
        Directions = [.. at.Select((_, parameter) => Analysis.Tangent(at, parameter))];
    }

    public ProblemAnalysis Analysis { get; }

    public BoundCircuit Circuit { get; }

    /// <summary>For each parameter its direction, or null if it moves nothing.</summary>
    public ImmutableArray<AnalyzedDirection?> Directions { get; }

    /// <summary>
    /// A layer just before each gate that moves, with that gate's effective generators, in time order.
    /// </summary>
    public List<GeneratorLayer> LayersByGate() =>
        [
            .. from parameter in Enumerable.Range(0, Directions.Length)
            from part in Directions[parameter]?.Parts ?? []
            let generator = Effective(part.Gate, part.Generator)
            where !generator.Terms.IsEmpty
            group new ParameterGenerator(parameter, generator) by part.Gate into gate
            orderby gate.Key
            select new GeneratorLayer(gate.Key, [.. gate]),
        ];

    private PauliSum Effective(int gate, PauliSum generator) =>
        EffectiveGenerator.Of(Circuit.Gates[gate].Exponent, generator)
        ?? throw new InputException(
            Circuits.Circuit.PlaceOf(gate),
            "its terms do not commute, and its derivative is too large to write in "
                + Invariant($"{EffectiveGenerator.MaxWords} Pauli words: use the method auto, overlap or hadamard")
        );
}
