using System.Numerics;

namespace ShiftRules.Simulation.MatrixProduct;

/// <summary>A dense matrix, stored row by row. Only its maker writes to it. Equal by reference.</summary>
internal sealed class ComplexMatrix(int rows, int columns, Complex[] entries)
{
    /// <summary>A matrix of zeros.</summary>
    public ComplexMatrix(int rows, int columns)
        : this(rows, columns, new Complex[rows * columns]) { }

    public int Rows => rows;

    public int Columns => columns;

    public Complex[] Entries => entries;

    public ref Complex this[int row, int column] => ref entries[(row * columns) + column];

    public static ComplexMatrix Identity(int size)
    {
        var identity = new ComplexMatrix(size, size);
        for (var i = 0; i < size; i++)
        {
            identity[i, i] = 1;
        }

        return identity;
    }

    public Span<Complex> Row(int row) => entries.AsSpan(row * columns, columns);

    /// <summary>The same entries in the same order, cut into this many rows.</summary>
    public ComplexMatrix Reshaped(int newRows) => new(newRows, entries.Length / newRows, entries);

    /// <summary>A B, for this matrix A.</summary>
    public ComplexMatrix Times(ComplexMatrix right) => ComplexKernels.Multiply(this, isAdjoint: false, right);

    /// <summary>A† B, for this matrix A.</summary>
    public ComplexMatrix AdjointTimes(ComplexMatrix right) => ComplexKernels.Multiply(this, isAdjoint: true, right);

    /// <summary>A + factor × B, for this matrix A.</summary>
    public ComplexMatrix Plus(Complex factor, ComplexMatrix other)
    {
        var sum = new ComplexMatrix(rows, columns, [.. entries]);
        ComplexKernels.AddScaled(sum.Entries, factor, other.Entries);
        return sum;
    }

    public ComplexMatrix Scaled(Complex factor)
    {
        var scaled = new ComplexMatrix(rows, columns);
        ComplexKernels.AddScaled(scaled.Entries, factor, entries);
        return scaled;
    }

    public ComplexMatrix Transposed()
    {
        var transposed = new ComplexMatrix(columns, rows);
        for (var row = 0; row < rows; row++)
        {
            for (var column = 0; column < columns; column++)
            {
                transposed[column, row] = this[row, column];
            }
        }

        return transposed;
    }

    /// <summary>Σ |A_ij|², the square of the Frobenius norm.</summary>
    public double SquaredNorm() => ComplexKernels.SquaredNorm(entries);
}
