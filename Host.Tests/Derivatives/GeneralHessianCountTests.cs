using ShiftRules.Circuits;
using ShiftRules.Derivatives;
using ShiftRules.Plans;

namespace ShiftRules.Tests.Derivatives;

public sealed class GeneralHessianCountTests
{
    [Fact]
    public void TheCountIsThatOfThePlan()
    {
        for (var seed = 0; seed < 24; seed++)
        {
            var problem = WithOwnParameters(new(seed));
            var wanted = new HessianOptions
            {
                Method = HessianMethod.General,
                WithGradient = seed % 2 == 0,
                WithValue = seed % 3 == 0,
            };
            var plan = Hessian.Plan(problem, null, wanted);

            var count = GeneralHessianCount.Of(problem, problem.Point(null), wanted, new PlanOptions().Resolved());

            Assert.NotNull(count);
            Assert.Equal(plan.Cost, count.Cost);
            Assert.Equal(1, count.ShotBudget!.Value / plan.Data.ShotBudget(), 1e-12);
        }
    }

    [Fact]
    public void AnAngleThatIsNotAffineIsLeftToThePlan()
    {
        var angle = Angle.Apply(AngleOperation.Sin, Angle.Parameter(0));
        var problem = Samples.Build(2, new Random(1).Sum(2, 3), [0.3], [Gate.Named("rx", [0], angle)]);

        Assert.Null(GeneralHessianCount.Of(problem, problem.Point(null), new(), new PlanOptions().Resolved()));
    }

    /// <summary>
    /// Parameters with various spectra and slopes, some in two gates, and a last one that turns nothing.
    /// </summary>
    private static Problem WithOwnParameters(Random random)
    {
        const int Parameters = 9;
        var gates = new List<Gate>();
        for (var k = 0; k < Parameters - 1; k++)
        {
            var angle = random.Pick(1.0, -1.0, 2.0) * Angle.Parameter(k);
            for (var copies = random.Pick(1, 1, 2); copies > 0; copies--)
            {
                var name = random.Pick("rx", "ry", "crx", "rzz");
                var qubit = random.Next(3);
                gates.Add(Gate.Named(name, name.Length == 2 ? [qubit] : [qubit, qubit + 1], angle));
            }
        }

        return Samples.Build(4, random.Sum(4, 6), [.. Enumerable.Repeat(0.3, Parameters)], gates);
    }
}
