using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace ShiftRules.Simulation.MatrixProduct;

/// <summary>The hot loops on complex numbers. A vector holds two of them, as (re, im, re, im).</summary>
internal static class ComplexKernels
{
    /// <summary>A product is made in blocks of two rows and this many columns, whose sums stay in registers.</summary>
    private const int BlockColumns = 4;

    /// <summary>Σ conj(x_i) y_i.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static Complex Inner(ReadOnlySpan<Complex> x, ReadOnlySpan<Complex> y)
    {
        var xs = Pairs(x);
        var ys = Pairs(y)[..xs.Length];
        var straight = Vector256<double>.Zero;
        var crossed = Vector256<double>.Zero;
        for (var i = 0; i < xs.Length; i++)
        {
            straight = Vector256.MultiplyAddEstimate(xs[i], ys[i], straight);
            crossed = Vector256.MultiplyAddEstimate(xs[i], TimesI(ys[i]), crossed);
        }

        // Re(conj(x) i y) = -Im(conj(x) y).
        var sum = new Complex(Vector256.Sum(straight), -Vector256.Sum(crossed));
        return x.Length % 2 == 0 ? sum : sum + (Complex.Conjugate(x[^1]) * y[x.Length - 1]);
    }

    public static double SquaredNorm(ReadOnlySpan<Complex> x) => Inner(x, x).Real;

    /// <summary>Adds factor × x to y, and gives the squared norm of the sum.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double AddScaled(Span<Complex> y, Complex factor, ReadOnlySpan<Complex> x)
    {
        var ys = MemoryMarshal.Cast<Complex, Vector256<double>>(y);
        var xs = Pairs(x)[..ys.Length];
        var real = Vector256.Create(factor.Real);
        var imaginary = Vector256.Create(factor.Imaginary);
        var squares = Vector256<double>.Zero;
        for (var i = 0; i < ys.Length; i++)
        {
            var sum = Vector256.MultiplyAddEstimate(real, xs[i], ys[i]);
            sum = Vector256.MultiplyAddEstimate(imaginary, TimesI(xs[i]), sum);
            squares = Vector256.MultiplyAddEstimate(sum, sum, squares);
            ys[i] = sum;
        }

        if (y.Length % 2 == 0)
        {
            return Vector256.Sum(squares);
        }

        var last = y[^1] + (factor * x[y.Length - 1]);
        y[^1] = last;
        return Vector256.Sum(squares) + (last.Real * last.Real) + (last.Imaginary * last.Imaginary);
    }

    /// <summary>A B, or A† B.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static unsafe ComplexMatrix Multiply(ComplexMatrix a, bool isAdjoint, ComplexMatrix b)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(isAdjoint ? a.Rows : a.Columns, b.Rows);
        var product = new ComplexMatrix(isAdjoint ? a.Columns : a.Rows, b.Columns);
        if (b.Columns < BlockColumns)
        {
            MultiplyNarrow(a, isAdjoint, b, product);
            return product;
        }

        var rowStep = isAdjoint ? 1 : a.Columns;
        var innerStep = isAdjoint ? a.Columns : 1;
        var sign = Vector256.Create(isAdjoint ? -1.0 : 1.0);
        var width = b.Columns;
        var depth = b.Rows;
        fixed (Complex* aStart = a.Entries)
        fixed (Complex* bStart = b.Entries)
        fixed (Complex* productStart = product.Entries)
        {
            // A last block that would stick out overlaps the one before it, or has one row twice.
            for (var nextColumn = 0; nextColumn < width; nextColumn += BlockColumns)
            {
                var column = Math.Min(nextColumn, width - BlockColumns);
                for (var top = 0; top < product.Rows; top += 2)
                {
                    var bottom = Math.Min(top + 1, product.Rows - 1);
                    var topFactor = aStart + (top * rowStep);
                    var bottomFactor = aStart + (bottom * rowStep);
                    var bRow = bStart + column;
                    var topSums = default(RowSums);
                    var bottomSums = default(RowSums);
                    for (var k = 0; k < depth; k++)
                    {
                        var first = Vector256.Load((double*)bRow);
                        var second = Vector256.Load((double*)(bRow + 2));
                        topSums.Add((double*)topFactor, first, second);
                        bottomSums.Add((double*)bottomFactor, first, second);
                        topFactor += innerStep;
                        bottomFactor += innerStep;
                        bRow += width;
                    }

                    topSums.Store((double*)(productStart + (top * width) + column), sign);
                    bottomSums.Store((double*)(productStart + (bottom * width) + column), sign);
                }
            }
        }

        return product;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void MultiplyNarrow(ComplexMatrix a, bool isAdjoint, ComplexMatrix b, ComplexMatrix product)
    {
        for (var row = 0; row < product.Rows; row++)
        {
            for (var column = 0; column < product.Columns; column++)
            {
                var sum = Complex.Zero;
                for (var k = 0; k < b.Rows; k++)
                {
                    sum += (isAdjoint ? Complex.Conjugate(a[k, row]) : a[row, k]) * b[k, column];
                }

                product[row, column] = sum;
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ReadOnlySpan<Vector256<double>> Pairs(ReadOnlySpan<Complex> numbers) =>
        MemoryMarshal.Cast<Complex, Vector256<double>>(numbers);

    /// <summary>i (re + i im) = -im + i re.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<double> TimesI(Vector256<double> pair) =>
        Vector256.Shuffle(pair, Vector256.Create(1, 0, 3, 2)) ^ Vector256.Create(-0.0, 0, -0.0, 0);

    /// <summary>
    /// Σ a b for four columns, kept as Σ Re(a) b and Σ Im(a) b, so that the inner loop has no shuffle.
    /// </summary>
    private struct RowSums
    {
        private Vector256<double> _firstByReal;
        private Vector256<double> _firstByImaginary;
        private Vector256<double> _secondByReal;
        private Vector256<double> _secondByImaginary;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public unsafe void Add(double* factor, Vector256<double> first, Vector256<double> second)
        {
            var real = Vector256.Create(factor[0]);
            var imaginary = Vector256.Create(factor[1]);
            _firstByReal = Vector256.MultiplyAddEstimate(real, first, _firstByReal);
            _firstByImaginary = Vector256.MultiplyAddEstimate(imaginary, first, _firstByImaginary);
            _secondByReal = Vector256.MultiplyAddEstimate(real, second, _secondByReal);
            _secondByImaginary = Vector256.MultiplyAddEstimate(imaginary, second, _secondByImaginary);
        }

        /// <summary>Writes the four sums. The sign -1 conjugates every a.</summary>
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public readonly unsafe void Store(double* target, Vector256<double> sign)
        {
            (_firstByReal + (sign * TimesI(_firstByImaginary))).Store(target);
            (_secondByReal + (sign * TimesI(_secondByImaginary))).Store(target + 4);
        }
    }
}
