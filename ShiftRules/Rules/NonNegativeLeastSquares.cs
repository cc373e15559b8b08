namespace ShiftRules.Rules;

/// <summary>
/// Solves Ax = b with x ≥ 0 by the active-set method of Lawson and Hanson. Each round takes in the column that helps
/// most, and then gives up those whose weights would turn negative.
/// </summary>
internal static class NonNegativeLeastSquares
{
    /// <summary>
    /// Positive weights for the columns that it leaves chosen in <paramref name="basis"/>, or null if the residual
    /// stays above <paramref name="tolerance"/>.
    /// </summary>
    /// <param name="basis">The system, with no column chosen.</param>
    /// <param name="noise">For each column, the length below which its remainder is only rounding.</param>
    /// <param name="tolerance">The residual at which to stop.</param>
    /// <param name="multiplications">How many are left to spend.</param>
    public static double[]? Solve(ColumnBasis basis, double[] noise, double tolerance, ref long multiplications)
    {
        var maxRounds = 40 + (12 * basis.Rows);
        var x = new List<double>();
        for (var round = 0; basis.Residual > tolerance; round++)
        {
            multiplications -= 4L * basis.Columns * basis.Rows;
            if (MostHelpful(basis, noise) is not { } column || multiplications < 0 || round > maxRounds)
            {
                return null;
            }

            basis.Add(column);
            x.Add(0);
            while (MoveTowards(x, basis.Solve()) is { } blocked)
            {
                basis.RemoveAt(blocked);
                x.RemoveAt(blocked);
            }
        }

        return [.. x];
    }

    /// <summary>
    /// The column that shortens the residual most with a positive weight. Its gain is the residual's component along
    /// the column's remainder. The plain gradient would stall once the residual is near √ε.
    /// </summary>
    private static int? MostHelpful(ColumnBasis basis, double[] noise)
    {
        int? best = null;
        var bestGain = 1e-7 * basis.Residual;
        for (var column = 0; column < basis.Columns; column++)
        {
            var product = basis.DotWithResidual(column);
            if (!(product > 0))
            {
                continue;
            }

            // The margin gives a tie to the earlier column, whatever the rounding.
            var remainder = basis.Remainder(column);
            if (remainder > noise[column] && product > 1.000001 * bestGain * remainder)
            {
                best = column;
                bestGain = product / remainder;
            }
        }

        return best;
    }

    /// <summary>
    /// Moves x towards the goal until a weight reaches zero, and returns its position; or null on arrival.
    /// </summary>
    private static int? MoveTowards(List<double> x, double[] goal)
    {
        int? blocked = null;
        var fraction = 1.0;
        for (var i = 0; i < goal.Length; i++)
        {
            var zeroAt = x[i] <= 0 ? 0 : x[i] / (x[i] - goal[i]);
            if (goal[i] <= 0 && zeroAt <= fraction)
            {
                blocked = i;
                fraction = zeroAt;
            }
        }

        for (var i = 0; i < goal.Length; i++)
        {
            x[i] = blocked is null ? goal[i] : x[i] + (fraction * (goal[i] - x[i]));
        }

        return blocked;
    }
}
