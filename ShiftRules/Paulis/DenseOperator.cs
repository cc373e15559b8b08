using System.Numerics;
using MathNet.Numerics.LinearAlgebra;

namespace ShiftRules.Paulis;

/// <summary>
/// Pauli sums on a few qubits as matrices. Bit j of a row or column index is the qubit <c>support[j]</c>.
/// </summary>
internal static class DenseOperator
{
    private static readonly Complex[] PowersOfI =
    [
        Complex.One,
        Complex.ImaginaryOne,
        -Complex.One,
        -Complex.ImaginaryOne,
    ];

    public static Matrix<Complex> ToMatrix(PauliSum sum, IReadOnlyList<int> support)
    {
        var size = 1 << support.Count;
        var matrix = Matrix<Complex>.Build.Dense(size, size);
        foreach (var (coefficient, word) in sum.AllTerms())
        {
            var x = 0;
            var z = 0;
            for (var j = 0; j < support.Count; j++)
            {
                x |= ((int)word[support[j]] & 1) << j;
                z |= ((int)word[support[j]] >> 1) << j;
            }

            for (var column = 0; column < size; column++)
            {
                matrix[column ^ x, column] += coefficient * Entry(x, z, column);
            }
        }

        return matrix;
    }

    /// <summary>Real eigenvalues, and the eigenvectors as the columns of a unitary matrix.</summary>
    public static (double[] Values, Matrix<Complex> Vectors) Diagonalize(PauliSum sum, IReadOnlyList<int> support)
    {
        var evd = ToMatrix(sum, support).Evd(Symmetricity.Hermitian);
        return ([.. evd.EigenValues.Select(value => value.Real)], evd.EigenVectors);
    }

    /// <summary>
    /// The word with the masks x and z is i^|x &amp; z| X^x Z^z. It takes |c⟩ to this factor times |c ^ x⟩.
    /// </summary>
    private static Complex Entry(int x, int z, int column)
    {
        var ys = BitOperations.PopCount((uint)(x & z));
        var minusSigns = BitOperations.PopCount((uint)(z & column));
        return PowersOfI[(ys + (2 * minusSigns)) % 4];
    }
}
