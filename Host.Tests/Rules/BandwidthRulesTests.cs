using ShiftRules.Rules;

namespace ShiftRules.Tests.Rules;

public class BandwidthRulesTests
{
    [Theory]
    [InlineData(1, 1e-3, 8)]
    [InlineData(1, 1e-6, 16)]
    [InlineData(1, 1e-12, 32)]
    [InlineData(2, 1e-3, 9)]
    [InlineData(2, 1e-12, 33)]
    [InlineData(3, 1e-6, 20)]
    [InlineData(6, 1e-9, 33)]
    public void NoFrequencyInTheBandExceedsTheBiasBound(int order, double relativeBias, int evaluations)
    {
        const double Bandwidth = 7.3;
        var scale = Math.Pow(Bandwidth, order);
        var rule = ShiftRule.ForBandwidth(Bandwidth, relativeBias * scale, order);
        Assert.InRange(rule.Evaluations, 2, evaluations);
        Assert.InRange(rule.BiasBound, double.Epsilon, relativeBias * scale);
        Assert.InRange(rule.Norm, 0.9 * scale, Math.Pow(2, order) * scale);
        for (var i = 0; i <= 500; i++)
        {
            var signal = new Signal([Bandwidth * i / 500], i);
            Close.Equal([signal.Derivative(order, 0)], [rule.Apply(signal.At)], rule.BiasBound + (2e-15 * rule.Norm));
        }
    }

    [Fact]
    public void ASmallerNormCostsMoreShifts()
    {
        var lean = new RuleBook().Bandwidth(1, 1e-4, maxNormRatio: 1.1);
        var usual = new RuleBook().Bandwidth(1, 1e-4);
        Assert.InRange(lean.Norm, 1, 1.1);
        Assert.True(lean.Evaluations > usual.Evaluations);
    }

    [Fact]
    public void TheSeriesConvergesWithinItsTail()
    {
        var signal = new Signal([0.4, 2.2, 3]);
        var sum = 0.0;
        var weight = 0.0;
        for (var k = 0; k < 2000; k++)
        {
            Assert.Equal(1.5 - weight, DerivativeSeries.TailWeight(3, k), 1e-13);
            var term = DerivativeSeries.Term(3, k);
            sum += term.Weight * (signal.At(term.Shift) - signal.At(-term.Shift));
            weight += Math.Abs(term.Weight);
        }

        Assert.Equal(signal.Derivative(1, 0), sum, 2 * DerivativeSeries.TailWeight(3, 2000));
    }

    [Theory]
    [InlineData(0)]
    [InlineData(5)]
    public void TermsAreDrawnInProportionToTheirWeight(long from)
    {
        const int Draws = 20_000;
        var drawn = Enumerable
            .Range(0, Draws)
            .Select(i => DerivativeSeries.DrawTerm(from, (i + 0.5) / Draws))
            .ToArray();
        for (var k = from; k < from + 20; k++)
        {
            var chance = Math.Abs(DerivativeSeries.Term(1, k).Weight) / DerivativeSeries.TailWeight(1, from);
            Assert.Equal(chance, (double)drawn.Count(term => term == k) / Draws, 1.0 / Draws);
        }

        Assert.InRange(DerivativeSeries.DrawTerm(from, Math.BitDecrement(1)), 1L << 40, 1L << 51);
    }

    [Theory]
    [InlineData(-1, 1e-3)]
    [InlineData(double.NaN, 1e-3)]
    [InlineData(1, 0)]
    [InlineData(1, double.NaN)]
    public void BadLimitsAreRefused(double bandwidth, double tolerance) =>
        Assert.Throws<InputException>(() => ShiftRule.ForBandwidth(bandwidth, tolerance));
}
