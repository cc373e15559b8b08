using ShiftRules.Circuits;
using ShiftRules.Paulis;

namespace ShiftRules.Paper;

/// <summary>
/// The generators of three parameters, for which the tables of derivatives and of the metric are worked out.
/// </summary>
/// <param name="Generators">One for each parameter.</param>
/// <param name="Sizes">
/// Each parameter's number R of frequencies, which for a decomposition is its number P of words.
/// </param>
internal sealed record SampleGenerators(PauliSum[] Generators, long[] Sizes)
{
    private const int Qubits = 3;

    /// <summary>Parameter k turns k qubits, so that it has P = k rotations and the frequencies 1, ..., k.</summary>
    public static SampleGenerators Equidistant { get; } = new([HalfSumOfZ(1), HalfSumOfZ(2), HalfSumOfZ(3)], [1, 2, 3]);

    /// <summary>The levels 0, 1 and a root give three frequencies with no common base.</summary>
    public static SampleGenerators Arbitrary { get; } = new([WithRootOf(2), WithRootOf(3), WithRootOf(7)], [3, 3, 3]);

    /// <summary>The parameter that the tables call k: the third.</summary>
    public static Range K => 2..;

    /// <summary>The parameter that they call m: the second.</summary>
    public static Range M => 1..2;

    public static Range KAndM => 1..;

    /// <summary>A gate for each of these parameters, between layers that commute with none of the generators.</summary>
    public Problem ProblemOf(Range parameters)
    {
        var generators = Generators[parameters];
        var qubits = Enumerable.Range(0, Qubits);
        Gate[] mixer =
        [
            .. qubits.Select(q => Gate.Named("rx", [q], 0.7 + q)),
            .. qubits.Select(q => Gate.Named("cx", [q, (q + 1) % Qubits])),
            .. qubits.Select(q => Gate.Named("ry", [q], 0.4 + q)),
        ];
        var gates = mixer.Concat(
            generators.SelectMany((generator, k) => mixer.Prepend(Gate.Exp((Angle.Parameter(k), generator))))
        );
        var circuit = new Circuit(Qubits, generators.Select((_, k) => Invariant($"x{k + 1}")), gates);
        return new(circuit, PauliSum.Z(0) * PauliSum.Z(1) * PauliSum.Z(2), [.. generators.Select((_, k) => 0.3 + k)]);
    }

    private static PauliSum HalfSumOfZ(int qubits) =>
        PauliSum.Combine([.. Enumerable.Range(0, qubits).Select(q => (0.5, PauliSum.Z(q)))]);

    private static PauliSum WithRootOf(double square) =>
        (PauliSum.Projector(0) * PauliSum.Projector(1, one: false))
        + (Math.Sqrt(square) * (PauliSum.Projector(0, one: false) * PauliSum.Projector(1)));
}
