using ShiftRules.Derivatives;
using ShiftRules.Rules;
using ShiftRules.Spectra;

namespace ShiftRules.Tests.Rules;

public class BlackBoxTests
{
    [Fact]
    public void AnyFunctionWithKnownFrequenciesCanBeDifferentiated()
    {
        Func<double, double> f = x => Math.Sin(3 * x) + Math.Cos(x);
        var slope = ShiftRule.For(Spectrum.Of(1, 3)).Apply(f, x: 0.2);
        var rough = ShiftRule.ForBandwidth(3, tolerance: 1e-6, order: 2).Apply(f, 0.2);
        var curve = Reconstruction.Of(f, Spectrum.Of(1, 3));
        var (at, lowest) = curve.Minimum();

        Assert.Equal((3 * Math.Cos(0.6)) - Math.Sin(0.2), slope, 1e-14);
        Assert.Equal((-9 * Math.Sin(0.6)) - Math.Cos(0.2), rough, 2e-6);
        Assert.Equal(5, curve.Samples.Cost.Evaluations);
        Close.Equal([f(at), 0], [lowest, (3 * Math.Cos(3 * at)) - Math.Sin(at)], 1e-13);
    }
}
