using MathNet.Numerics.LinearAlgebra;

namespace ShiftRules.Derivatives;

/// <summary>
/// The linear map c = M v from a function's values v at some shifts to its coefficients c in a basis.
/// </summary>
/// <param name="Basis">The functions that the coefficients multiply.</param>
/// <param name="Shifts">Distinct points at which the function is needed.</param>
/// <param name="Factors">
/// M as matrices that are applied in turn. If they were multiplied out, an ill-conditioned M would lose its accuracy.
/// </param>
internal sealed record Interpolation(
    FunctionBasis Basis,
    ImmutableArray<double> Shifts,
    params ImmutableArray<Matrix<double>> Factors
)
{
    /// <summary>The largest |t| at which extrema are sought.</summary>
    public double Window { get; init; }

    /// <summary>2π / W, if the frequencies have a base frequency W.</summary>
    public double? Period { get; init; }

    /// <summary>How many periods of the fastest wave fit between -Window and Window.</summary>
    public double WavesInWindow => Basis.Bandwidth * Window / Math.PI;

    /// <summary>The largest |t| at which the interpolant holds.</summary>
    public double Domain { get; init; } = double.PositiveInfinity;

    /// <summary>
    /// Whether some frequencies are so close that rounding blurs their single coefficients, though not the function.
    /// </summary>
    public bool IsBlurred { get; init; }

    /// <summary>M v: a column of coefficients for each column of values.</summary>
    public Matrix<double> Coefficients(Matrix<double> values) =>
        Factors.Aggregate(values, (product, factor) => factor * product);

    /// <summary>
    /// The weight of each sample in the number Σ_i functional_i c_i, which is Mᵀ functional. For a value or a
    /// derivative the functional is <see cref="At"/>.
    /// </summary>
    public Vector<double> Weights(double[] functional)
    {
        var weights = Vector<double>.Build.Dense(functional);
        foreach (var factor in Factors.Reverse())
        {
            weights = factor.TransposeThisAndMultiply(weights);
        }

        return weights;
    }

    /// <summary>The functional that picks one coefficient.</summary>
    public double[] UnitFunctional(int index)
    {
        var functional = new double[Basis.Size];
        functional[index] = 1;
        return functional;
    }

    /// <summary>The derivative of each basis function at a shift, which must lie in the domain.</summary>
    public double[] At(double t, int order = 0)
    {
        if (order is < 0 or > Limits.DerivativeOrder)
        {
            throw new InputException(Invariant($"found the order {order}, expected 0 to {Limits.DerivativeOrder}"));
        }

        var isInDomain = double.IsFinite(t) && Math.Abs(t) <= Domain * (1 + 1e-9);
        if (!isInDomain)
        {
            throw new InputException(
                Invariant($"found a point {t} from the centre, expected a finite one within {Domain}")
            );
        }

        return Basis.At(t, order);
    }
}
