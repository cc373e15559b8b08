namespace ShiftRules.Plans;

/// <summary>What a plan needs, or what a run spent.</summary>
/// <param name="Evaluations">Distinct settings of the circuit: the paper's N_eval.</param>
/// <param name="Circuits">Evaluations, each counted once for every group of terms that is measured in it.</param>
/// <param name="Shots">Zero for an exact simulation. Before a run at a given precision, an upper bound.</param>
public readonly record struct Cost(long Evaluations, long Circuits, long Shots)
{
    /// <summary>The sum of two costs.</summary>
    public static Cost operator +(Cost left, Cost right) =>
        new(left.Evaluations + right.Evaluations, left.Circuits + right.Circuits, left.Shots + right.Shots);

    /// <summary>Such as <c>88 evaluations, 88 circuits, 10000 shots</c>.</summary>
    public override string ToString()
    {
        var text = $"{Counted(Evaluations, "evaluation")}, {Counted(Circuits, "circuit")}";
        return Shots > 0 ? $"{text}, {Counted(Shots, "shot")}" : text;
    }

    private static string Counted(long count, string noun) => Invariant($"{count} {noun}{(count == 1 ? "" : "s")}");
}
