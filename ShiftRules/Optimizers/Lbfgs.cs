using ShiftRules.Spectra;

namespace ShiftRules.Optimizers;

/// <summary>
/// Limited-memory BFGS for classical models. MathNet's throws when it runs out of iterations or its line search fails;
/// both are normal here, where any improvement is of use.
/// </summary>
internal static class Lbfgs
{
    /// <summary>How many of the latest steps make up the estimate of the Hessian.</summary>
    private const int Memory = 6;

    /// <summary>The line search gives up below this fraction of a whole step.</summary>
    private const double ShortestLength = 1e-8;

    /// <summary>
    /// Moves <paramref name="point"/> downhill, and returns the value there and the number of evaluations.
    /// </summary>
    /// <param name="function">
    /// Takes a point, overwrites its second argument with the gradient, and returns the value.
    /// </param>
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
        var gradient = new double[point.Length];
        var trial = new double[point.Length];
        var trialGradient = new double[point.Length];
        var uphill = new double[point.Length];
        var secants = new List<Secant>();
        var value = function(point, gradient);
        var used = 1;
        var goal = reduction * reduction * PortableVectors.Dot(gradient, gradient);

        // Shortens the step until it gains a little of what its slope promises. Null if none does.
        double? SearchLine()
        {
            var slope = PortableVectors.Dot(gradient, uphill);
            for (var length = 1.0; length >= ShortestLength; length /= 4)
            {
                point.CopyTo(trial, 0);
                PortableVectors.Mix(1, trial, -length, uphill);
                var trialValue = function(trial, trialGradient);
                used++;
                if (trialValue < value - (2.5e-5 * length * slope))
                {
                    return trialValue;
                }
            }

            return null;
        }

        while (used < evaluations && PortableVectors.Dot(gradient, gradient) > goal)
        {
            cancellationToken.ThrowIfCancellationRequested();
            Precondition(gradient, secants, uphill);
            if (SearchLine() is not { } lowerValue)
            {
                break;
            }

            Remember(secants, point, trial, gradient, trialGradient);
            trial.CopyTo(point, 0);
            trialGradient.CopyTo(gradient, 0);
            value = lowerValue;
        }

        return (value, used);
    }

    /// <summary>Adds a step to the memory. One that found no positive curvature clears the memory instead.</summary>
    private static void Remember(
        List<Secant> secants,
        double[] point,
        double[] nextPoint,
        double[] gradient,
        double[] nextGradient
    )
    {
        // A full memory gives up its oldest arrays to be used again.
        var isFull = secants.Count == Memory;
        var step = isFull ? secants[0].Step : new double[point.Length];
        var change = isFull ? secants[0].GradientChange : new double[point.Length];
        if (isFull)
        {
            secants.RemoveAt(0);
        }

        for (var i = 0; i < point.Length; i++)
        {
            step[i] = nextPoint[i] - point[i];
            change[i] = nextGradient[i] - gradient[i];
        }

        var product = PortableVectors.Dot(step, change);
        if (product > 0)
        {
            secants.Add(new(step, change, product));
        }
        else
        {
            secants.Clear();
        }
    }

    /// <summary>The two-loop recursion: it writes the estimate of the inverse Hessian, times the gradient.</summary>
    private static void Precondition(double[] gradient, List<Secant> secants, double[] result)
    {
        gradient.CopyTo(result, 0);
        Span<double> weights = stackalloc double[Memory];
        for (var i = secants.Count - 1; i >= 0; i--)
        {
            weights[i] = PortableVectors.Dot(secants[i].Step, result) / secants[i].Product;
            PortableVectors.Mix(1, result, -weights[i], secants[i].GradientChange);
        }

        // The estimate starts from (s·y / y·y) I for the last step. With no memory, the step has the length 1/4.
        var scale = secants is [.., var last]
            ? last.Product / PortableVectors.Dot(last.GradientChange, last.GradientChange)
            : 0.25 / Math.Sqrt(PortableVectors.Dot(gradient, gradient));
        PortableVectors.Mix(scale, result, 0, gradient);
        for (var i = 0; i < secants.Count; i++)
        {
            var correction = PortableVectors.Dot(secants[i].GradientChange, result) / secants[i].Product;
            PortableVectors.Mix(1, result, weights[i] - correction, secants[i].Step);
        }
    }

    /// <summary>A step s, the change y of the gradient along it, and their product s·y.</summary>
    private readonly record struct Secant(double[] Step, double[] GradientChange, double Product);
}
