using System.Numerics;
using System.Runtime.CompilerServices;
using ShiftRules.Paulis;

namespace ShiftRules.Simulation.MatrixProduct;

/// <summary>
/// One qubit's factor A[l, s, r] of a matrix product state, whose amplitudes are ψ(s₀ s₁ ...) = A₀[s₀] A₁[s₁] ... It is
/// stored with r fastest, and never changed, so states share their tensors.
/// </summary>
/// <param name="left">The size of the bond to the site before it.</param>
/// <param name="right">The size of the bond to the site after it.</param>
/// <param name="entries">2 × left × right numbers.</param>
internal sealed class SiteTensor(int left, int right, Complex[] entries)
{
    /// <summary>The state |0⟩, with no entanglement.</summary>
    public static SiteTensor Zero { get; } = new(1, 1, [1, 0]);

    public int Left => left;

    public int Right => right;

    public Complex[] Entries => entries;

    /// <summary>A matrix with a row for each l. The tensor is right-canonical if those rows are orthonormal.</summary>
    public ComplexMatrix ByLeft => new(left, 2 * right, entries);

    /// <summary>A matrix with a column for each r. The tensor is left-canonical if they are orthonormal.</summary>
    public ComplexMatrix ByRight => new(2 * left, right, entries);

    public static SiteTensor FromByLeft(ComplexMatrix matrix) => new(matrix.Rows, matrix.Columns / 2, matrix.Entries);

    public static SiteTensor FromByRight(ComplexMatrix matrix) => new(matrix.Rows / 2, matrix.Columns, matrix.Entries);

    /// <summary>The entries for every r.</summary>
    public Span<Complex> Line(int l, int s) => entries.AsSpan(((2 * l) + s) * right, right);

    /// <summary>M A[s].</summary>
    public SiteTensor After(ComplexMatrix bond) => FromByLeft(bond.Times(ByLeft));

    /// <summary>A[s] M.</summary>
    public SiteTensor Before(ComplexMatrix bond) => FromByRight(ByRight.Times(bond));

    /// <summary>The tensor as the chain's other end sees it: A[r, s, l].</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public SiteTensor Mirrored()
    {
        var mirrored = new Complex[entries.Length];
        for (var l = 0; l < left; l++)
        {
            for (var r = 0; r < right; r++)
            {
                mirrored[(2 * r * left) + l] = entries[(2 * l * right) + r];
                mirrored[(((2 * r) + 1) * left) + l] = entries[(((2 * l) + 1) * right) + r];
            }
        }

        return new(right, left, mirrored);
    }

    /// <summary>
    /// Takes an environment E[bra, ket], the contraction of all sites before this one, past this site:
    /// Σ P[t, s] B[t]† E A[s], for the bra's tensor B and the Pauli operator P.
    /// </summary>
    public ComplexMatrix Transfer(ComplexMatrix environment, Pauli pauli = Pauli.I, SiteTensor? bra = null)
    {
        var ket = After(environment);
        ket = pauli == Pauli.I ? ket : OperatorTensor.Of(pauli).ApplyTo(ket);
        return (bra ?? this).ByRight.AdjointTimes(ket.ByRight);
    }
}
