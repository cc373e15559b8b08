namespace ShiftRules.Plans.Sampling;

/// <summary>One circuit's part in one number's variance, if the circuit gets a single shot.</summary>
internal readonly record struct VarianceContribution(int Circuit, double Variance);

/// <summary>Splits shots over circuits. A number's variance is the sum of its loads, each divided by its circuit's shots.</summary>
internal static class ShotSplit
{
    /// <summary>The fewest shots for a circuit: a variance takes two.</summary>
    public const int Least = 2;

    /// <summary>The proportions that minimise the sum of the numbers' variances, each counted by its importance.</summary>
    public static double[] Proportions(VarianceContribution[][] loads, IReadOnlyList<double> importance, int circuits)
    {
        var squares = new double[circuits];
        for (var f = 0; f < loads.Length; f++)
        {
            foreach (var (circuit, variance) in loads[f])
            {
                squares[circuit] += importance[f] * variance;
            }
        }

        return Array.ConvertAll(squares, Math.Sqrt);
    }

    /// <summary>Nearly the fewest shots, not yet whole, that keep each number's variance within its allowance.</summary>
    public static double[] Needed(VarianceContribution[][] loads, double[] allowances, int circuits)
    {
        // The optimum is the best split for some importances (the Lagrange multipliers). These start at the exact ones
        // for numbers that share no circuit, and each step raises those of the numbers that fall short.
        double[] importance =
        [
            .. loads.Select((own, f) => Math.Pow(own.Sum(load => Math.Sqrt(load.Variance)) / allowances[f], 2)),
        ];
        for (var step = 0; ; step++)
        {
            var shots = Proportions(loads, importance, circuits);
            double[] excess =
            [
                .. loads.Select(
                    (own, f) =>
                        own.Sum(load => shots[load.Circuit] > 0 ? load.Variance / shots[load.Circuit] : 0)
                        / allowances[f]
                ),
            ];
            if (step == 24 || Array.TrueForAll(excess, ratio => ratio == 0 || Math.Abs(ratio - 1) < 1e-3))
            {
                var needed = new double[circuits];
                for (var f = 0; f < loads.Length; f++)
                {
                    foreach (var (circuit, _) in loads[f])
                    {
                        needed[circuit] = Math.Max(needed[circuit], shots[circuit] * excess[f]);
                    }
                }

                return needed;
            }

            importance = [.. importance.Select((weight, f) => weight * excess[f])];
        }
    }

    /// <summary>Whole shots that add up to the total, at least <see cref="Least"/> each, and otherwise in these proportions.</summary>
    public static long[] Apportion(double[] proportions, long total)
    {
        // Circuits whose share falls below the least get the least, which lowers the share of the others.
        var sorted = proportions.Order().ToArray();
        var (rest, floored) = (sorted.Sum(), 0);
        for (
            ;
            floored < sorted.Length - 1 && sorted[floored] * (total - ((double)Least * floored)) < Least * rest;
            floored++
        )
        {
            rest -= sorted[floored];
        }

        var scale = (total - ((double)Least * floored)) / sorted.Skip(floored).Sum();
        var extras = Array.ConvertAll(proportions, share =>
            double.IsFinite(scale) ? Math.Max(0, (scale * share) - Least) : 1
        );
        var (shots, spare, all) = (
            new long[proportions.Length],
            total - ((long)Least * proportions.Length),
            extras.Sum()
        );
        var (sum, given) = (0.0, 0L);
        for (var c = 0; c < shots.Length; c++)
        {
            sum += extras[c];
            var upTo =
                c == shots.Length - 1 ? spare
                : all > 0 ? Math.Clamp((long)Math.Round(sum / all * spare), given, spare)
                : 0;
            (shots[c], given) = (Least + upTo - given, upTo);
        }

        return shots;
    }
}
