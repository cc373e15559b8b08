using MathNet.Numerics.LinearAlgebra;
using ShiftRules.Spectra;

namespace ShiftRules.Optimizers;

/// <summary>The little linear algebra that steps share.</summary>
internal static class Vectors
{
    public static double Norm(double[] vector) => Math.Sqrt(PortableVectors.Dot(vector, vector));

    public static double[] Times(double factor, double[] vector) => [.. vector.Select(entry => factor * entry)];

    /// <summary>The eigenvalues and eigenvectors of a symmetric matrix, at any scale.</summary>
    public static (Vector<double> Eigenvalues, Matrix<double> Eigenvectors) Decompose(Matrix<double> matrix)
    {
        var norm = matrix.InfinityNorm();
        var size = norm > 0 ? norm : 1;
        var decomposition = ((matrix + matrix.Transpose()) / (2 * size)).Evd(Symmetricity.Symmetric);
        return (size * decomposition.EigenValues.Real(), decomposition.EigenVectors);
    }
}
