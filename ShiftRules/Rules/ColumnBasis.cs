using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace ShiftRules.Rules;

/// <summary>
/// A least-squares problem Ax ≈ b whose columns are taken in and out one at a time. It keeps QᵀA and Qᵀb, in which the
/// chosen columns are upper triangular. MathNet's QR can neither pivot nor be updated.
/// </summary>
/// <param name="columns">The columns of A. They are overwritten.</param>
/// <param name="target">The vector b. It is overwritten.</param>
internal sealed class ColumnBasis(double[][] columns, double[] target)
{
    private readonly List<int> _chosen = [];

    /// <summary>The chosen columns, in the order of <see cref="Solve"/>.</summary>
    public IReadOnlyList<int> Chosen => _chosen;

    public int Rows => target.Length;

    public int Columns => columns.Length;

    /// <summary>The length of the least-squares residual.</summary>
    public double Residual => Math.Sqrt(Dot(target, target, _chosen.Count));

    /// <summary>
    /// The length of the part of a column that the chosen ones do not span. It is zero for a chosen one.
    /// </summary>
    public double Remainder(int column) => Math.Sqrt(Dot(columns[column], columns[column], _chosen.Count));

    /// <summary>The inner product of a column with the residual.</summary>
    public double DotWithResidual(int column) => Dot(columns[column], target, _chosen.Count);

    /// <summary>Chooses a column whose <see cref="Remainder"/> is not zero, by a Householder reflection.</summary>
    public void Add(int column)
    {
        // The reflection takes the column's remainder x to d e, with e the next unit vector. Its normal is v = x - d e,
        // and it adds v (v · y) / (d v₀) to any y. The sign of d avoids cancellation in v₀.
        var row = _chosen.Count;
        var normal = columns[column];
        var diagonal = -Math.CopySign(Remainder(column), normal[row]);
        normal[row] -= diagonal;
        var scale = 1 / (diagonal * normal[row]);
        foreach (var other in columns)
        {
            if (other != normal)
            {
                AddMultiple(other, scale * Dot(normal, other, row), normal, row);
            }
        }

        AddMultiple(target, scale * Dot(normal, target, row), normal, row);
        Array.Clear(normal, row, Rows - row);
        normal[row] = diagonal;
        _chosen.Add(column);
    }

    /// <summary>
    /// Gives up the column at a position of <see cref="Chosen"/>, and restores the triangle by Givens rotations.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void RemoveAt(int position)
    {
        _chosen.RemoveAt(position);

        // Each later column now has one entry below the diagonal. The rotation of a row with the next removes that.
        var cos = new double[_chosen.Count];
        var sin = new double[_chosen.Count];
        var isRotated = new bool[Columns];
        for (var row = position; row < _chosen.Count; row++)
        {
            var column = columns[_chosen[row]];
            Rotate(column, cos, sin, position, row);
            var length = double.Hypot(column[row], column[row + 1]);
            cos[row] = column[row] / length;
            sin[row] = column[row + 1] / length;
            column[row] = length;
            column[row + 1] = 0;
            isRotated[_chosen[row]] = true;
        }

        for (var j = 0; j < Columns; j++)
        {
            if (!isRotated[j])
            {
                Rotate(columns[j], cos, sin, position, _chosen.Count);
            }
        }

        Rotate(target, cos, sin, position, _chosen.Count);
    }

    /// <summary>The least-squares weights of the chosen columns.</summary>
    public double[] Solve() => BackSubstitute(target[.._chosen.Count]);

    /// <summary>The weights with which the chosen columns come nearest to another.</summary>
    public double[] Express(int column) => BackSubstitute(columns[column][.._chosen.Count]);

    private double[] BackSubstitute(double[] x)
    {
        for (var i = x.Length - 1; i >= 0; i--)
        {
            var column = columns[_chosen[i]];
            x[i] /= column[i];
            for (var row = 0; row < i; row++)
            {
                x[row] -= x[i] * column[row];
            }
        }

        return x;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Rotate(double[] column, double[] cos, double[] sin, int from, int to)
    {
        for (var row = from; row < to; row++)
        {
            var upper = column[row];
            var lower = column[row + 1];
            column[row] = (cos[row] * upper) + (sin[row] * lower);
            column[row + 1] = (cos[row] * lower) - (sin[row] * upper);
        }
    }

    // Four lanes on every machine, so that the order of the additions, and with it the rule, does not depend on the
    // processor.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double Dot(double[] left, double[] right, int from)
    {
        var lanes = Vector256<double>.Zero;
        var i = from;
        for (; i + 4 <= left.Length; i += 4)
        {
            lanes += Vector256.Create(left, i) * Vector256.Create(right, i);
        }

        var sum = lanes[0] + lanes[1] + lanes[2] + lanes[3];
        for (; i < left.Length; i++)
        {
            sum += left[i] * right[i];
        }

        return sum;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void AddMultiple(double[] sum, double factor, double[] addend, int from)
    {
        if (factor == 0)
        {
            return;
        }

        var i = from;
        for (; i + 4 <= sum.Length; i += 4)
        {
            (Vector256.Create(sum, i) + (factor * Vector256.Create(addend, i))).CopyTo(sum, i);
        }

        for (; i < sum.Length; i++)
        {
            sum[i] += factor * addend[i];
        }
    }
}
