using ShiftRules.Circuits;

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
        Directions = [.. at.Select((_, k) => Analysis.Tangent(at, k))];
    }

    public ProblemAnalysis Analysis { get; }

    public BoundCircuit Circuit { get; }

    /// <summary>For each parameter, null if it moves nothing.</summary>
    public ImmutableArray<AnalyzedDirection?> Directions { get; }

    /// <summary>For each gate that moves, in order, a layer of its own just before it, with its <see cref="EffectiveGenerator"/>s.</summary>
    public List<Layer> ByGate() =>
        [
            .. from entry in Directions.Index()
            from part in entry.Item?.Parts ?? []
            let generator = EffectiveGenerator.Of(Circuit.Gates[part.Gate].Exponent, part.Generator)
                ?? throw new InputException(
                    Circuits.Circuit.PlaceOf(part.Gate),
                    Invariant(
                        $"its terms do not commute, and its derivative is too large to write in {EffectiveGenerator.MaxWords} Pauli words: "
                    ) + "use the method auto, overlap or hadamard"
                )
            where !generator.Terms.IsEmpty
            group new Motion(entry.Index, generator) by part.Gate into same
            orderby same.Key
            select new Layer(same.Key, [.. same]),
        ];
}
