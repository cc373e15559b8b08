using MathNet.Numerics.LinearAlgebra;
using ShiftRules.Plans;
using ShiftRules.Spectra;
using static ShiftRules.Optimizers.Vectors;

namespace ShiftRules.Optimizers;

/// <summary>A step, and how far a model says it lowers the cost.</summary>
internal readonly record struct Proposal(double[] Step, double Gain);

/// <summary>Minimisers of local models within a ball. Each takes the ball's radius.</summary>
internal static class TrustRegion
{
    /// <summary>
    /// For g·s + s·Hs / 2, the step -(H + μ)⁻¹g with the least μ ≥ 0 that keeps H + μ positive and the step inside. Where g is
    /// orthogonal to a direction of negative curvature, as at a saddle, the step follows that direction to the boundary.
    /// </summary>
    /// <param name="gradient">The vector g.</param>
    /// <param name="hessian">The symmetric matrix H, which may be singular.</param>
    /// <param name="noise">An eigenvalue within this of zero tells nothing, and counts as a third of it.</param>
    public static Func<double, Proposal> Quadratic(double[] gradient, Matrix<double> hessian, double noise)
    {
        var (eigenvalues, axes) = Decompose(hessian);
        var floor = Math.Max(Math.Max(noise, 1e-11 * eigenvalues.AbsoluteMaximum()), 1e-100 * Norm(gradient));
        var curvatures = eigenvalues.Map(
            value => Math.Abs(value) > floor ? value : Math.Max(floor / 3, 1e-300),
            Zeros.Include
        );
        var (slopes, lowest) = (
            axes.TransposeThisAndMultiply(Vector<double>.Build.Dense(gradient)),
            curvatures.MinimumIndex()
        );
        var shifted = curvatures - Math.Min(0, curvatures[lowest]);
        Vector<double> Step(double extra) =>
            slopes.Map2(
                (slope, curvature) => curvature + extra > 0 ? -slope / (curvature + extra) : 0,
                shifted,
                Zeros.Include
            );
        return radius =>
        {
            var (low, high) = (0.0, slopes.L2Norm() / radius);
            for (var round = 0; round < 100; round++)
            {
                var middle = (low + high) / 2;
                (low, high) = Step(middle).L2Norm() > radius ? (middle, high) : (low, middle);
            }

            var step = Step(high);
            if (curvatures[lowest] < 0)
            {
                var rest = Math.Max(0, (radius * radius) - step.DotProduct(step)) + (step[lowest] * step[lowest]);
                step[lowest] = slopes[lowest] > 0 ? -Math.Sqrt(rest) : Math.Sqrt(rest);
            }

            return new((axes * step).ToArray(), -step.DotProduct(slopes + (step.PointwiseMultiply(curvatures) / 2)));
        };
    }

    /// <summary>For any smooth model, the best of the descents from the centre and from <paramref name="starts"/> other points.</summary>
    /// <param name="model">Takes a step, overwrites its second argument with the gradient, and returns the change in cost.</param>
    /// <param name="size">The number of parameters.</param>
    /// <param name="starts">One is enough to leave a saddle; a global model needs more.</param>
    /// <param name="margin">By how much another start must beat the descent from the centre, which ends nearest.</param>
    /// <param name="cancellationToken">Stops the work.</param>
    public static Func<double, Proposal> Smooth(
        Func<double[], double[], double> model,
        int size,
        int starts,
        double margin,
        CancellationToken cancellationToken
    ) =>
        radius =>
        {
            // The ball is the shadow of a sphere with one more dimension, s = radius × z[..size] / |z|, so the search in z is free.
            double[] Step(double[] z) => Times(radius / Norm(z), z[..size]);
            var slopes = new double[size];
            double Free(double[] z, double[] gradient)
            {
                var (change, length) = (model(Step(z), slopes), Norm(z));
                slopes.CopyTo(gradient, 0);
                gradient[size] = 0;
                PortableVectors.Mix(
                    radius / length,
                    gradient,
                    -radius * PortableVectors.Dot(gradient, z) / Math.Pow(length, 3),
                    z
                );
                return change;
            }

            var (random, best) = (new SeededRandom(1), new Proposal(new double[size], 0));
            for (var start = 0; start <= starts; start++)
            {
                double[] heading = [.. Enumerable.Range(0, size).Select(_ => random.NextDouble() - 0.5)];
                var (sin, cos) = Math.SinCos(Math.PI / 2 * start / (starts + 1));
                var z = Times(Math.Max(radius, 1), [.. Times(sin / Norm(heading), heading), cos]);
                var gain = -Lbfgs.Minimize(Free, z, 400, 1e-8, cancellationToken).Value;
                best = start == 0 || gain > best.Gain + margin ? new(Step(z), gain) : best;
            }

            return best;
        };
}
