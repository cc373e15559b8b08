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
            return plan.Shots.Planned;
        }

        var model = new VarianceModel(plan.EvaluationPlan, plan.Circuits, plan.Shots.Precision);
        return plan.Shots.Precision is null ? ForTotal(plan, model, pilot) : ForPrecision(plan, model, pilot);
    }

    /// <summary>Splits all that is left so that the sum of the numbers' variances is least.</summary>
    private static ImmutableArray<long> ForTotal(SampledPlanData plan, VarianceModel model, IReadOnlyList<Tally?> pilot)
    {
        // Four shots' worth of the typical variance keep a lucky pilot from starving a circuit.
        var padding = new Padding(Margin: _ => 1, UnseenShots: 4, AssumesLargest: false);
        var contributions = InMainRound(Measured(plan, model, pilot, padding), plan.Shots);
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
        // A precision is a promise, so this takes the high end of what the pilot allows. The variance of n normal shots
        // has the relative error √(2/n), so 3/√n is about two of those. The unseen shots stand for rare bit strings.
        var padding = new Padding(Margin: shots => 1 + (3 / Math.Sqrt(shots)), UnseenShots: 20, AssumesLargest: true);
        var allotment = plan.Shots;
        var contributions = Measured(plan, model, pilot, padding);
        double[] allowances =
        [
            .. model.Allowances().Zip(contributions, (all, own) => LeftAfterPilot(all, own, allotment)),
        ];
        var fewest = ShotSplit.Needed(InMainRound(contributions, allotment), allowances, plan.Circuits.Count);

        // With under 1.5 times the pilot's shots, a main round would see rare bit strings too seldom to estimate its
        // own variance.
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

    /// <summary>
    /// Each number's v_kc by the pilot. In a merged plan it counts the covariances of a circuit's sums.
    /// </summary>
    private static VarianceContribution[][] Measured(
        SampledPlanData plan,
        VarianceModel model,
        IReadOnlyList<Tally?> pilot,
        Padding padding
    )
    {
        double OfSum(int circuit, int position)
        {
            var sum = plan.Circuits[circuit].Sums[position];
            return padding.Deviation(
                pilot[circuit],
                tally => tally.Covariance(position, position),
                sum.Typical,
                sum.Largest
            );
        }

        double OfTotal(int circuit, List<WeightedSumOfCircuit> terms)
        {
            var typical = VarianceModel.TypicalOf(plan.Circuits[circuit], terms);
            var largest = terms.Sum(term => Math.Abs(term.Weight) * plan.Circuits[circuit].Sums[term.Sum].Largest);
            return padding.Deviation(pilot[circuit], tally => tally.Variance(terms), typical, largest);
        }

        return plan.EvaluationPlan.IsMerged ? model.OfTotals(OfTotal) : model.Contributions(OfSum);
    }

    /// <summary>The main round has the weight 1 - w in a mean, so its variance counts (1 - w)² times.</summary>
    private static VarianceContribution[][] InMainRound(VarianceContribution[][] contributions, ShotAllotment allotment)
    {
        VarianceContribution Weighted(VarianceContribution part) =>
            new(part.Circuit, part.Variance * Math.Pow(1 - allotment.PilotWeight(part.Circuit), 2));

        return Array.ConvertAll(contributions, own => Array.ConvertAll(own, Weighted));
    }

    /// <summary>
    /// A number's allowed variance less the pilot's part Σ v w² / (pilot shots), which is Σ v w / (planned shots). At
    /// least half is left. Only a cap on the shots can make the pilot use more, and then the precision is not promised.
    /// </summary>
    private static double LeftAfterPilot(
        double allowance,
        VarianceContribution[] contributions,
        ShotAllotment allotment
    )
    {
        var used = contributions.Sum(part =>
            part.Variance * allotment.PilotWeight(part.Circuit) / allotment.Planned[part.Circuit]
        );
        return Math.Max(allowance / 2, allowance - used);
    }

    /// <summary>How much is added to what a pilot has seen.</summary>
    /// <param name="Margin">The factor on a variance that so many shots showed.</param>
    /// <param name="UnseenShots">How many shots' worth of the typical variance are added.</param>
    /// <param name="AssumesLargest">Whether a circuit with no pilot gets the largest variance, or the typical.</param>
    private sealed record Padding(Func<long, double> Margin, double UnseenShots, bool AssumesLargest)
    {
        /// <summary>
        /// √(margin × s² + typical² × unseenShots / n), for the variance s² that n pilot shots showed, and at most
        /// the largest that is possible.
        /// </summary>
        public double Deviation(Tally? tally, Func<Tally, double> variance, double typical, double largest)
        {
            if (tally is null)
            {
                return AssumesLargest ? largest : typical;
            }

            var seen = Math.Sqrt(Margin(tally.Shots) * variance(tally));
            var unseen = typical * Math.Sqrt(UnseenShots / tally.Shots);
            return Math.Min(largest, double.Hypot(seen, unseen));
        }
    }
}
