using ShiftRules.Plans.Combining;
using ShiftRules.Plans.Measuring;

namespace ShiftRules.Plans.Sampling;

/// <summary>Decides the shots of the main round from the variances that the pilot measured. It runs nothing.</summary>
internal static class MainRound
{
    /// <param name="plan">The plan.</param>
    /// <param name="pilot">Each circuit's tally in the pilot round, or null where it has none.</param>
    public static ImmutableArray<long> Shots(SampledPlanData plan, IReadOnlyList<Tally?> pilot)
    {
        if (!plan.Shots.HasPilot)
        {
            return plan.Shots.Most;
        }

        var model = new VarianceModel(plan.EvaluationPlan, plan.Circuits, plan.Shots.Precision);
        return plan.Shots.Precision is null ? ForTotal(plan, model, pilot) : ForPrecision(plan, model, pilot);
    }

    /// <summary>Splits all that is left so that the sum of the numbers' variances is least.</summary>
    private static ImmutableArray<long> ForTotal(SampledPlanData plan, VarianceModel model, IReadOnlyList<Tally?> pilot)
    {
        // Four shots' worth of the typical variance keep a lucky pilot from starving a circuit.
        double Deviation(int circuit, int position)
        {
            var sum = plan.Circuits[circuit].Sums[position];
            return pilot[circuit] is { } tally ? Padded(sum, tally, position, margin: 1, unseenShots: 4) : sum.Typical;
        }

        var contributions = InMainRound(model.Contributions(Deviation), plan.Shots);
        var proportions = ShotSplit.Proportions(contributions, plan.EvaluationPlan.Repeats(), plan.Circuits.Count);
        return ShotSplit.Apportion(proportions, plan.Shots.AfterPilot().Sum());
    }

    /// <summary>Takes the fewest shots that reach the precision, if there are that many left.</summary>
    private static ImmutableArray<long> ForPrecision(
        SampledPlanData plan,
        VarianceModel model,
        IReadOnlyList<Tally?> pilot
    )
    {
        // A precision is a promise. So this takes the high end of what the pilot allows, with rare bit strings that it
        // may have missed.
        double Deviation(int circuit, int position)
        {
            var sum = plan.Circuits[circuit].Sums[position];
            return pilot[circuit] is { } tally
                ? Padded(sum, tally, position, margin: 1 + (3 / Math.Sqrt(tally.Shots)), unseenShots: 20)
                : sum.Largest;
        }

        var allotment = plan.Shots;
        var contributions = model.Contributions(Deviation);
        double[] allowances =
        [
            .. model.Allowances().Zip(contributions, (all, own) => LeftAfterPilot(all, own, allotment)),
        ];
        var fewest = ShotSplit.Needed(InMainRound(contributions, allotment), allowances, plan.Circuits.Count);

        // A main round smaller than the pilot would see rare bit strings too seldom to estimate its own variance.
        double[] needed =
        [
            .. fewest.Zip(allotment.Pilot, (shots, before) => ShotSplit.RoundUp(Math.Max(shots, 1.5 * before))),
        ];
        var left = allotment.AfterPilot();
        if (needed.Sum() <= left.Sum())
        {
            return [.. needed.Select(shots => (long)shots)];
        }

        // Without a cap, the shots that were planned guarantee the precision as they are.
        return allotment.IsCapped ? ShotSplit.Apportion(needed, left.Sum()) : left;
    }

    /// <summary>√(margin × s² + typical² × unseenShots / n), for the variance s² that n pilot shots showed.</summary>
    private static double Padded(ParitySum sum, Tally tally, int position, double margin, double unseenShots)
    {
        var seen = Math.Sqrt(margin * tally.Covariance(position, position));
        var unseen = sum.Typical * Math.Sqrt(unseenShots / tally.Shots);
        return Math.Min(sum.Largest, double.Hypot(seen, unseen));
    }

    /// <summary>The main round has the weight 1 - w in a mean, so its variance counts (1 - w)² times.</summary>
    private static VarianceContribution[][] InMainRound(VarianceContribution[][] contributions, ShotAllotment allotment)
    {
        VarianceContribution Weighted(VarianceContribution part) =>
            new(part.Circuit, part.Variance * Math.Pow(1 - allotment.PilotWeight(part.Circuit), 2));

        return Array.ConvertAll(contributions, own => Array.ConvertAll(own, Weighted));
    }

    /// <summary>
    /// A number's allowed variance less the pilot's part Σ v w² / (pilot shots), which is Σ v w / (most shots). At
    /// least half is left.
    /// </summary>
    private static double LeftAfterPilot(
        double allowance,
        VarianceContribution[] contributions,
        ShotAllotment allotment
    )
    {
        var used = contributions.Sum(part =>
            part.Variance * allotment.PilotWeight(part.Circuit) / allotment.Most[part.Circuit]
        );
        return Math.Max(allowance / 2, allowance - used);
    }
}
