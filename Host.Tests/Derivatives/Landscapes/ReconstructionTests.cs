using ShiftRules.Derivatives;
using ShiftRules.Spectra;
using ShiftRules.Tests.Rules;

namespace ShiftRules.Tests.Derivatives.Landscapes;

public class ReconstructionTests
{
    [Theory]
    [InlineData(LandscapePart.Full, 1, 3)]
    [InlineData(LandscapePart.Odd, 1, 2)]
    [InlineData(LandscapePart.Even, 1, 2)]
    [InlineData(LandscapePart.Full, 5, 11)]
    [InlineData(LandscapePart.Odd, 5, 10)]
    [InlineData(LandscapePart.Even, 5, 10)]
    [InlineData(LandscapePart.Full, 0, 1)]
    [InlineData(LandscapePart.Odd, 0, 0)]
    [InlineData(LandscapePart.Even, 0, 1)]
    public void EquidistantFrequenciesTakeThePapersPointsAndAreStableAtThem(LandscapePart part, int count, int points)
    {
        var spectrum = Spectrum.Equidistant(count, 2);
        var signal = new Signal(spectrum.Frequencies);
        var curve = Reconstruction.Of(signal.At, spectrum, 0.3, new() { Part = part });
        Assert.Equal(points, curve.Shifts.Length);
        var probes = curve.Shifts.SelectMany(node =>
            new[] { node, node + 1e-10, node - 1e-6, node + Math.PI, node + 0.2 }
        );
        AssertPart(signal, curve, part, probes, spectrum.Bandwidth, 1e-13);
    }

    [Theory]
    [InlineData(LandscapePart.Full)]
    [InlineData(LandscapePart.Odd)]
    [InlineData(LandscapePart.Even)]
    public void HardSpectraAreRebuiltAcrossTheWindow(LandscapePart part)
    {
        for (var seed = 0; seed < 64; seed++)
        {
            var spectrum = Signal.Hard(seed);
            var signal = new Signal(spectrum.Frequencies, seed);
            var curve = Reconstruction.Of(signal.At, spectrum, 0.3 / spectrum.Bandwidth, new() { Part = part });
            Assert.InRange(
                curve.Shifts.Length,
                1,
                (2 * spectrum.Frequencies.Length) + (part == LandscapePart.Odd ? 0 : 1)
            );
            AssertPart(signal, curve, part, Across(curve.Window, 14), spectrum.Bandwidth, 2e-9);
        }
    }

    [Theory]
    [InlineData(LandscapePart.Full)]
    [InlineData(LandscapePart.Odd)]
    [InlineData(LandscapePart.Even)]
    public void ABareBandwidthIsFittedWithinItsBound(LandscapePart part)
    {
        var signal = new Signal([0.1, 2.3, 5.9, 6]);
        var curve = Reconstruction.Of(signal.At, Spectrum.UpTo(6), 1, new() { Part = part, Window = 2 });
        Assert.InRange(curve.BiasBound(1), 1e-16, 1e-12);
        Assert.InRange(curve.Shifts.Length, 12, 45);
        Assert.Empty(curve.Series);
        Assert.Throws<InputException>(() => curve.BiasBound(4));
        AssertPart(signal, curve, part, Across(1.8, 20), 6, 1e-11);
        Assert.Throws<InputException>(() => curve.Value(3.1));
    }

    [Theory]
    [InlineData(LandscapePart.Full, -1.0, -0.3, 0.2, 0.9, 1.7)]
    [InlineData(LandscapePart.Full, -1.0, -0.3, 0.2, 0.9, 1.7, 2.0, 2.5)]
    [InlineData(LandscapePart.Odd, 0.4, 1.1)]
    [InlineData(LandscapePart.Even, 0.0, 0.4, 1.1)]
    public void ChosenPointsGiveTheFourierCoefficients(LandscapePart part, params double[] shifts)
    {
        var curve = Reconstruction.Of(
            x => 0.5 + Math.Cos(x) - (2 * Math.Sin(2.5 * x)),
            Spectrum.Of(1, 2.5),
            0,
            new() { Part = part, Shifts = shifts }
        );
        var even = part == LandscapePart.Odd ? 0 : 1;
        var odd = part == LandscapePart.Even ? 0 : 1;
        Close.Equal(
            [0, 0.5 * even, 0, 1, even, 0, 2.5, 0, -2 * odd],
            curve.Series.SelectMany(term => new[] { term.Frequency, term.Cosine, term.Sine }),
            1e-13
        );
        Assert.Equal(4 * Math.PI, curve.Period!.Value, 1e-13);
    }

    [Theory]
    [InlineData("at least 3", LandscapePart.Full, 0.0, 1.0, 1.0)]
    [InlineData("singular", LandscapePart.Full, 0.0, 1.0, Math.Tau)]
    [InlineData("singular", LandscapePart.Odd, Math.PI)]
    [InlineData("NaN", LandscapePart.Odd, double.NaN)]
    public void PointsThatDoNotFixTheFunctionAreRefused(string cause, LandscapePart part, params double[] shifts) =>
        Assert.Contains(
            cause,
            Assert
                .Throws<InputException>(() =>
                    Reconstruction.Of(Math.Sin, Spectrum.Of(1), 0, new() { Part = part, Shifts = shifts })
                )
                .Message,
            StringComparison.Ordinal
        );

    [Fact]
    public void NoPointOfAFineGridBeatsTheExtrema()
    {
        for (var seed = 0; seed < 60; seed++)
        {
            var listed =
                seed % 3 == 0
                    ? Spectrum.Equidistant(1 + (seed / 3), 1)
                    : Spectrum.Of(1, Math.Sqrt(2 + seed), 0.37 * seed);
            var signal = new Signal(listed.Frequencies, seed);
            var curve = Reconstruction.Of(signal.At, seed % 3 == 2 ? Spectrum.UpTo(listed.Bandwidth) : listed, 0.7);
            var values = Across(curve.Window, 2000).Select(shift => signal.At(0.7 + shift)).ToArray();
            var low = curve.Minimum();
            var high = curve.Maximum();
            Assert.True(low.Value <= values.Min() + 1e-11 && high.Value >= values.Max() - 1e-11);
            Close.Equal([low.Value, high.Value], [signal.At(low.At), signal.At(high.At)], 1e-11);
            Assert.True(Math.Abs(signal.Derivative(1, low.At)) < 1e-9 || Math.Abs(low.At - 0.7) > curve.Window - 1e-9);
        }
    }

    [Fact]
    public void HundredsOfMultiplesWithGapsStillGiveASeries()
    {
        var spectrum = Spectrum.Of(Enumerable.Range(1, 400).Where(l => l % 4 != 1).Select(l => 0.5 * l));
        var signal = new Signal(spectrum.Frequencies);
        var curve = Reconstruction.Of(signal.At, spectrum);
        Assert.Equal(401, curve.Series.Length);
        Assert.Equal(signal.At(17.3), curve.Value(17.3), 1e-12);
    }

    [Fact]
    public void OfEqualMinimaTheNearestIsTaken()
    {
        Assert.Equal(
            Math.PI / 3,
            Reconstruction.Of(x => Math.Cos(3 * x), Spectrum.Of(1, 2, 3), 0.2).Minimum().At,
            1e-12
        );
        Assert.Equal(0.2, Reconstruction.Of(_ => 5, Spectrum.Of(1, 2, 3), 0.2).Minimum().At);
        Assert.Equal(
            0,
            Reconstruction.Of(x => Math.Pow(Math.Sin(x / 2), 12), Spectrum.Equidistant(6, 1), 2).Minimum().Value,
            1e-13
        );
    }

    private static IEnumerable<double> Across(double window, int steps) =>
        Enumerable.Range(-steps, (2 * steps) + 1).Select(i => window * i / steps);

    /// <summary>At each shift, the curve has the derivatives of order 0 to 3 of this part of the signal.</summary>
    private static void AssertPart(
        Signal signal,
        Reconstruction curve,
        LandscapePart part,
        IEnumerable<double> shifts,
        double bandwidth,
        double tolerance
    )
    {
        var cases = shifts.SelectMany(shift => Enumerable.Range(0, 4).Select(order => (shift, order)));
        foreach (var (shift, order) in cases)
        {
            var ahead = signal.Derivative(order, curve.Centre + shift);
            var behind = Math.Pow(-1, order) * signal.Derivative(order, curve.Centre - shift);
            var expected = part switch
            {
                LandscapePart.Full => ahead,
                LandscapePart.Odd => (ahead - behind) / 2,
                _ => (ahead + behind) / 2,
            };
            var context = Invariant($"order {order} at {shift}, Ω = {bandwidth}:");
            Close.Equal(
                [expected],
                [curve.Derivative(curve.Centre + shift, order)],
                tolerance * Math.Pow(bandwidth, order),
                context
            );
        }
    }
}
