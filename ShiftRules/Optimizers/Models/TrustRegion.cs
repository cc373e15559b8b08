using MathNet.Numerics.LinearAlgebra;
using ShiftRules.Plans;
using ShiftRules.Spectra;
using static ShiftRules.Optimizers.Vectors;

namespace ShiftRules.Optimizers;

/// <summary>A step, and how far a model says it lowers the cost function.</summary>
internal readonly record struct Proposal(double[] Step, double Gain);

/// <summary>Minimisers of local models within a ball. Each takes the ball's radius.</summary>
internal static class TrustRegion
{
    /// <summary>
    /// For g·s + s·Hs / 2, the step -(H + μ)⁻¹g with the least μ ≥ 0 that keeps H + μ positive and the step inside.
    /// Where g is orthogonal to a direction of negative curvature, as at a saddle, the step follows that direction to
    /// the boundary.
    /// </summary>
    /// <param name="gradient">The vector g.</param>
    /// <param name="hessian">The symmetric matrix H, which may be singular.</param>
    /// <param name="noise">An eigenvalue within this of zero tells nothing, and counts as a third of it.</param>
    public static Func<double, Proposal> Quadratic(double[] gradient, Matrix<double> hessian, double noise)
    {
        var (eigenvalues, eigenvectors) = Decompose(hessian);
        var floor = Math.Max(Math.Max(noise, 1e-11 * eigenvalues.AbsoluteMaximum()), 1e-100 * Norm(gradient));
        var curvatures = eigenvalues.Map(
            value => Math.Abs(value) > floor ? value : Math.Max(floor / 3, 1e-300),
            Zeros.Include
        );
        var slopes = eigenvectors.TransposeThisAndMultiply(Vector<double>.Build.Dense(gradient));
        return radius =>
        {
            var step = DiagonalStep(slopes, curvatures, radius);
            var change = step.DotProduct(slopes + (step.PointwiseMultiply(curvatures) / 2));
            return new((eigenvectors * step).ToArray(), -change);
        };
    }

    /// <summary>
    /// For any smooth model, the best of the descents from the centre and from <paramref name="starts"/> other points.
    /// </summary>
    /// <param name="model">
    /// Takes a step, overwrites its second argument with the gradient, and returns the change in cost.
    /// </param>
    /// <param name="size">The number of parameters.</param>
    /// <param name="starts">One is enough to leave a saddle; a global model needs more.</param>
    /// <param name="margin">
    /// By how much another start must beat the descent from the centre, which ends nearest.
    /// </param>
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
            // The ball is the shadow of a sphere with one more dimension. So the step s = radius × z[..size] / |z| is
            // inside it for every z, and the search over z needs no constraint.
            double[] StepAt(double[] z) => Times(radius / Norm(z), z[..size]);
            var slopes = new double[size];
            double ModelOfZ(double[] z, double[] gradient)
            {
                var change = model(StepAt(z), slopes);
                var length = Norm(z);

                // By the chain rule the gradient in z is radius × (g / |z| - (g·z) z / |z|³).
                slopes.CopyTo(gradient, 0);
                gradient[size] = 0;
                var radialPart = -radius * PortableVectors.Dot(gradient, z) / Math.Pow(length, 3);
                PortableVectors.Mix(radius / length, gradient, radialPart, z);
                return change;
            }

            var random = new SeededRandom(1);
            var best = new Proposal(new double[size], 0);
            for (var start = 0; start <= starts; start++)
            {
                // The starts lie in random directions, ever further from the centre.
                double[] heading = [.. Enumerable.Range(0, size).Select(_ => random.NextDouble() - 0.5)];
                var (sin, cos) = Math.SinCos(Math.PI / 2 * start / (starts + 1));
                var z = Times(Math.Max(radius, 1), [.. Times(sin / Norm(heading), heading), cos]);
                var gain = -Lbfgs.Minimize(ModelOfZ, z, evaluations: 400, reduction: 1e-8, cancellationToken).Value;
                if (start == 0 || gain > best.Gain + margin)
                {
                    best = new(StepAt(z), gain);
                }
            }

            return best;
        };

    /// <summary>The step of <see cref="Quadratic"/> in the eigenbasis of H, found by bisection on μ.</summary>
    private static Vector<double> DiagonalStep(Vector<double> slopes, Vector<double> curvatures, double radius)
    {
        var lowest = curvatures.MinimumIndex();
        var nonNegative = curvatures - Math.Min(0, curvatures[lowest]);
        Vector<double> StepFor(double damping) =>
            slopes.Map2(
                (slope, curvature) => curvature + damping > 0 ? -slope / (curvature + damping) : 0,
                nonNegative,
                Zeros.Include
            );

        var tooLittle = 0.0;
        var enough = slopes.L2Norm() / radius;
        for (var halving = 0; halving < 100; halving++)
        {
            var middle = (tooLittle + enough) / 2;
            if (StepFor(middle).L2Norm() > radius)
            {
                tooLittle = middle;
            }
            else
            {
                enough = middle;
            }
        }

        // Along a negative curvature the model falls for ever, so that entry takes all the room that is left.
        var step = StepFor(enough);
        if (curvatures[lowest] < 0)
        {
            var roomSquared = Math.Max(0, (radius * radius) - step.DotProduct(step)) + (step[lowest] * step[lowest]);
            step[lowest] = slopes[lowest] > 0 ? -Math.Sqrt(roomSquared) : Math.Sqrt(roomSquared);
        }

        return step;
    }
}
