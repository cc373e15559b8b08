using ShiftRules.Rules;
using ShiftRules.Spectra;

namespace ShiftRules.Tests.Rules;

public class EquidistantRulesTests
{
    [Fact]
    public void OneFrequencyGivesTheTwoTermRule()
    {
        var rule = EquidistantRules.Create(1, 2);
        Close.Equal([-Math.PI / 4, Math.PI / 4], rule.Shifts, 1e-15);
        Close.Equal([-1, 1], rule.Coefficients, 1e-15);
    }

    [Fact]
    public void TwoFrequenciesGiveTheFourTermRule()
    {
        var rule = EquidistantRules.Create(2, 0.5);
        var near = (Math.Sqrt(2) + 1) / (4 * Math.Sqrt(2));
        var far = (Math.Sqrt(2) - 1) / (4 * Math.Sqrt(2));
        Close.Equal([-1.5 * Math.PI, -0.5 * Math.PI, 0.5 * Math.PI, 1.5 * Math.PI], rule.Shifts, 1e-15);
        Close.Equal([far, -near, near, -far], rule.Coefficients, 1e-15);
    }

    [Theory]
    [InlineData(1, 1)]
    [InlineData(2, 1e-7)]
    [InlineData(7, 2)]
    [InlineData(64, 3e5)]
    [InlineData(1001, 0.1)]
    public void EveryOrderIsExactAtTheLeastNorm(int count, double step)
    {
        for (var order = 1; order <= 8; order++)
        {
            var rule = EquidistantRules.Create(count, step, order);
            Signal.AssertExact(rule, Spectrum.Equidistant(count, step));
            Assert.Equal(2 * count, rule.Evaluations);
            Assert.Equal(1, rule.Norm / Math.Pow(count * step, order), 1e-11);
            Assert.All(rule.Shifts, shift => Assert.True(shift == Math.PI / step || rule.Shifts.Contains(-shift)));
            Assert.Equal(order % 2 == 0, rule.Shifts.Contains(0));
        }
    }

    [Theory]
    [InlineData(1)]
    [InlineData(4)]
    [InlineData(25)]
    public void TheSecondDerivativeCanReuseTheGradientPoints(int count)
    {
        var rule = EquidistantRules.SecondFromGradientPoints(count, 0.7);
        Signal.AssertExact(rule, Spectrum.Equidistant(count, 0.7));
        Assert.Equal(EquidistantRules.Create(count, 0.7).Shifts, rule.Shifts.Where(shift => shift != 0));
        Assert.InRange(rule.Norm / Math.Pow(count * 0.7, 2), 1.99, 2.15);
    }

    [Fact]
    public void AConstantNeedsNoEvaluation() => Assert.Empty(ShiftRule.For(Spectrum.Of(0), 2).Shifts);

    [Theory]
    [InlineData(1, 0)]
    [InlineData(1, 33)]
    [InlineData(1e200, 2)]
    [InlineData(1e-200, 2)]
    public void OrdersOutOfRangeAreRefused(double frequency, int order) =>
        Assert.Throws<InputException>(() => ShiftRule.For(Spectrum.Of(frequency), order));
}
