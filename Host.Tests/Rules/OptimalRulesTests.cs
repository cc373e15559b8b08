using ShiftRules.Rules;
using ShiftRules.Spectra;

namespace ShiftRules.Tests.Rules;

public class OptimalRulesTests
{
    [Theory]
    [InlineData(1.0, 3.0)]
    [InlineData(2.0, 3.0)]
    [InlineData(1.0, 100.0)]
    [InlineData(0.001, 1.0)]
    [InlineData(1.0, 1.4142135623730951, Math.PI)]
    [InlineData(1.0, 1.000001, 2.0, 2.000001)]
    [InlineData(1.0, 2.0, 3.0, 6.0, 67.0)]
    [InlineData(1.0, 3.0, 4.0, 5.0, 8.0, 9.0)]
    public void TheNormIsTheLargestFrequencyAtEveryOrder(params double[] frequencies)
    {
        for (var order = 1; order <= 4; order++)
        {
            AssertOptimal(Spectrum.Of(frequencies), order);
        }
    }

    [Fact]
    public void TheCompleteGraphOnTenVerticesTakes26Shifts() =>
        Assert.Equal(26, AssertOptimal(Spectrum.Of(Signal.Differences([0, 9, 16, 21, 24, 25])), 1).Evaluations);

    [Fact]
    public void SixteenRandomEigenvaluesHaveAnOptimalRule()
    {
        var random = new Random(3);
        AssertOptimal(
            Spectrum.Of(Signal.Differences([.. Enumerable.Range(0, 16).Select(_ => random.NextDouble())])),
            1
        );
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    public void HardSpectraGetExactRulesAtOrNearTheLeastNorm(int order)
    {
        for (var seed = 0; seed < 160; seed++)
        {
            var spectrum = Signal.Hard(seed);
            var rule = ShiftRule.For(spectrum, order);
            Signal.AssertExact(rule, spectrum, 2e-11);
            Assert.InRange(rule.Evaluations, 2, (2 * spectrum.Frequencies.Length) + 1 - (order % 2));
            Assert.Equal(0, rule.BiasBound);

            // Clusters 1e-7 apart can need an optimal rule that doubles cannot hold. They get short shifts off the
            // grid.
            Assert.InRange(
                rule.Norm / Math.Pow(spectrum.Bandwidth, order),
                1 - 1e-9,
                seed % 8 is 3 or 6 ? 1.25 : 1 + 1e-9
            );
        }
    }

    [Fact]
    public void ABareBandwidthHasNoExactRule() => Assert.Null(OptimalRules.TryCreate(Spectrum.UpTo(3)));

    private static ShiftRule AssertOptimal(Spectrum spectrum, int order)
    {
        var rule = OptimalRules.TryCreate(spectrum, order);
        Assert.NotNull(rule);
        Signal.AssertExact(rule, spectrum);
        Assert.Equal(1, rule.Norm / Math.Pow(spectrum.Bandwidth, order), 1e-9);
        Assert.InRange(rule.Evaluations, 2, (2 * spectrum.Frequencies.Length) + 1 - (order % 2));
        return rule;
    }
}
