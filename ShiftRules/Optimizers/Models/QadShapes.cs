using MathNet.Numerics.LinearAlgebra;
using ShiftRules.Plans;

namespace ShiftRules.Optimizers;

/// <summary>One frequency of the parameter at this position.</summary>
internal readonly record struct Wave(int Parameter, double Frequency);

/// <summary>How the numbers of a plan make a <see cref="QadModel"/>.</summary>
/// <param name="Centre">The point x0.</param>
/// <param name="Waves">The model's waves. Wave w has the odd term 2w and the even term 2w + 1.</param>
internal abstract record QadShape(ImmutableArray<double> Centre, ImmutableArray<Wave> Waves) : ResultShape<QadModel>
{
    public override bool Fits(int count) =>
        !Centre.IsDefault
        && !Waves.IsDefault
        && Waves.All(wave => wave.Parameter >= 0 && wave.Parameter < Centre.Length && wave.Frequency > 0);

    protected static double[] Take(Queue<double> numbers, int count) =>
        [.. Enumerable.Range(0, count).Select(_ => numbers.Dequeue())];
}

/// <summary>The numbers are E(x0), each term's coefficient, and then those of the pairs of terms, row by row.</summary>
/// <param name="Centre">The point x0.</param>
/// <param name="Waves">One for each parameter that matters.</param>
/// <param name="Offset">The observable's constant.</param>
internal sealed record PauliModelShape(ImmutableArray<double> Centre, ImmutableArray<Wave> Waves, double Offset)
    : QadShape(Centre, Waves)
{
    /// <summary>The length of a term's row of pairs.</summary>
    public static int TermsOfEarlierWaves(int term) => term / 2 * 2;

    public override bool Fits(int count) => base.Fits(count) && count == (2L * Waves.Length * Waves.Length) + 1;

    public override QadModel Read(Estimate numbers)
    {
        var coefficients = new Queue<double>(numbers.Values.Skip(1));
        var linear = Take(coefficients, 2 * Waves.Length);
        double[][] pairs =
        [
            .. Enumerable.Range(0, linear.Length).Select(j => Take(coefficients, TermsOfEarlierWaves(j))),
        ];
        return new(Centre, Waves, numbers, Offset, linear, pairs);
    }
}

/// <summary>The numbers are the Hessian row by row, the gradient, and E(x0).</summary>
/// <param name="Centre">The point x0.</param>
/// <param name="Waves">
/// One for each parameter that matters, with the frequency ω that stands for all of its own.
/// </param>
/// <param name="Offset">The observable's constant.</param>
internal sealed record HessianModelShape(ImmutableArray<double> Centre, ImmutableArray<Wave> Waves, double Offset)
    : QadShape(Centre, Waves)
{
    public override bool Fits(int count) =>
        base.Fits(count) && count == ((long)Centre.Length * Centre.Length) + Centre.Length + 1;

    /// <summary>
    /// The coefficients of Eq. (52) are E^(B) = g / ω and E^(D) = H / ωω'. But E^(C) = H_kk / ω² + E^(A) / 2, and not
    /// the diagonal alone, since A(x) has a curvature of its own.
    /// </summary>
    public override QadModel Read(Estimate numbers)
    {
        var n = Centre.Length;
        var phases = new Coordinates(
            [.. Waves.Select(wave => wave.Parameter)],
            [.. Waves.Select(wave => wave.Frequency)]
        );
        var hessian = phases.Tensor(numbers.Values.Slice(0, n * n));
        var gradient = phases.Gradient(numbers.Values.Slice(n * n, n));
        var value = numbers.Slice((n * n) + n, 1);
        var amplitude = value.Values[0] - Offset;

        var linear = new double[2 * Waves.Length];
        var pairs = new double[2 * Waves.Length][];
        for (var m = 0; m < Waves.Length; m++)
        {
            linear[2 * m] = gradient[m];
            linear[(2 * m) + 1] = hessian[m, m] + (amplitude / 2);

            // Only the odd terms come in pairs.
            pairs[2 * m] = new double[2 * m];
            pairs[(2 * m) + 1] = [];
            for (var k = 0; k < m; k++)
            {
                pairs[2 * m][2 * k] = hessian[k, m];
            }
        }

        return new(Centre, Waves, value, Offset, linear, pairs);
    }
}

/// <summary>
/// The numbers are E(x0), the values on each axis, and then those on each of the <see cref="Planes"/>.
/// </summary>
/// <param name="Centre">The point x0.</param>
/// <param name="Waves">Every frequency of every parameter.</param>
/// <param name="Kernels">
/// For each axis a matrix, with a row for each of its terms and a column for each of its points. A column holds the
/// coefficients of the kernel that is 1 at that point, and 0 at the others and at the centre.
/// </param>
internal sealed record InterpolationShape(
    ImmutableArray<double> Centre,
    ImmutableArray<Wave> Waves,
    ImmutableArray<Matrix<double>> Kernels
) : QadShape(Centre, Waves)
{
    /// <summary>Every pair of axes with k below m.</summary>
    public static IEnumerable<(int K, int M)> Planes(int axes) =>
        from m in Enumerable.Range(0, axes)
        from k in Enumerable.Range(0, m)
        select (k, m);

    public override bool Fits(int count)
    {
        if (!base.Fits(count) || Kernels.IsDefault || Kernels.Any(kernels => kernels is null))
        {
            return false;
        }

        // With c points on an axis, the planes have ((Σc)² - Σc²) / 2.
        var onAxes = Kernels.Sum(kernels => (long)kernels.ColumnCount);
        var onPlanes =
            ((onAxes * onAxes) - Kernels.Sum(kernels => (long)kernels.ColumnCount * kernels.ColumnCount)) / 2;
        return Kernels.Sum(kernels => kernels.RowCount) == 2 * Waves.Length && count == 1 + onAxes + onPlanes;
    }

    public override QadModel Read(Estimate numbers)
    {
        var changes = new Queue<double>(numbers.Values.Skip(1).Select(value => value - numbers.Values[0]));

        // Ê_k weighs the kernels by the changes on its axis: Eqs. (102) and (106).
        double[][] onAxes = [.. Kernels.Select(kernels => Take(changes, kernels.ColumnCount))];
        double[] linear = [.. Kernels.SelectMany((kernels, k) => kernels * Vector<double>.Build.Dense(onAxes[k]))];

        // Ê_km weighs their products by what the two axes leave of the changes on its plane: Eqs. (107) to (109).
        var pairRows = Kernels.Select(kernels => EmptyRows(kernels.RowCount)).ToArray();
        foreach (var (k, m) in Planes(Kernels.Length))
        {
            var remainder = Matrix<double>
                .Build.Dense(onAxes[k].Length, onAxes[m].Length, Take(changes, onAxes[k].Length * onAxes[m].Length))
                .MapIndexed((i, j, change) => change - onAxes[k][i] - onAxes[m][j], Zeros.Include);
            var coefficients = (Kernels[k] * remainder).TransposeAndMultiply(Kernels[m]);
            foreach (var (row, column) in pairRows[m].Zip(coefficients.EnumerateColumns()))
            {
                row.AddRange(column);
            }
        }

        double[][] pairs = [.. pairRows.SelectMany(rows => rows.Select(row => row.ToArray()))];
        return new(Centre, Waves, numbers, offset: null, linear, pairs);
    }

    private static List<double>[] EmptyRows(int count) =>
        [.. Enumerable.Range(0, count).Select(_ => new List<double>())];
}
