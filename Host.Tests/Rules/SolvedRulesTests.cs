using ShiftRules.Rules;
using ShiftRules.Spectra;

namespace ShiftRules.Tests.Rules;

public class SolvedRulesTests
{
    [Fact]
    public void AChosenShiftGivesTheGeneralTwoTermRule() =>
        Close.Equal(
            [-1 / Math.Sin(0.6), 1 / Math.Sin(0.6)],
            ShiftRule.AtShifts(Spectrum.Of(2), [0.3]).Coefficients,
            1e-14
        );

    [Theory]
    [InlineData(0.3, 0.9, 1.7)]
    [InlineData(0.3, 0.9, 1.7, 2.2, 2.9)]
    [InlineData(-1.1, -0.4, 0.1, 0.5, 0.9, 1.6, 2.4)]
    public void ChosenShiftsServeEveryOrder(params double[] shifts)
    {
        var spectrum = Spectrum.Of(1, 2, 4.5);
        for (var order = 1; order <= 5; order++)
        {
            var rule = ShiftRule.AtShifts(spectrum, shifts, order);
            Signal.AssertExact(rule, spectrum, 1e-11);
            Assert.All(rule.Shifts, shift =>
                Assert.True(shift == 0 || shifts.Contains(shift) || shifts.Contains(-shift))
            );
        }
    }

    [Theory]
    [InlineData("singular", Math.PI / 4, 3 * Math.PI / 4)]
    [InlineData("singular", 1e-9, 2e-9)]
    [InlineData("singular", Math.PI, 2 * Math.PI)]
    [InlineData("expected 2", 0.4, 0.4)]
    [InlineData("expected 5", -0.4, 0.5)]
    [InlineData("NaN", 0.4, double.NaN)]
    public void ShiftsThatAdmitNoRuleAreRefused(string cause, params double[] shifts) =>
        Assert.Contains(
            cause,
            Assert.Throws<InputException>(() => ShiftRule.AtShifts(Spectrum.Of(1, 3), shifts)).Message,
            StringComparison.Ordinal
        );

    [Fact]
    public void TheGeneralRuleTakesOnePairOfShiftsAFrequency()
    {
        var spectrum = Spectrum.Of(1, 3, 4, 5, 8, 9);
        Assert.Equal(12, SolvedRules.General(spectrum).Evaluations);
        Assert.Equal(13, SolvedRules.General(spectrum, 2).Evaluations);
    }

    [Fact]
    public void HardSpectraGetAccurateRulesOfSmallNorm()
    {
        for (var seed = 0; seed < 96; seed++)
        {
            var spectrum = Signal.Hard(seed);
            var (first, second) = SolvedRules.SharedPair(spectrum)
                ?? throw new InvalidOperationException($"no shared pair for {spectrum}");
            Assert.InRange(first.Shifts.Union(second.Shifts).Count(), 3, (2 * spectrum.Frequencies.Length) + 1);
            ShiftRule[] rules = [first, second, SolvedRules.General(spectrum), SolvedRules.General(spectrum, 2)];
            foreach (var rule in rules)
            {
                Signal.AssertExact(rule, spectrum, 2e-11);
                Assert.InRange(rule.Norm / Math.Pow(spectrum.Bandwidth, rule.Order), 1 - 1e-9, 10);
            }
        }
    }
}
