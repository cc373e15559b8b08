namespace ShiftRules.Plans;

/// <summary>What a plan needs, or what a run spent.</summary>
/// <param name="Evaluations">Distinct settings of the circuit: the paper's N_eval.</param>
/// <param name="Circuits">Evaluations, each counted once for every basis it is measured in.</param>
/// <param name="Shots">Zero for an exact simulation. Before a run at a given precision, an upper bound.</param>
public readonly record struct Cost(long Evaluations, long Circuits, long Shots)
{
    /// <summary>The cost of both.</summary>
    public static Cost operator +(Cost left, Cost right) =>
        new(left.Evaluations + right.Evaluations, left.Circuits + right.Circuits, left.Shots + right.Shots);

    /// <summary>Such as <c>88 evaluations, 88 circuits, 10000 shots</c>.</summary>
    public override string ToString() =>
        $"{Counted(Evaluations, "evaluation")}, {Counted(Circuits, "circuit")}"
        + (Shots > 0 ? $", {Counted(Shots, "shot")}" : "");

    private static string Counted(long count, string noun) => Invariant($"{count} {noun}{(count == 1 ? "" : "s")}");
}
