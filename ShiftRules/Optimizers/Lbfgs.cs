using ShiftRules.Spectra;

namespace ShiftRules.Optimizers;

/// <summary>
/// Limited-memory BFGS for classical models. MathNet's throws when it runs out of iterations or its line search fails;
/// both are normal here, where any improvement is of use.
/// </summary>
internal static class Lbfgs
{
    private const int Memory = 6;

    /// <summary>Moves <paramref name="point"/> downhill, and returns the value there and the number of evaluations.</summary>
    /// <param name="function">Takes a point, overwrites its second argument with the gradient, and returns the value.</param>
    /// <param name="point">The start, and then the result.</param>
    /// <param name="evaluations">The most calls of the function.</param>
    /// <param name="reduction">Stops once the gradient has shrunk by this factor.</param>
    /// <param name="cancellationToken">Stops the work.</param>
    public static (double Value, int Evaluations) Minimize(
        Func<double[], double[], double> function,
        double[] point,
        int evaluations,
        double reduction,
        CancellationToken cancellationToken
    )
    {
        var n = point.Length;
        var (gradient, trial, trialGradient, direction) = (new double[n], new double[n], new double[n], new double[n]);
        var pairs = new List<(double[] Step, double[] Change, double Product)>();
        var (value, used) = (function(point, gradient), 1);
        var goal = reduction * reduction * PortableVectors.Dot(gradient, gradient);
        while (used < evaluations && PortableVectors.Dot(gradient, gradient) > goal)
        {
            cancellationToken.ThrowIfCancellationRequested();
            Precondition(gradient, pairs, direction);
            var (slope, trialValue) = (PortableVectors.Dot(gradient, direction), double.NaN);
            for (var length = 1.0; !(trialValue < value - (1e-4 * length * slope)); length /= 4)
            {
                if (length < 1e-8)
                {
                    return (value, used);
                }

                point.CopyTo(trial, 0);
                PortableVectors.Mix(1, trial, -length, direction);
                (trialValue, used) = (function(trial, trialGradient), used + 1);
            }

            var (step, change, _) = pairs.Count == Memory ? pairs[0] : (new double[n], new double[n], 0);
            if (pairs.Count == Memory)
            {
                pairs.RemoveAt(0);
            }

            for (var i = 0; i < n; i++)
            {
                (step[i], change[i], point[i], gradient[i]) = (
                    trial[i] - point[i],
                    trialGradient[i] - gradient[i],
                    trial[i],
                    trialGradient[i]
                );
            }

            value = trialValue;
            if (PortableVectors.Dot(step, change) is > 0 and var product)
            {
                pairs.Add((step, change, product));
            }
            else
            {
                pairs.Clear();
            }
        }

        return (value, used);
    }

    /// <summary>The two-loop recursion: the inverse Hessian's estimate times the gradient.</summary>
    private static void Precondition(
        double[] gradient,
        List<(double[] Step, double[] Change, double Product)> pairs,
        double[] result
    )
    {
        gradient.CopyTo(result, 0);
        Span<double> weights = stackalloc double[Memory];
        for (var i = pairs.Count - 1; i >= 0; i--)
        {
            weights[i] = PortableVectors.Dot(pairs[i].Step, result) / pairs[i].Product;
            PortableVectors.Mix(1, result, -weights[i], pairs[i].Change);
        }

        var scale = pairs is [.., var last]
            ? last.Product / PortableVectors.Dot(last.Change, last.Change)
            : 0.25 / Math.Sqrt(PortableVectors.Dot(gradient, gradient));
        PortableVectors.Mix(scale, result, 0, gradient);
        for (var i = 0; i < pairs.Count; i++)
        {
            PortableVectors.Mix(
                1,
                result,
                weights[i] - (PortableVectors.Dot(pairs[i].Change, result) / pairs[i].Product),
                pairs[i].Step
            );
        }
    }
}
