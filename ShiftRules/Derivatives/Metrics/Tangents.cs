using ShiftRules.Circuits;
using ShiftRules.Plans;

namespace ShiftRules.Derivatives;

/// <summary>
/// How each parameter moves the gates' exponents at one point. The metric holds first derivatives only, so these
/// straight lines stand in exactly for angles that are not affine.
/// </summary>
internal sealed class Tangents
{
    public Tangents(Problem problem, ImmutableArray<double> at) =>
        (Problem, Circuit, Directions) = (
            problem,
            problem.Circuit.Bind(at),
            [.. at.Select((_, k) => Along(problem.Circuit, at, k))]
        );

    public Problem Problem { get; }

    public BoundCircuit Circuit { get; }

    /// <summary>For each parameter, null if it moves nothing.</summary>
    public ImmutableArray<Direction?> Directions { get; }

    /// <summary>One parameter's direction, or null if it moves nothing.</summary>
    public static Direction? Along(Circuit circuit, ImmutableArray<double> at, int parameter)
    {
        // An axis's own direction is kept where it can be, since its spectrum is cached.
        var axes = Axes.Of(circuit);
        (Direction Direction, double Slope)[] uses =
        [
            .. axes.Using(parameter).Select(a => (axes.All[a].Direction, axes.Slope(a, at, parameter))),
        ];
        var direction = uses is [(var only, 1)]
            ? only
            : Axes.Combined(
                uses.SelectMany(use => use.Direction.Parts, (use, part) => (part.Gate, use.Slope, part.Generator))
            );
        return direction.Parts.IsEmpty ? null : direction;
    }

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
