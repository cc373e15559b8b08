using ShiftRules.Plans;

namespace ShiftRules.Simulation.Execution;

/// <summary>
/// Exact binomial draws for up to 2^53 trials. MathNet's takes a 32-bit count and time in proportion to it.
/// </summary>
internal static class Binomial
{
    public static long Draw(SeededRandom random, long trials, double chance)
    {
        if (trials == 0 || chance <= 0)
        {
            return 0;
        }

        if (chance > 0.5)
        {
            return trials - Draw(random, trials, 1 - chance);
        }

        if (trials * chance < 40)
        {
            return ByInversion(random, trials, chance);
        }

        // The k-th smallest of n uniforms is Beta(k, n + 1 - k). With k near the mean, the trials that are
        // left to decide have a mean of about its square root.
        var k = (long)(trials * chance);
        var below = Gamma(random, k);
        var cut = below / (below + Gamma(random, trials + 1 - k));
        return cut <= chance
            ? k + Draw(random, trials - k, (chance - cut) / (1 - cut))
            : Draw(random, k - 1, chance / cut);
    }

    /// <summary>Subtracts the chances of 0, 1, 2, ... successes from a uniform number until it is used up.</summary>
    private static long ByInversion(SeededRandom random, long trials, double chance)
    {
        var odds = chance / (1 - chance);
        var mass = Math.Exp(trials * LogOfOneMinus(chance));
        long count = 0;
        for (var rest = random.NextDouble(); rest >= mass && count < trials && mass > 1e-40; count++)
        {
            rest -= mass;
            mass *= odds * (trials - count) / (count + 1);
        }

        return count;
    }

    /// <summary>ln(1 - p), by its series where 1 - p would lose digits.</summary>
    private static double LogOfOneMinus(double p) =>
        p < 1e-4 ? -p * (1 + (p * (0.5 + (p * ((1.0 / 3) + (p / 4)))))) : Math.Log(1 - p);

    /// <summary>Marsaglia and Tsang's method, for a shape of at least 1.</summary>
    private static double Gamma(SeededRandom random, double shape)
    {
        var d = shape - (1.0 / 3);
        while (true)
        {
            // A normal number by Box and Muller's method, divided by √(9d). The candidate is d (1 + t)³.
            var t =
                Math.Sqrt(-2 * Math.Log(1 - random.NextDouble()) / (9 * d)) * Math.Cos(Math.Tau * random.NextDouble());

            // ln(1 + t) less its first three terms. The series avoids a cancellation that a large d would magnify.
            var tail =
                Math.Abs(t) < 1e-3
                    ? t * t * t * t * (-0.25 + (t * (0.2 - (t / 6))))
                    : Math.Log(1 + t) - (t * (1 - (t * (0.5 - (t / 3)))));
            if (t > -1 && random.NextDouble() < Math.Exp(3 * d * tail))
            {
                return d * (1 + t) * (1 + t) * (1 + t);
            }
        }
    }
}
