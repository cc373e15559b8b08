using MathNet.Numerics.LinearAlgebra;
using ShiftRules.Optimizers;

namespace ShiftRules.Tests.Optimizers;

public class TrustRegionTests
{
    [Theory]
    [InlineData(1, 2, 2, 4, 10)]
    [InlineData(1, 2, 2, 4, 0.3)]
    [InlineData(1, 0, 2, 0, 5)]
    [InlineData(1, 1, 0, 0, 2)]
    [InlineData(0, 0, 1, -1, 0.5)]
    [InlineData(1, 0, 1, -1, 3)]
    [InlineData(1, 1e-9, 1, -1, 3)]
    [InlineData(0, 0, 0, 0, 1)]
    public void BothMinimisersMatchASearchOfTheDisc(double g0, double g1, double h0, double h1, double radius)
    {
        // The model is g·s + s·Hs / 2, with a diagonal H.
        double Model(double[] s, double[] gradient)
        {
            gradient[0] = g0 + (h0 * s[0]);
            gradient[1] = g1 + (h1 * s[1]);
            return (g0 * s[0]) + (g1 * s[1]) + (((h0 * s[0] * s[0]) + (h1 * s[1] * s[1])) / 2);
        }

        var disc =
            from ring in Enumerable.Range(0, 101)
            from ray in Enumerable.Range(0, 200)
            let distance = radius * ring / 100
            select new[] { distance * double.CosPi(ray / 100.0), distance * double.SinPi(ray / 100.0) };
        var searched = disc.Min(point => Model(point, new double[2]));
        var quadratic = TrustRegion.Quadratic([g0, g1], Matrix<double>.Build.DenseOfDiagonalArray([h0, h1]), 0);
        var smooth = TrustRegion.Smooth(Model, size: 2, starts: 1, margin: 0, default);
        foreach (var propose in new[] { quadratic, smooth })
        {
            var (step, gain) = propose(radius);
            Assert.InRange(Vectors.Norm(step), 0, radius * (1 + 1e-12));
            Assert.Equal(-Model(step, new double[2]), gain, 1e-8);
            Assert.True(-gain <= searched + 1e-8);
        }
    }
}
