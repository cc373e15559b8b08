using ShiftRules.Plans.Measuring;

namespace ShiftRules.Plans.Sampling;

/// <summary>
/// The last stage of planning: before anything has run, it gives each circuit its shots, and sets some of them aside
/// for a pilot round. <see cref="MainRound"/> splits the rest anew once the pilot has measured the variances.
/// </summary>
internal static class ShotAllotter
{
    private const double PilotShare = 0.1;
    private const int LeastPilot = 30;

    /// <summary>The most of a circuit's shots that its pilot may take. So one with under 200 shots has none.</summary>
    private const double LargestPilotShare = 1.5 * PilotShare;

    /// <summary>About what a run with a pilot needs of the shots that typical variances would take.</summary>
    private const double ShareNeededWithPilot = 6.0 / 7;

    public static ShotAllotment Allot(EvaluationPlan plan, CircuitTable circuits, PlanOptions options)
    {
        var least = (long)ShotSplit.Least * circuits.Count;
        if (options.Shots < least)
        {
            throw new InputException(
                Invariant($"too few shots: found {options.Shots}, and the minimum for this plan is {least} ")
                    + "(two a circuit)"
            );
        }

        return options.Precision is { } precision
            ? ForPrecision(plan, circuits, precision, options)
            : ForTotal(plan, circuits, options.Shots!.Value, options);
    }

    /// <summary>About what each circuit takes in both rounds. At a precision, far less than was planned.</summary>
    public static ImmutableArray<long> Likely(ShotAllotment shots) =>
        shots.Precision is null
            ? shots.Planned
            :
            [
                .. shots.Planned.Zip(shots.Pilot, (planned, pilot) =>
                    pilot == 0 ? planned : (long)(pilot / PilotShare)
                ),
            ];

    /// <summary>Splits a total so that the sum of the numbers' variances is least, for typical variances.</summary>
    private static ShotAllotment ForTotal(EvaluationPlan plan, CircuitTable circuits, long total, PlanOptions options)
    {
        var model = new VarianceModel(plan, circuits, precision: null);
        var proportions = ShotSplit.Proportions(model.Typical(), plan.Repeats(), circuits.Count);
        var shots = ShotSplit.Apportion(proportions, total);

        // One circuit gets the whole total, whatever a pilot would find.
        if (circuits.Count == 1)
        {
            return ShotAllotment.WithoutPilot(shots);
        }

        double[] expected = [.. shots.Select(own => (double)own)];
        return new(shots, Pilot(plan, shots, expected, options.Tariff), Precision: null, IsCapped: false);
    }

    /// <summary>
    /// Gives each circuit the shots that reach the precision even at the largest variances. The pilot usually shows
    /// that fewer will do. If a cap is lower, the cap is split as for typical variances.
    /// </summary>
    private static ShotAllotment ForPrecision(
        EvaluationPlan plan,
        CircuitTable circuits,
        double precision,
        PlanOptions options
    )
    {
        var model = new VarianceModel(plan, circuits, precision);
        var typical = ShotSplit.Needed(model.Typical(), model.Allowances(), circuits.Count);
        var guarantee = Array.ConvertAll(
            ShotSplit.Needed(model.Largest(), model.Allowances(), circuits.Count),
            ShotSplit.RoundUp
        );
        var guaranteedTotal = guarantee.Sum();
        if (options.Shots is null && guaranteedTotal is not <= Limits.Shots)
        {
            throw new InputException(
                Invariant($"the precision {precision} may take more than the limit of {Limits.Shots:N0} shots")
            );
        }

        var isCapped = guaranteedTotal > options.Shots;
        var shots = isCapped
            ? ShotSplit.Apportion(typical, options.Shots!.Value)
            : [.. guarantee.Select(own => (long)own)];
        double[] expected = [.. shots.Zip(typical, (most, usual) => Math.Min(most, usual))];
        return new(shots, Pilot(plan, shots, expected, options.Tariff), precision, isCapped);
    }

    /// <summary>
    /// The pilot's shots: a tenth of what each circuit is expected to take. None where they would not pay.
    /// </summary>
    private static ImmutableArray<long> Pilot(
        EvaluationPlan plan,
        ImmutableArray<long> planned,
        double[] expected,
        Tariff? tariff
    )
    {
        var pilot = new long[planned.Length];
        for (var c = 0; c < pilot.Length; c++)
        {
            var wanted = (long)Math.Max(LeastPilot, PilotShare * expected[c]);
            pilot[c] = wanted <= LargestPilotShare * planned[c] ? wanted : 0;
        }

        if (tariff is not null && pilot.Length > 0)
        {
            var savedShots = planned.Sum() - (ShareNeededWithPilot * expected.Sum());
            var saving = savedShots * tariff.ShotPrice(plan.Evaluations[0].Experiment.Circuit);
            var fees = pilot.Count(shots => shots > 0) * tariff.PerJob;
            if (fees >= saving)
            {
                Array.Clear(pilot);
            }
        }

        return [.. pilot];
    }
}
