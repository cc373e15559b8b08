using System.Numerics;
using System.Runtime.CompilerServices;
using ShiftRules.Paulis;

namespace ShiftRules.Simulation.MatrixProduct;

/// <summary>The entry W[From, To] of an <see cref="OperatorTensor"/>.</summary>
internal readonly record struct OperatorEntry(int From, int To, QubitMatrix Matrix);

/// <summary>One qubit's factor W[a, b] of a matrix product operator: a sparse matrix of one-qubit operators.</summary>
internal sealed class OperatorTensor(int left, int right, OperatorEntry[] entries)
{
    private static readonly OperatorTensor[] Paulis =
    [
        Of(QubitMatrix.Of(Pauli.I)),
        Of(QubitMatrix.Of(Pauli.X)),
        Of(QubitMatrix.Of(Pauli.Z)),
        Of(QubitMatrix.Of(Pauli.Y)),
    ];

    public int Left => left;

    public int Right => right;

    public static OperatorTensor Of(Pauli pauli) => Paulis[(int)pauli];

    public static OperatorTensor Of(QubitMatrix matrix) => new(1, 1, [new(0, 0, matrix)]);

    /// <summary>The identity on a qubit that lies between those of a gate. It hands the gate's bond on.</summary>
    public static OperatorTensor PassThrough(int bond)
    {
        var diagonal = new OperatorEntry[bond];
        for (var a = 0; a < bond; a++)
        {
            diagonal[a] = new(a, a, QubitMatrix.Of(Pauli.I));
        }

        return new(bond, bond, diagonal);
    }

    public OperatorTensor Adjoint() =>
        new(left, right, Array.ConvertAll(entries, entry => entry with { Matrix = entry.Matrix.Adjoint() }));

    /// <summary>A'[(a, l), t, (b, r)] = Σ W[a, b][t, s] A[l, s, r]. The sizes of the bonds multiply.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public SiteTensor ApplyTo(SiteTensor tensor)
    {
        var size = left * right * tensor.Entries.Length;
        var result = new SiteTensor(left * tensor.Left, right * tensor.Right, new Complex[size]);
        foreach (var (from, to, matrix) in entries)
        {
            for (var l = 0; l < tensor.Left; l++)
            {
                var zero = tensor.Line(l, 0);
                var one = tensor.Line(l, 1);
                var newZero = result.Line((from * tensor.Left) + l, 0).Slice(to * tensor.Right, zero.Length);
                var newOne = result.Line((from * tensor.Left) + l, 1).Slice(to * tensor.Right, zero.Length);
                for (var r = 0; r < zero.Length; r++)
                {
                    newZero[r] += (matrix.M00 * zero[r]) + (matrix.M01 * one[r]);
                    newOne[r] += (matrix.M10 * zero[r]) + (matrix.M11 * one[r]);
                }
            }
        }

        return result;
    }
}
