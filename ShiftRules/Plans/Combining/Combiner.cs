using ShiftRules.Plans.Arranging;

namespace ShiftRules.Plans.Combining;

/// <summary>
/// The last step: what the circuits gave becomes the plan's numbers. It needs the plan's data and no planner.
/// </summary>
internal static class Combiner
{
    /// <param name="plan">The plan.</param>
    /// <param name="results">The exact outcomes of each evaluation.</param>
    /// <param name="wasSynthesised">Whether gates ran as native gates that may only approximate them.</param>
    /// <param name="truncation">How far a simulator's states may have been from the true ones.</param>
    public static Estimate FromExactOutcomes(
        PlanData plan,
        IReadOnlyList<double[]> results,
        bool wasSynthesised,
        double truncation = 0
    )
    {
        var evaluations = plan.EvaluationPlan;
        var outcomes = new double[evaluations.Owners.Length];
        for (var e = 0; e < evaluations.Evaluations.Length; e++)
        {
            results[e].CopyTo(outcomes, evaluations.FirstOutcomes[e]);
        }

        var values = Placed(evaluations, [.. evaluations.Polynomials.Select(number => number.ValueAt(outcomes))]);
        return new(values, [], BiasBounds(plan, wasSynthesised, truncation), plan.Cost);
    }

    /// <param name="plan">The plan.</param>
    /// <param name="pilot">Each circuit's tally in the pilot round, or null where it has none.</param>
    /// <param name="main">The same for the main round.</param>
    /// <param name="shots">The shots to report as spent.</param>
    /// <param name="wasSynthesised">Whether gates ran as native gates that may only approximate them.</param>
    /// <param name="truncation">How far a simulator's states may have been from the true ones.</param>
    public static Estimate FromTallies(
        SampledPlanData plan,
        IReadOnlyList<Tally?> pilot,
        IReadOnlyList<Tally?> main,
        long shots,
        bool wasSynthesised,
        double truncation = 0
    )
    {
        var samples = Enumerable.Range(0, plan.Circuits.Count).Select(c => SamplesOf(plan, c, pilot[c], main[c]));
        var statistics = new Statistics(plan, [.. samples]);
        var evaluations = plan.EvaluationPlan;
        var values = Placed(evaluations, [.. evaluations.Polynomials.Select(statistics.Value)]);
        var errors = Placed(evaluations, [.. evaluations.Polynomials.Select(statistics.StandardError)]);
        return new(values, errors, BiasBounds(plan, wasSynthesised, truncation), plan.Cost with { Shots = shots })
        {
            SharedShots = evaluations.IsMerged ? statistics : null,
        };
    }

    private static CircuitSamples SamplesOf(SampledPlanData plan, int circuit, Tally? pilot, Tally? main)
    {
        if (pilot is not null && main is not null)
        {
            var pilotWeight = plan.Shots.PilotWeight(circuit);
            return new(plan.Circuits[circuit], [(pilotWeight, pilot), (1 - pilotWeight, main)]);
        }

        var only = pilot
            ?? main
            ?? throw new RunException(
                Invariant($"circuit {circuit + 1} of {plan.Circuits.Count} returned fewer than two shots, ")
                    + "too few for an estimate"
            );
        return new(plan.Circuits[circuit], [(1, only)]);
    }

    /// <summary>Each number's bias bound, or nothing if all are zero.</summary>
    private static ImmutableArray<double> BiasBounds(PlanData plan, bool wasSynthesised, double truncation)
    {
        double[] biases = [.. plan.EvaluationPlan.Polynomials.Select(number => number.Bias)];
        if (wasSynthesised)
        {
            biases = [.. biases.Zip(plan.SynthesisBiases(), (ofRules, ofGates) => ofRules + ofGates)];
        }

        for (var k = 0; k < biases.Length && truncation > 0; k++)
        {
            var number = plan.EvaluationPlan.Polynomials[k];
            biases[k] += truncation * SynthesisError.Sensitivity(plan.EvaluationPlan, number, isSynthesised: null);
        }

        return Array.Exists(biases, bias => bias > 0) ? Placed(plan.EvaluationPlan, biases) : [];
    }

    /// <summary>
    /// One figure for each polynomial, as one for each number of the result. Adding zero turns -0 into 0.
    /// </summary>
    private static ImmutableArray<double> Placed(EvaluationPlan plan, double[] figures) =>
        Array.TrueForAll(figures, double.IsFinite)
            ? ImmutableArray.CreateRange(plan.Places, place => place == EvaluationPlan.Zero ? 0 : figures[place] + 0.0)
            : throw new RunException(
                "a result is NaN or infinite: the problem's numbers are too large for double precision"
            );
}
