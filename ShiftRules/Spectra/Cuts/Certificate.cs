namespace ShiftRules.Spectra;

/// <summary>
/// Proofs, rounding included, that a symmetric matrix plus a multiple of the identity has no negative eigenvalue.
/// </summary>
internal static class Certificate
{
    /// <summary>
    /// So many rows are solved together, so that each earlier row is read from memory once for them all.
    /// </summary>
    private const int Band = 16;

    /// <summary>
    /// A number s such that A + sI is certainly positive semidefinite, a little above <paramref name="guess"/> if that
    /// is right.
    /// </summary>
    /// <param name="size">The order of A.</param>
    /// <param name="fillRow">Writes row i of A, up to and including the diagonal, into zeros.</param>
    /// <param name="guess">An estimate of -λmin(A).</param>
    /// <param name="margin">What to add to the guess at the first try; positive.</param>
    /// <param name="cancellationToken">Stops the work.</param>
    public static double Shift(
        int size,
        Action<int, double[]> fillRow,
        double guess,
        double margin,
        CancellationToken cancellationToken
    )
    {
        var factor = Enumerable.Range(1, size).Select(length => new double[length]).ToArray();
        while (double.IsFinite(guess + margin))
        {
            var shift = guess + margin;
            if (Factorize(factor, fillRow, shift, cancellationToken) is { } trace)
            {
                // A Cholesky factorisation that ends is the exact one of a matrix within (n + 1) u × trace of the given
                // one, where u is the unit roundoff.
                return shift + ((size + 4) * Adjacency.Epsilon * (trace + Math.Abs(shift)));
            }

            margin *= 8;
        }

        return double.PositiveInfinity;
    }

    /// <summary>The trace of A + shift × I if its Cholesky factorisation ends, or else null.</summary>
    private static double? Factorize(
        double[][] factor,
        Action<int, double[]> fillRow,
        double shift,
        CancellationToken cancellationToken
    )
    {
        var trace = 0.0;
        for (var first = 0; first < factor.Length; first += Band)
        {
            cancellationToken.ThrowIfCancellationRequested();
            var end = Math.Min(first + Band, factor.Length);
            for (var i = first; i < end; i++)
            {
                Array.Clear(factor[i]);
                fillRow(i, factor[i]);
                factor[i][i] += shift;
                trace += factor[i][i];
            }

            // L_ij = (A_ij - Σ_k L_ik L_jk) / L_jj over k < j, and L_jj is the root of that numerator.
            for (var j = 0; j < end; j++)
            {
                for (var i = Math.Max(first, j); i < end; i++)
                {
                    var rest = factor[i][j] - PortableVectors.Dot(factor[i].AsSpan(0, j), factor[j]);
                    if (i == j && !(rest > 0))
                    {
                        return null;
                    }

                    factor[i][j] = i == j ? Math.Sqrt(rest) : rest / factor[j][j];
                }
            }
        }

        return trace;
    }
}
