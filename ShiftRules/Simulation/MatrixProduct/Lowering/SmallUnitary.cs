using System.Numerics;
using ShiftRules.Paulis;

namespace ShiftRules.Simulation.MatrixProduct;

/// <summary>
/// A gate on a few qubits, as a matrix and then as the matrix product operator with the smallest bonds. Bit j of a row
/// or column index is the qubit at <c>sites[j]</c>, and the sites ascend.
/// </summary>
internal static class SmallUnitary
{
    public const int MostQubits = 5;

    /// <summary>For a matrix of norm at most 1, the terms of exp after this many are below rounding.</summary>
    private const int TaylorTerms = 19;

    /// <summary>The product of the rotations exp(icP) = cos c + i sin c P, the first term acting first.</summary>
    public static OperatorTensor[] OfRotations(ChainTerm[] terms, int[] sites)
    {
        var unitary = ComplexMatrix.Identity(1 << sites.Length);
        foreach (var (angle, word) in terms)
        {
            var (sin, cos) = Math.SinCos(angle);
            unitary = unitary.Scaled(cos).Plus(new Complex(0, sin), MatrixOf(word, sites).Times(unitary));
        }

        return Decompose(unitary, sites);
    }

    /// <summary>exp(iH) = exp(iH / 2ᵏ) squared k times, where ‖H‖ / 2ᵏ ≤ 1.</summary>
    public static OperatorTensor[] OfExponent(ChainTerm[] terms, double norm, int[] sites)
    {
        var squarings = Math.Max(0, Math.ILogB(norm) + 1);
        var identity = ComplexMatrix.Identity(1 << sites.Length);
        var exponent = new ComplexMatrix(identity.Rows, identity.Rows);
        foreach (var (coefficient, word) in terms)
        {
            exponent = exponent.Plus(new Complex(0, Math.ScaleB(coefficient, -squarings)), MatrixOf(word, sites));
        }

        var unitary = identity;
        for (var k = TaylorTerms; k > 0; k--)
        {
            unitary = identity.Plus(1.0 / k, exponent.Times(unitary));
        }

        for (var k = 0; k < squarings; k++)
        {
            unitary = unitary.Times(unitary);
        }

        return Decompose(unitary, sites);
    }

    /// <summary>A word takes each basis state to one other, with a phase.</summary>
    private static ComplexMatrix MatrixOf(ChainWord word, int[] sites)
    {
        var matrix = new ComplexMatrix(1 << sites.Length, 1 << sites.Length);
        for (var column = 0; column < matrix.Columns; column++)
        {
            var row = column;
            var phase = Complex.One;
            for (var j = 0; j < sites.Length; j++)
            {
                var pauli = word[sites[j]];
                var isOne = ((column >> j) & 1) == 1;
                row ^= pauli is Pauli.X or Pauli.Y ? 1 << j : 0;
                phase *= isOne && (pauli is Pauli.Z or Pauli.Y) ? -1 : 1;
                phase *= pauli == Pauli.Y ? Complex.ImaginaryOne : 1;
            }

            matrix[row, column] = phase;
        }

        return matrix;
    }

    /// <summary>Splits off one qubit after another, and fills the gaps between the sites.</summary>
    private static OperatorTensor[] Decompose(ComplexMatrix unitary, int[] sites)
    {
        var tensors = new OperatorTensor[sites[^1] - sites[0] + 1];
        var rest = ByQubit(unitary, sites.Length);
        for (var j = 0; j < sites.Length - 1; j++)
        {
            var (own, later, _) = PivotedLq.Of(rest.Reshaped(4 * rest.Rows));
            tensors[sites[j] - sites[0]] = TensorOf(own);
            var gap = tensors.AsSpan((sites[j] - sites[0] + 1)..(sites[j + 1] - sites[0]));
            gap.Fill(OperatorTensor.PassThrough(own.Columns));
            rest = later;
        }

        tensors[^1] = TensorOf(rest.Reshaped(4 * rest.Rows));
        return tensors;
    }

    /// <summary>
    /// The entries in one row, indexed by each qubit's row and column bit in turn, the first slowest.
    /// </summary>
    private static ComplexMatrix ByQubit(ComplexMatrix unitary, int qubits)
    {
        var entries = new ComplexMatrix(1, unitary.Entries.Length);
        for (var row = 0; row < unitary.Rows; row++)
        {
            for (var column = 0; column < unitary.Columns; column++)
            {
                var index = 0;
                for (var j = 0; j < qubits; j++)
                {
                    index = (4 * index) + (2 * ((row >> j) & 1)) + ((column >> j) & 1);
                }

                entries[0, index] = unitary[row, column];
            }
        }

        return entries;
    }

    /// <summary>W[a, b] from a matrix with four rows for each a.</summary>
    private static OperatorTensor TensorOf(ComplexMatrix matrix)
    {
        var entries = new List<OperatorEntry>();
        for (var row = 0; row < matrix.Rows; row += 4)
        {
            for (var b = 0; b < matrix.Columns; b++)
            {
                var entry = new QubitMatrix(matrix[row, b], matrix[row + 1, b], matrix[row + 2, b], matrix[row + 3, b]);
                if (entry != default)
                {
                    entries.Add(new(row / 4, b, entry));
                }
            }
        }

        return new(matrix.Rows / 4, matrix.Columns, [.. entries]);
    }
}
