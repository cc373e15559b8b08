using MathNet.Numerics.LinearAlgebra;

namespace ShiftRules.Derivatives;

/// <summary>The linear map from a function's values at some shifts to its coefficients in a basis.</summary>
/// <param name="Basis">The functions that the coefficients multiply.</param>
/// <param name="Shifts">Distinct points at which the function is needed.</param>
/// <param name="Factors">The map as matrices applied in turn. Multiplied out, an ill-conditioned one would lose its accuracy.</param>
internal sealed record Interpolation(
    Basis Basis,
    ImmutableArray<double> Shifts,
    params ImmutableArray<Matrix<double>> Factors
)
{
    /// <summary>The largest |t| at which extrema are sought.</summary>
    public double Window { get; init; }

    public double? Period { get; init; }

    /// <summary>How many periods of the fastest wave fit in the window.</summary>
    public double Waves => Basis.Bandwidth * Window / Math.PI;

    /// <summary>The largest |t| at which the interpolant holds.</summary>
    public double Domain { get; init; } = double.PositiveInfinity;

    /// <summary>Whether some frequencies are so close that rounding blurs their single coefficients, though not the function.</summary>
    public bool IsBlurred { get; init; }

    /// <summary>A column of coefficients for each column of values.</summary>
    public Matrix<double> Coefficients(Matrix<double> values) =>
        Factors.Aggregate(values, (product, factor) => factor * product);

    /// <summary>The weight of each sample in Σ functional × coefficient.</summary>
    public Vector<double> Weights(double[] functional) =>
        Factors
            .Reverse()
            .Aggregate(Vector<double>.Build.Dense(functional), (product, factor) =>
                factor.TransposeThisAndMultiply(product)
            );

    /// <summary>The functional that picks one coefficient.</summary>
    public double[] Unit(int index) => [.. Enumerable.Range(0, Basis.Size).Select(i => i == index ? 1.0 : 0)];

    /// <summary>The derivative of each basis function at a shift that must lie in their domain.</summary>
    public double[] At(double t, int order = 0)
    {
        if (order is < 0 or > Limits.DerivativeOrder)
        {
            throw new InputException(Invariant($"found the order {order}, expected 0 to {Limits.DerivativeOrder}"));
        }

        return double.IsFinite(t) && Math.Abs(t) <= Domain * (1 + 1e-9)
            ? Basis.At(t, order)
            : throw new InputException(
                Invariant($"found a point {t} from the centre, expected a finite one within {Domain}")
            );
    }
}
