using ShiftRules.Circuits;

namespace ShiftRules.Optimizers;

/// <summary>
/// Finds what keeps a run from moving where the cost function would let it: angles so large that rounding swallows
/// their steps, and a learning rate that is too small. Either makes the gains vanish as they do at a minimum.
/// </summary>
internal static class Obstacles
{
    /// <summary>A parameter that cannot turn any gate by less than this angle is held at its start.</summary>
    private const double CoarsestTurn = 0.2;

    /// <summary>A parameter that a whole run turned by less than this angle has hardly moved.</summary>
    private const double SlightTurn = 0.01;

    /// <summary>The parameters for which double precision has no value near this one.</summary>
    public static IReadOnlySet<int> Immovable(Circuit circuit, ImmutableArray<double> values) =>
        SmallestTurns(circuit, values)
            .Where(turns => turns.Min() > CoarsestTurn)
            .Select(turns => turns.Key)
            .ToHashSet();

    /// <summary>A warning if rounding keeps some parameters from coming close enough to a minimum.</summary>
    public static IEnumerable<string> OfRounding(NormalizedProblem normalized, ImmutableArray<double> values)
    {
        // An angle that misses a minimum by δ raises the cost function by up to Size × δ² / 2.
        var harmlessTurn = Math.Min(Math.Sqrt(normalized.AllowedExcess / normalized.Size), CoarsestTurn);
        var turns = SmallestTurns(normalized.Problem.Circuit, values);
        int[] coarse = [.. normalized.EffectiveParameters.Where(k => turns[k].Any(turn => turn > harmlessTurn))];
        if (coarse.Length > 0)
        {
            yield return $"The run cannot move {normalized.Names(coarse)} as it should: the angles are so large that "
                + "rounding swallows the steps. The result may not be the optimum. Start from smaller values.";
        }
    }

    /// <summary>A warning if a fixed learning rate has left some parameters on a slope, unable to descend it.</summary>
    public static IEnumerable<string> OfLearningRate(StepMethod method, RunState state)
    {
        var angles = method.Normalized.Angles;
        var gains = RemainingGains(method, state.Position);
        var turns = angles.Step(method.Normalized.Start, state.Position.Values);
        bool IsLeftBehind(int i) =>
            gains[i] > method.Normalized.AllowedExcess
            && (state.Stop == StopReason.Stalled || Math.Abs(turns[i]) < SlightTurn);
        int[] slow = [.. Enumerable.Range(0, gains.Length).Where(IsLeftBehind).Select(i => angles.Active[i])];
        if (slow.Length > 0)
        {
            yield return $"The learning rate is too small to move {method.Normalized.Names(slow)}, where the gradient "
                + "is not zero. The result is not the optimum. Raise the rate, or leave it out so that it adapts.";
        }
    }

    /// <summary>
    /// What each coordinate still has to gain under a fixed learning rate; empty under any other. A slope g for each
    /// unit of angle, with a curvature of about Size at most, gives g² / (2 Size) or more.
    /// </summary>
    public static double[] RemainingGains(StepMethod method, Position position)
    {
        var normalized = method.Normalized;
        var slopes = method
            .GradientAtFixedRate(position)
            .Zip(normalized.Angles.Scales, (slope, scale) => slope / scale);
        return [.. slopes.Select(slope => slope * slope / (2 * normalized.Size))];
    }

    /// <summary>For each parameter, the smallest angle by which it can turn each gate that it enters.</summary>
    private static ILookup<int, double> SmallestTurns(Circuit circuit, ImmutableArray<double> values)
    {
        var turns =
            from term in circuit.Gates.SelectMany(gate => gate.Terms)
            where !term.Angle.IsConstant && !term.Generator.Terms.IsEmpty
            let turnPerUnit = 2 * term.Generator.Terms.Max(word => Math.Abs(word.Coefficient))
            let angleSpacing = Spacing(term.Angle.Evaluate(values))
            from k in term.Angle.Parameters
            let parameterSpacing = Spacing(values[k]) * Math.Abs(term.Angle.Slope(values, k))
            select (Parameter: k, Turn: turnPerUnit * Math.Max(angleSpacing, parameterSpacing));
        return turns.ToLookup(entry => entry.Parameter, entry => entry.Turn);
    }

    /// <summary>The distance from a number to the next one of double precision.</summary>
    private static double Spacing(double value) => Math.BitIncrement(Math.Abs(value)) - Math.Abs(value);
}
