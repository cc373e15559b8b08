using System.Runtime.CompilerServices;

namespace ShiftRules.Simulation.MatrixProduct;

/// <summary>
/// M = L Q + R, where Q has orthonormal rows and the rest R is small. Gram-Schmidt takes the longest remaining row
/// each time, and stops as soon as the rest is small enough. It takes the place of a singular value decomposition: it
/// may keep a few more rows, but it knows ‖R‖ just as exactly and costs only rows × columns × rank.
/// </summary>
/// <param name="Coefficients">L.</param>
/// <param name="Basis">Q, which has at least one row.</param>
/// <param name="Discarded">The Frobenius norm of R, or 0 if that is rounding.</param>
internal readonly record struct PivotedLq(ComplexMatrix Coefficients, ComplexMatrix Basis, double Discarded)
{
    /// <summary>A rest of up to this fraction of the matrix's norm is rounding.</summary>
    public const double Rounding = 1e-14;

    /// <summary>A row whose squared length falls below this fraction has lost digits of its orthogonality.</summary>
    private const double Cancellation = 0.25;

    /// <summary>Lengths this close count as equal, so that rounding does not decide between symmetric rows.</summary>
    private const double Tie = 0.999;

    /// <param name="matrix">M.</param>
    /// <param name="allowed">The norm that R may have. Rounding is always allowed.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static PivotedLq Of(ComplexMatrix matrix, double allowed = 0)
    {
        var rest = new ComplexMatrix(matrix.Rows, matrix.Columns, [.. matrix.Entries]);
        var squares = new double[matrix.Rows];
        for (var row = 0; row < squares.Length; row++)
        {
            squares[row] = ComplexKernels.SquaredNorm(rest.Row(row));
        }

        double[] originalSquares = [.. squares];
        var remaining = Sum(squares);
        var rounding = Rounding * Rounding * remaining;
        var enough = Math.Max(rounding, allowed * allowed);
        var fullRank = Math.Min(matrix.Rows, matrix.Columns);
        var coefficients = new ComplexMatrix(matrix.Rows, fullRank);
        var basis = new ComplexMatrix(fullRank, matrix.Columns);
        var rank = 0;
        while (rank < fullRank && remaining > (rank == 0 ? 0 : enough))
        {
            var pivot = Longest(squares);
            var before = squares[pivot];
            if (before < Cancellation * originalSquares[pivot])
            {
                for (var k = 0; k < rank; k++)
                {
                    squares[pivot] = Project(rest, pivot, basis, k, coefficients);
                }
            }

            // A row that has shrunk again was mostly rounding, and must compete anew.
            if (squares[pivot] >= Cancellation * before)
            {
                var length = Math.Sqrt(squares[pivot]);
                ComplexKernels.AddScaled(basis.Row(rank), 1 / length, rest.Row(pivot));
                coefficients[pivot, rank] = length;
                squares[pivot] = 0;
                for (var row = 0; row < squares.Length; row++)
                {
                    squares[row] = squares[row] == 0 ? 0 : Project(rest, row, basis, rank, coefficients);
                }

                rank++;
            }

            remaining = Sum(squares);
        }

        if (rank == 0)
        {
            basis[0, 0] = 1;
            rank = 1;
        }

        var discarded = rank < fullRank && remaining > rounding ? Math.Sqrt(remaining) : 0;
        return new(Corner(coefficients, matrix.Rows, rank), Corner(basis, rank, matrix.Columns), discarded);
    }

    /// <summary>Moves a row's part along row k of Q into L, and gives the squared length that is left.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double Project(ComplexMatrix rest, int row, ComplexMatrix basis, int k, ComplexMatrix coefficients)
    {
        var part = ComplexKernels.Inner(basis.Row(k), rest.Row(row));
        coefficients[row, k] += part;
        return ComplexKernels.AddScaled(rest.Row(row), -part, basis.Row(k));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int Longest(double[] squares)
    {
        var longest = 0;
        for (var row = 1; row < squares.Length; row++)
        {
            longest = Tie * squares[row] > squares[longest] ? row : longest;
        }

        return longest;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double Sum(double[] squares)
    {
        var sum = 0.0;
        foreach (var square in squares)
        {
            sum += square;
        }

        return sum;
    }

    private static ComplexMatrix Corner(ComplexMatrix matrix, int rows, int columns)
    {
        if (rows == matrix.Rows && columns == matrix.Columns)
        {
            return matrix;
        }

        var corner = new ComplexMatrix(rows, columns);
        for (var row = 0; row < rows; row++)
        {
            matrix.Row(row)[..columns].CopyTo(corner.Row(row));
        }

        return corner;
    }
}
