using ShiftRules.Circuits;
using ShiftRules.Derivatives;
using ShiftRules.Plans;
using ShiftRules.Plans.Arranging;
using ShiftRules.Plans.Combining;
using ShiftRules.Plans.Sampling;
using static ShiftRules.Paulis.PauliSum;

namespace ShiftRules.Tests.Plans;

/// <summary>Each stage on its own, with no back end.</summary>
public sealed class StageTests
{
    /// <summary>Two circuits on one qubit, which read 3 Z and X.</summary>
    private static readonly Problem TwoBases = Samples.Build(1, (3 * Z(0)) + X(0), []);

    [Fact]
    public void ArrangingDropsWhatCancelsAndPutsAnEvaluationsOutcomesInARow()
    {
        Experiment[] experiments =
        [
            .. Enumerable.Range(1, 3).Select(qubits => new Experiment(new BoundCircuit(qubits, []))),
        ];
        var number = new OutcomePolynomial().Add(0, 2).Add(1, 5).Add(2, 3).Add(3, 4).Add(1, -5);

        var plan = Arrangement.Of(
            new(experiments, [(2, Z(0)), (1, Z(0)), (0, X(0)), (2, Y(0))], [number, null, number])
        );

        Assert.Equal([experiments[0], experiments[2]], plan.Evaluations.Select(evaluation => evaluation.Experiment));
        Assert.Equal([0, 1, 1], plan.Owners.AsEnumerable());
        Assert.Equal([new(0, 3), new(1, 2), new(2, 4)], Assert.Single(plan.Polynomials).Linear.AsEnumerable());
        Assert.Equal([0, EvaluationPlan.Zero, 0], plan.Places.AsEnumerable());
    }

    [Fact]
    public void ATotalIsAllottedInProportionToTheSpreadsWithATenthForThePilot()
    {
        var shots = Expectation.Plan(TwoBases, options: new() { Shots = 4000 }).Sampled.Shots;

        Assert.Equal([3000, 1000], shots.Planned.AsEnumerable());
        Assert.Equal([300, 100], shots.Pilot.AsEnumerable());
    }

    [Fact]
    public void APrecisionIsAllottedTheShotsThatGuaranteeIt()
    {
        // The least total is (Σσ)² / ε² = 1,600, in the proportion 3 : 1. Rounding up adds one or two to each.
        var shots = Expectation.Plan(TwoBases, options: new() { Precision = 0.1 }).Sampled.Shots;

        Assert.InRange(shots.Planned[0], 1201, 1202);
        Assert.InRange(shots.Planned[1], 401, 402);
    }

    [Fact]
    public void TheMainRoundMovesShotsToWhereThePilotSawVariance()
    {
        var plan = Expectation.Plan(TwoBases, options: new() { Shots = 4000 }).Sampled;

        var shots = MainRound.Shots(
            plan,
            [TallyOf(plan, 0, zeros: 300, ones: 0), TallyOf(plan, 1, zeros: 50, ones: 50)]
        );

        // The spreads are now 3 √(4 / 300), from the padding alone, and 1.
        var spread = 3 * Math.Sqrt(4.0 / 300);
        Assert.Equal(3600, shots.Sum());
        Assert.Equal(3600 * spread / (spread + 1), shots[0], 1.0);
    }

    [Fact]
    public void CombiningWeighsTheRoundsAsTheyWerePlanned()
    {
        var plan = Expectation.Plan(TwoBases, options: new() { Shots = 4000 }).Sampled;
        Tally[] pilot = [TallyOf(plan, 0, zeros: 300, ones: 0), TallyOf(plan, 1, zeros: 50, ones: 50)];
        Tally[] main = [TallyOf(plan, 0, zeros: 0, ones: 5000), TallyOf(plan, 1, zeros: 300, ones: 100)];

        var estimate = Combiner.FromTallies(plan, pilot, main, shots: 5800, wasSynthesised: false);

        Assert.Equal((3 * (0.1 - 0.9)) + (0.9 * 0.5), estimate.Values[0], 1e-12);
        Assert.Equal(Math.Sqrt((0.01 / 99) + (0.81 * 0.75 / 399)), estimate.StandardErrors[0], 1e-12);
    }

    private static Tally TallyOf(SampledPlanData plan, int circuit, long zeros, long ones) =>
        new(plan.Circuits[circuit], new([new("0", zeros), new("1", ones)]));
}
