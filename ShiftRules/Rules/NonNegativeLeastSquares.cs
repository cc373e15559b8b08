namespace ShiftRules.Rules;

/// <summary>Solves Ax = b with x ≥ 0 by the active-set method of Lawson and Hanson.</summary>
internal static class NonNegativeLeastSquares
{
    /// <summary>
    /// Positive weights for the columns that it leaves chosen in <paramref name="basis"/>, or null if the residual
    /// stays above <paramref name="tolerance"/>.
    /// </summary>
    /// <param name="basis">The system, with no column chosen.</param>
    /// <param name="noise">For each column, the length below which its remainder is only rounding.</param>
    /// <param name="tolerance">The residual at which to stop.</param>
    /// <param name="budget">The multiplications left to spend.</param>
    public static double[]? Solve(ColumnBasis basis, double[] noise, double tolerance, ref long budget)
    {
        var x = new List<double>();
        for (var step = 0; basis.Residual > tolerance; step++)
        {
            budget -= 4L * basis.Columns * basis.Rows;
            var best = Steepest(basis, noise);
            if (best < 0 || budget < 0 || step > 40 + (12 * basis.Rows))
            {
                return null;
            }

            basis.Add(best);
            x.Add(0);
            while (Advance(x, basis.Solve()) is >= 0 and var blocked)
            {
                basis.RemoveAt(blocked);
                x.RemoveAt(blocked);
            }
        }

        return [.. x];
    }

    /// <summary>The column that shortens the residual most with a positive weight. The plain gradient would stall at √ε.</summary>
    private static int Steepest(ColumnBasis basis, double[] noise)
    {
        var (best, most) = (-1, 1e-7 * basis.Residual);
        for (var j = 0; j < basis.Columns; j++)
        {
            if (
                basis.Pull(j) is > 0 and var pull
                && basis.Remainder(j) is var length
                && length > noise[j]
                && pull > 1.000001 * most * length
            )
            {
                (best, most) = (j, pull / length);
            }
        }

        return best;
    }

    /// <summary>Moves x towards the goal until a weight reaches zero, and returns its position; or -1 on arrival.</summary>
    private static int Advance(List<double> x, double[] goal)
    {
        var (blocked, fraction) = (-1, 1.0);
        for (var i = 0; i < goal.Length; i++)
        {
            if (goal[i] <= 0 && (x[i] <= 0 ? 0 : x[i] / (x[i] - goal[i])) is var reach && reach <= fraction)
            {
                (blocked, fraction) = (i, reach);
            }
        }

        for (var i = 0; i < goal.Length; i++)
        {
            x[i] = blocked < 0 ? goal[i] : x[i] + (fraction * (goal[i] - x[i]));
        }

        return blocked;
    }
}
